// released/ was written by the first release, commit a37e01c. Its files are never to be edited.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { cli, folderWith, read, ROOT } from '../support.js';

function released() {
  const folder = folderWith();
  cpSync(join(import.meta.dirname, 'released'), folder, { recursive: true });
  return folder;
}

test("the release's spec and complete platform give what they gave, under the same columns", async () => {
  const folder = released();
  expect(await cli(folder, 'check', 'spec.yaml')).toMatchObject({ code: 0, stdout: 'spec: valid, 10 points\n' });
  expect((await cli(folder, 'run', 'small.yaml', '--no-charts', '--out', 'now')).code).toBe(0);
  for (const table of ['results', 'cores', 'components', 'queues', 'rtt', 'summary']) {
    const [before, after] = ['.', 'now'].map((side) => read(folder, side, `results/small/${table}.csv`).split('\n')[0]);
    expect(after.slice(0, before.length)).toBe(before);
  }
  expect(await cli(folder, 'compare', 'results', 'now')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Passed: 0 regressions, 0 improvements'),
  });
});

test("the release's results are drawn, and its history is read and added to", async () => {
  const folder = released();
  expect((await cli(folder, 'plot', 'results')).code).toBe(0);
  expect(read(folder, 'reports/small/throughput.svg')).toContain('B, load_mbps 400');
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
