import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Placements } from '../../dist/analysis/search/pinnings.js';
import { cli, folderWith, json, read, readCsv, specOf } from '../support.js';

test('trace writes slices that never overlap on a core, arrows and counters', async () => {
  const folder = folderWith({ 's.yaml': { system: { kernel: 'smp', 'clients.A.core': 1 }, 'traffic.load_mbps': 600 } });
  const { trace, picture } = await json(folder, 'trace', 's.yaml', '--window-ms', '3');
  const { traceEvents } = JSON.parse(read(folder, trace));
  const of = (phase) => traceEvents.filter(({ ph }) => ph === phase);
  for (const tid of [1, 2]) {
    const slices = of('X').filter((slice) => slice.tid === tid);
    expect(slices.filter(({ ts }, i) => i > 0 && ts < slices[i - 1].ts + slices[i - 1].dur - 1e-6)).toEqual([]);
    expect(slices.map(({ name }) => name)).toEqual(expect.arrayContaining(['kernel', tid === 1 ? 'driver' : 'A']));
  }
  expect(of('s').length).toBeGreaterThan(20);
  expect(of('f').filter(({ ts }, i) => ts < of('s')[i].ts)).toEqual([]);
  const budget = of('C')
    .filter(({ name }) => name === 'driver budget')
    .map(({ args }) => args.us);
  expect(Math.min(...budget)).toBe(0);
  expect(Math.round(Math.max(...budget))).toBe(100);
  expect(read(folder, picture.replace('png', 'svg'))).toContain('core 1: A.copier');
});

test('search finds the highest load: the wire, or a limit', async () => {
  const variants = { free: {}, limited: { 'system.tx_mux.policy': 'bandwidth', 'system.clients.A.limit_mbps': 200 } };
  const folder = folderWith({ 's.yaml': { 'traffic.samples': 60_000, variants } });
  const [free, limited] = (await json(folder, 'search', 's.yaml')).loads.map(({ load_mbps }) => load_mbps);
  expect(free).toBe(957);
  // 166 frames in each 10 ms are 195.5 Mb/s, less what the timer's lateness takes.
  expect(Math.abs(limited - 195)).toBeLessThanOrEqual(1);
  expect((await json(folder, 'search', 's.yaml', '--max-rtt-us', '1')).loads.map(({ load_mbps }) => load_mbps)).toEqual(
    [null, null],
  );
});

test('search prints winners that can be pasted into the spec, and that then meet the constraints', async () => {
  const base = { traffic: { samples: 5000, load_mbps: 600 } };
  const search = { require: [{ metric: 'rtt_median_us', at_most: 650 }], minimise: 'cpu_pct' };
  const folder = folderWith({
    's.yaml': { ...base, search, sweep: { 'system.driver.budget_us': [50, 100, 200, 400] } },
  });
  const pasted = parse((await cli(folder, 'search', 's.yaml', '--top', '1')).stdout);
  expect(pasted).toEqual({ variants: { 'best-1': { 'system.driver.budget_us': 200 } } });
  expect(read(folder, 'reports/s-search/front.svg')).toContain('winner');
  writeFileSync(join(folder, 't.yaml'), JSON.stringify({ ...base, ...pasted }));
  await cli(folder, 'run', 't.yaml', '--no-charts');
  expect(Number(readCsv(folder, 'results/t/results.csv')[0].rtt_median_us)).toBeLessThan(650);
});

test('core assignments that only rename cores are skipped', async () => {
  const spec = specOf({ 'system.kernel': 'smp' });
  const all = ['system.driver', 'system.rx_mux', 'system.tx_mux', 'system.clients.*'];
  // Four things split into at most four groups in 15 ways. Three beside a fixed fourth do too.
  expect(new Placements(spec, spec.cases[0], all).all().length).toBe(15);
  expect(new Placements(spec, spec.cases[0], all.slice(1)).all().length).toBe(15);
  const folder = folderWith({
    's.yaml': {
      'system.kernel': 'smp',
      'traffic.samples': 500,
      'search.minimise': 'cpu_pct',
      'sweep.system.rx_mux.core': [0, 1, 2, 3],
    },
  });
  expect(await json(folder, 'search', 's.yaml', '--no-charts')).toMatchObject({
    skipped: 2,
    winners: [{ set: { 'system.rx_mux.core': 0 } }, { set: { 'system.rx_mux.core': 1 } }],
  });
});
