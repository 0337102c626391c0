// Checks against real measurements, which are not ours to distribute. .ci/run names their folder.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'simple-statistics';
import { beforeAll, describe, expect, test } from 'vitest';
import { cli, folderWith, json, pointOf, simulate } from '../support.js';

const MEASURED = process.env.SDDF_BENCH_MEASUREMENTS;
const folder = folderWith();

/** Holds the mean errors over the points of all the sweeps that match to their limits. */
function expectWithin({ sweeps }, pattern, limits) {
  const points = sweeps.filter(({ sweep }) => pattern.test(sweep)).flatMap((sweep) => Array(sweep.points).fill(sweep));
  for (const [metric, most] of Object.entries(limits))
    expect(mean(points.map((sweep) => sweep[metric])), metric).toBeLessThanOrEqual(most);
}

describe('fidelity', () => {
  let imx8mm, maaxboard, odroidc4;
  beforeAll(async () => {
    const cache = process.env.SDDF_BENCH_CACHE === undefined ? [] : ['--cache-dir', process.env.SDDF_BENCH_CACHE];
    const { platforms } = await json(folder, 'fidelity', '--measured', MEASURED, ...cache);
    [imx8mm, maaxboard, odroidc4] = ['imx8mm', 'maaxboard', 'odroidc4'].map((name) =>
      platforms.find(({ platform }) => platform === name),
    );
  });

  test("imx8mm: the thesis's sweeps are within their limits", () => {
    const sweeps = imx8mm.sweeps.filter(({ role, rtt }) => role !== 'not scored' && rtt !== null);
    expectWithin({ sweeps }, /./, { throughput: 1, cpu: 3, rtt: 8 });
  });

  test('imx8mm: no sweep is above 8% on CPU', () => {
    const scored = imx8mm.sweeps.filter(({ role, rtt }) => role !== 'not scored' && rtt !== null);
    expect(scored.length).toBeGreaterThanOrEqual(12);
    expect(scored.filter(({ cpu }) => cpu > 8)).toEqual([]);
  });

  // Only the targets that are met. docs/fidelity.md gives those that are not.
  test.each([
    [/^linux-one-core/, { cpu: 6, rttMean: 6 }],
    [/^linux-two-cores/, { throughput: 2, rttMean: 14 }],
    [/^6.1.1-linux/, { throughput: 1.5, cpu: 6, rtt: 14 }],
    [/^linux_multicore/, { throughput: 1.5, rtt: 6 }],
  ])('imx8mm: %s is within %j', (pattern, limits) => {
    expectWithin(imx8mm, pattern, limits);
  });

  test.each(['7.4', '7.9', '7.15', '7.18a', '7.19'])('imx8mm: Figure %s is within 8%%', (figure) => {
    expect(imx8mm.figures[figure]).toBeLessThanOrEqual(8);
  });

  test('maaxboard: the day that it was not fitted to is within 3% on CPU and 8% on RTT, and each component within 15%', () => {
    expectWithin(maaxboard, /^c-day1/, { cpu: 3, rtt: 8 });
    const errors = Object.values(maaxboard.sweeps.find(({ sweep }) => sweep === 'c-day2').components);
    expect(errors.map((error) => error <= 15)).toEqual(Array(5).fill(true));
  });

  test('maaxboard: tuned TCP is within its limits from 50 to 800 Mb/s', () => {
    expectWithin(maaxboard, /^maaxboard-tuned from 50/, { throughput: 1, cpu: 5, rtt: 12 });
  });

  test.each(['offloaded-a', 'offloaded-b', 'offloaded-c', 'software', 'old-driver'])(
    'odroidc4: %s is within its limits',
    (file) => {
      expectWithin(odroidc4, new RegExp(`^${file} `), { throughput: 1, cpu: 5, rtt: 12 });
    },
  );

  test('odroidc4: two cores are within their limits', () => {
    expectWithin(odroidc4, /^old-driver-smp /, { throughput: 1, cpu: 8, rtt: 15 });
  });

  test("TCP's ceilings are within 5%", () => {
    for (const platform of [maaxboard, odroidc4]) expectWithin(platform, /tuned from 970/, { throughput: 5 });
  });
});

describe('the gate', () => {
  beforeAll(async () => {
    for (const name of ['c-day1', 'c-day2', 'pancake'])
      await cli(folder, 'import', join(MEASURED, 'maaxboard', name), '--name', name);
  });

  test.each([
    ['c-day1', 'c-day2', 0, /Passed/],
    ['c-day2', 'c-day1', 0, /Passed/],
    ['c-day2', 'pancake', 1, /regression +CPU .*1000 Mb\/s/],
    ['pancake', 'c-day2', 0, /Passed/],
  ])('%s to %s exits %d', async (base, current, code, text) => {
    expect(await cli(folder, 'compare', `results/${base}`, `results/${current}`)).toMatchObject({
      code,
      stdout: expect.stringMatching(text),
    });
  });
});

test.each(readdirSync(join(MEASURED, 'formats')))('%s imports', async (name) => {
  const { rows } = await json(folder, 'import', join(MEASURED, 'formats', name), '--name', 'shape');
  const totals = rows.filter(({ client }) => client === 'total');
  expect(totals.length).toBeGreaterThan(0);
  expect(
    totals.filter(
      (row) =>
        !(row.throughput_mbps > 5 && row.throughput_mbps < 1000) ||
        (row.cpu_pct === null) !== name.startsWith('no-cpu'),
    ),
  ).toEqual([]);
});

test('imx8mm: taking out the copier saves what it did on the board, to within two points', async () => {
  const cpuOf = async (name) => {
    const { rows } = await json(folder, 'import', join(MEASURED, 'imx8mm-2024', `${name}.csv`), '--name', name);
    return mean(
      rows.filter((row) => row.client === 'total' && row.requested_mbps >= 300).map(({ cpu_pct }) => cpu_pct),
    );
  };
  const loads = [300, 400, 500, 600, 700, 800, 900, 1000];
  const simulated = (system) =>
    mean(loads.map((load_mbps) => simulate(pointOf({ system, traffic: { load_mbps } })).cpuPct));
  const measured = (await cpuOf('no-copier')) / (await cpuOf('uniprocessor'));
  expect(Math.abs(simulated({ 'clients.A.copier': 'none' }) / simulated({}) - measured)).toBeLessThan(0.02);
});
