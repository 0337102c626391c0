import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { pinnings } from '../../dist/analysis/search/pinnings.js';
import { cli, folderWith, json, read, readCsv, specOf } from '../support.js';

test('explain names the root cause, and suggests only what helps', async () => {
  const two = (B) => ({ 'system.clients.B': B });
  const cases = {
    idle: ['none', { 'traffic.load_mbps': 100 }],
    full: ['wire', { 'traffic.load_mbps': 1100 }],
    sender: ['wire', { 'system.clients.A.app': 'tx-initiated' }],
    heavy: ['cpu', { 'system.clients.A.work': 100 }],
    'heavy, on a full wire': ['cpu', { 'system.clients.A.work': 30, 'traffic.load_mbps': 2000 }],
    'heavy, with a short queue': ['cpu', { 'system.clients.A': { work: 100, 'queues.rx_used': 32 } }],
    linux: ['cpu', { 'system.stack': 'linux' }],
    'linux, four cores': ['cpu', { system: { stack: 'linux', cores: 4 } }],
    'throttled copier': ['cpu', { 'system.clients.A.copier': { budget_us: 50, period_us: 1000 } }],
    'small budget': ['driver-budget', { 'system.driver.budget_us': 30 }],
    'long period': ['driver-budget', { 'system.driver.period_us': 4000 }],
    'short RxU': ['rx-queue', { 'system.clients.A.queues.rx_used': 8 }],
    'small pool': ['rx-buffers', { 'system.driver.queues.rx_free': 8 }],
    'small client pool': ['rx-buffers', { 'system.protocol': 'upstream', 'system.clients.A.queues.client_rx': 4 }],
    'few Tx buffers': ['tx-buffers', { 'system.clients.A.queues': { tx_used: 4, tx_free: 4 } }],
    'some Tx buffers': ['tx-buffers', { 'system.clients.A.queues': { tx_used: 32, tx_free: 32, rx_used: 32 } }],
    limited: [
      'bandwidth-limit',
      { 'traffic.load_mbps': 300, 'system.tx_mux.policy': 'bandwidth', ...two({ limit_mbps: 100 }) },
    ],
    'fault 11': ['stalled', { 'traffic.load_mbps': 200, ...two({ fault: 11, 'queues.rx_used': 32 }) }],
  };
  const variants = Object.fromEntries(Object.entries(cases).map(([name, [, variant]]) => [name, variant]));
  const folder = folderWith({ 's.yaml': { traffic: { samples: 10_000, load_mbps: 900 }, variants } });
  const points = Object.fromEntries(
    (await json(folder, 'explain', 's.yaml')).points.map((point) => [point.variant, point]),
  );
  expect(Object.values(points).map(({ variant, bottleneck }) => [variant, bottleneck])).toEqual(
    Object.entries(cases).map(([name, [bottleneck]]) => [name, bottleneck]),
  );
  expect(points.limited.clients[0]).toMatchObject({
    client: 'A',
    bottleneck: 'rx-buffers',
    reason: expect.stringContaining("B's RxU holds"),
  });
  expect(
    ['small budget', 'limited', 'fault 11', 'sender'].map((name) => Object.keys(points[name].suggestion?.set ?? {})),
  ).toEqual([['system.driver.budget_us'], ['system.clients.B.queues.rx_used'], ['system.clients.B.tx_copier'], []]);
});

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
  expect([Math.min(...budget), Math.round(Math.max(...budget))]).toEqual([0, 100]);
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
  expect([pinnings(spec, spec.cases[0], all).length, pinnings(spec, spec.cases[0], all.slice(1)).length]).toEqual([
    15, 15,
  ]);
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
