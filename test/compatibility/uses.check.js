// Draws and compares what the releases stored.
import { expect, test } from 'vitest';
import { cli, read } from '../support.js';
import { released } from './support.js';

test("the release's results are drawn, and its history is read and added to", async () => {
  const folder = released();
  expect((await cli(folder, 'plot', 'results')).code).toBe(0);
  expect(read(folder, 'reports/small/throughput.svg')).toContain('B, 400 Mb/s');
  expect(await cli(folder, 'history', '--check')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/step at +v2/),
  });
  await cli(folder, 'history', 'record', 'results', '--commit', 'v3');
  expect(await cli(folder, 'history', '--check')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('3 commits'),
  });
});

test("a board run's results are drawn over a simulation, and compared", async () => {
  const folder = released('released-7db4ed3');
  expect((await cli(folder, 'run', 'board.yaml', '--measured', 'measured/results/board')).code).toBe(0);
  expect(read(folder, 'reports/board/throughput.svg').match(/on the hardware"/g)).toHaveLength(3);
  expect((await cli(folder, 'compare', 'measured', 'measured')).code).toBe(0);
});
