import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Journal } from '../../dist/board/journal.js';
import { readLab } from '../../dist/board/lab/lab.js';
import { planFor } from '../../dist/board/plan.js';
import { countsOf } from '../../dist/count/counts.js';
import { instructionsTable } from '../../dist/count/fit.js';
import { loadSpec, readResults } from '../../dist/index.js';
import { cli, read, readCsv } from '../support.js';
import { released } from './support.js';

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

describe('what fbd1732 wrote', () => {
  test('its count of the test guest gives the rates that it gave', () => {
    const folder = join(released('released-fbd1732'), 'results/guest');
    const { rows } = instructionsTable(countsOf(readResults(folder)));
    const rates = ({ component, per_burst, per_packet, per_byte, kernel_per_burst }) => [
      component,
      ...[per_burst, per_packet, per_byte, kernel_per_burst].map(Number),
    ];
    expect(rows.map(rates)).toEqual(readCsv(folder, 'instructions.csv').map(rates));
  });

  test('its history of counts is added to, and shows no step', async () => {
    const folder = released('released-fbd1732');
    await cli(folder, 'history', 'record', 'results', '--commit', 'v2');
    expect(await cli(folder, 'history', '--check')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/whole path .* (\d{4,}) +\1 +0.0%/),
    });
  });
});
