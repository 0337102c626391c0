// Draws what the releases stored, and compiles a program that was written against them.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { cli, read, ROOT } from '../support.js';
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

test('a program that uses every released export still compiles, and runs', async () => {
  const folder = released();
  cpSync(join(import.meta.dirname, 'program.ts'), join(folder, 'program.ts'));
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/sddf-bench'));
  const options = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2022'];
  await execa(join(ROOT, 'node_modules/.bin/tsc'), [...options, 'program.ts'], { cwd: folder });
  expect(JSON.parse((await execa(process.execPath, ['program.js'], { cwd: folder })).stdout)).toEqual({
    title: 'Mine',
    samples: 2000,
    copier: 98,
    mbps: 200,
    passed: true,
    verdicts: ['unchanged'],
    refused: true,
  });
});

test("a board run's results are drawn over a simulation, and compared", async () => {
  const folder = released('released-7db4ed3');
  expect((await cli(folder, 'run', 'board.yaml', '--measured', 'measured/results/board')).code).toBe(0);
  expect(read(folder, 'reports/board/throughput.svg').match(/on the hardware"/g)).toHaveLength(3);
  expect((await cli(folder, 'compare', 'measured', 'measured')).code).toBe(0);
});
