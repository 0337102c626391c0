// released/ was written by the first release, commit a37e01c, and released-7db4ed3/ by the second. Their files are never to be edited.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { Journal } from '../../dist/board/journal.js';
import { readLab } from '../../dist/board/lab/lab.js';
import { planFor } from '../../dist/board/plan.js';
import { loadSpec } from '../../dist/index.js';
import { cli, folderWith, read, readCsv, ROOT } from '../support.js';

function released(name = 'released') {
  const folder = folderWith();
  cpSync(join(import.meta.dirname, name), folder, { recursive: true });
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
    stdout: expect.stringContaining('Passed: no regression.\n'),
  });
});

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

describe.concurrent('what 7db4ed3 wrote', () => {
  test('its lab file is valid, and its interrupted run is found', () => {
    const folder = released('released-7db4ed3');
    const [spec, lab] = [loadSpec(join(folder, 'board.yaml')), readLab(join(folder, 'lab.yaml'))];
    const journal = new Journal(join(folder, 'interrupted/results/board'), spec, lab);
    const [boot] = planFor(spec, lab).boots;
    expect(spec.cases.map((each) => journal.find(boot, each)?.rows.results[0].samples)).toEqual([
      200,
      undefined,
      undefined,
    ]);
  });

  test("a board run's results are drawn over a simulation, and compared", async () => {
    const folder = released('released-7db4ed3');
    expect((await cli(folder, 'run', 'board.yaml', '--measured', 'measured/results/board')).code).toBe(0);
    expect(read(folder, 'reports/board/throughput.svg').match(/on the hardware"/g)).toHaveLength(3);
    expect((await cli(folder, 'compare', 'measured', 'measured')).code).toBe(0);
  });

  test('a spec that names a .system file, and a calibrated platform, give what they gave', async () => {
    const folder = released('released-7db4ed3');
    expect((await cli(folder, 'run', 'microkit.yaml', 'calibrated.yaml', '--no-charts', '--out', 'now')).code).toBe(0);
    for (const name of ['microkit', 'calibrated']) {
      const [before, after] = ['simulated', 'now'].map((side) =>
        readCsv(folder, side, 'results', name, 'results.csv').filter(({ client }) => client === 'total'),
      );
      expect(after.map(({ throughput_mbps }) => Math.round(throughput_mbps / 10))).toEqual(
        before.map(({ throughput_mbps }) => Math.round(throughput_mbps / 10)),
      );
      // Linux's model has changed since, so its figure need only be near.
      after.forEach(({ variant, cpu_pct }, i) =>
        expect(Math.abs(cpu_pct / before[i].cpu_pct - 1), variant).toBeLessThan(variant === 'linux' ? 0.15 : 0.01),
      );
    }
  });
});
