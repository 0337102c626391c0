import { describe, expect, test } from 'vitest';
import { findBest } from '../../dist/analysis/search/best.js';
import { findHighestLoads } from '../../dist/analysis/search/highest-load.js';
import { longEnoughForLoss } from '../../dist/analysis/search/loss.js';
import { Placements } from '../../dist/analysis/search/pinnings.js';
import { Space } from '../../dist/analysis/search/space.js';
import { overviewOf } from '../../dist/report/search/words.js';
import { pointOf, simulate, specOf } from '../support.js';

function pinnings(spec, base, paths) {
  const placements = new Placements(spec, base, paths);
  const all = placements.all();
  expect(placements.count).toBe(all.length);
  return all.map((each) => placements.pinning(each));
}

const bestOf = async (...given) => (await findBest(...given)).best;
const blank = simulate(pointOf({ 'traffic.samples': 1 }));

/** A runner whose figures are a formula of the point. */
const runnerOf = (figures) => ({
  measure: async (points) =>
    points.map((point) => {
      const { cpuPct = 0, p99Us = 100, settled = true, ...traffic } = figures(point, point.system.clients[0].loadMbps);
      const own = { ...blank.total, lossPct: 0, rtt: { ...blank.total.rtt, p99Us }, ...traffic };
      return { ...blank, cpuPct, settled, total: own, clients: [{ ...own, name: 'A' }] };
    }),
});

test.each([
  ['loss', { maxLossPct: 2 }, (_, load) => ({ lossPct: Math.max(0, load - 600) }), 602],
  ['the p99 RTT', { maxLossPct: 0, maxRttUs: 750 }, (_, load) => ({ p99Us: 2 * load }), 375],
  ['a queue that is still filling', { maxLossPct: 0 }, (_, load) => ({ settled: load < 420 }), 419],
  ['the link', { maxLossPct: 0 }, () => ({}), 1000],
  ['loss at every load', { maxLossPct: 0 }, () => ({ lossPct: 1 }), null],
  [
    'the worst repeat',
    { maxLossPct: 0 },
    ({ seed }, load) => ({ lossPct: Number(load > (seed === 1 ? 500 : 300)) }),
    300,
  ],
])('the highest load is bounded by %s', async (_, limits, figures, load) => {
  expect((await findHighestLoads(specOf({ repeats: 2 }), limits, runnerOf(figures)))[0].load_mbps).toBe(load);
});

test('each swept value has a search of its own, which gives the figures at the load found', async () => {
  const spec = specOf({ sweep: { 'system.clients.A.work': [1, 2], 'traffic.load_mbps': [10, 20] } });
  const figures = ({ system }, load) => ({
    ...{ throughputMbps: load - 1, cpuPct: load / 10, p99Us: 2 * load },
    lossPct: Number(load * system.clients[0].work > 600),
  });
  expect(await findHighestLoads(spec, { maxLossPct: 0 }, runnerOf(figures))).toMatchObject([
    { swept: { 'system.clients.A.work': 1 }, load_mbps: 600, throughput_mbps: 599, cpu_pct: 60, rtt_p99_us: 1200 },
    { swept: { 'system.clients.A.work': 2 }, load_mbps: 300 },
  ]);
  await expect(findHighestLoads(specOf({ 'system.clients.A.load_mbps': 5 }), {}, runnerOf(figures))).rejects.toThrow(
    'no client follows traffic.load_mbps',
  );
});

test('a search runs long enough to lose twenty packets at its limit, but never changes a fixed length', () => {
  const point = { samples: 50_000, precision: { leastSamples: 5000 } };
  expect(
    [1, 0.1, 0.01, 1e-6, 0]
      .map((pct) => longEnoughForLoss(pct, point))
      .map((it) => [it.precision.leastSamples, it.samples]),
  ).toEqual([
    [5000, 50_000],
    [20_000, 50_000],
    [200_000, 200_000],
    [1e7, 1e7],
    [50_000, 50_000],
  ]);
  expect(longEnoughForLoss(0.01, { samples: 10, precision: null })).toEqual({ samples: 10, precision: null });
});

describe('the best configuration', () => {
  const best = (search, figures, count = 2) =>
    bestOf(specOf({ 'sweep.traffic.load_mbps': [400, 300, 200, 100], search }), count, runnerOf(figures));
  const linear = (_, load) => ({ cpuPct: load / 10, throughputMbps: load });
  const loads = (found) => found.map(({ set }) => set['traffic.load_mbps']);
  const enough = { require: [{ metric: 'throughput_mbps', at_least: 200 }] };

  test('is the cheapest that meets the bounds, which include their ends', async () => {
    const { winners, configurations, doubt } = await best(enough, linear);
    expect(loads(winners)).toEqual([200, 300]);
    expect(configurations[3].breaks).toEqual(['throughput is 100.0 Mb/s, below 200']);
    expect(doubt).toBe(null);
    expect(
      loads(
        (await best({ require: [{ metric: 'cpu_pct', at_most: 30 }], maximise: 'throughput_mbps' }, linear)).winners,
      ),
    ).toEqual([300, 200]);
  });

  test('says which bound another breaks, and is traded against the first bound', async () => {
    const found = await best({ require: [{ metric: 'cpu_pct', at_most: 35 }], minimise: 'rtt_p99_us' }, linear);
    expect(found.objective).toEqual({ metric: 'rtt_p99_us', client: 'total', maximise: false });
    expect(found.other).toEqual({ metric: 'cpu_pct', client: 'total', maximise: false });
    expect(found.configurations[0].breaks).toEqual([expect.stringMatching(/ is 40.0%, above 35$/)]);
    expect(loads(found.winners)).toEqual([100, 200]);
  });

  test('must have been measured, in its objective and its bounds', async () => {
    const silent = (_, load) => (load === 100 ? { rtt: null } : { p99Us: load });
    const bound = { metric: 'rtt_p99_us', client: 'A', at_most: 1000 };
    const found = await Promise.all([{ minimise: 'rtt_p99_us' }, { require: [bound] }].map((it) => best(it, silent)));
    expect(loads(found[0].winners)).toEqual([200, 300]);
    expect(found.map(({ configurations }) => configurations[3].breaks)).toEqual([
      ['p99 RTT is not measured'],
      ["A's p99 RTT is not measured"],
    ]);
  });

  test('has the mean of three fresh seeds, and is tried once however many repeats the spec has', async () => {
    const seeds = [];
    const figures = ({ seed }) => ({ cpuPct: 10 * seeds.push(seed) });
    const { configurations, winners } = await bestOf(specOf({ repeats: 2 }), 1, runnerOf(figures));
    expect(new Set(seeds).size).toBe(4);
    expect(configurations.length).toBe(1);
    expect(winners[0].objective).toBe(30);
  });

  test('of pinnings that only rename cores is tried once', async () => {
    const cores = ['driver', 'rx_mux', 'tx_mux', 'arp', 'timer', 'clients.A', 'clients.A.copier'];
    const on = (core) => Object.fromEntries(cores.map((path) => [`system.${path}.core`, core]));
    const spec = specOf({ 'system.kernel': 'smp', variants: { a: on(0), b: on(1), c: { 'system.rx_mux.core': 1 } } });
    const { configurations, skipped } = await bestOf(spec, 1, runnerOf(linear));
    expect(configurations.map(({ point }) => point)).toEqual(['a', 'c']);
    expect(skipped).toBe(1);
  });

  test('must hold with fresh seeds', async () => {
    const { winners, unconfirmed } = await best(enough, ({ seed }, load) => ({
      cpuPct: load / 10,
      throughputMbps: seed === 1 ? load : load - 1,
    }));
    expect(loads(winners)).toEqual([300, 400]);
    expect(loads(unconfirmed)).toEqual([200]);
  });

  test('leaves off the front what is worse on both counts', async () => {
    const { front } = await best(enough, (_, load) => ({
      cpuPct: load / 10,
      throughputMbps: load === 300 ? 150 : load,
    }));
    expect(loads(front)).toEqual([100, 200, 400]);
  });

  test('is in doubt where the next best is within the error, even if only one is asked for', async () => {
    expect(
      overviewOf(await best(enough, (_, load) => ({ cpuPct: 50 + load / 100, throughputMbps: load }), 1)).join(),
    ).toMatch(/a gap of 1.9% is too small to trust/);
  });
});

test('two components have five pinnings beside a fixed core, less those that only rename cores', () => {
  const spec = specOf({ 'system.kernel': 'smp' });
  expect(
    pinnings(spec, spec.cases[0], ['system.rx_mux', 'system.tx_mux']).map((each) => Object.values(each).join('')),
  ).toEqual(['00', '01', '10', '11', '12']);
});

test('the core that a component is on at first is no special one', () => {
  const spec = specOf({ 'system.kernel': 'smp', 'system.rx_mux.core': 0 });
  const all = ['driver', 'rx_mux', 'tx_mux', 'clients.*', 'clients.*.copier'].map((name) => `system.${name}`);
  // Five things can be parted among up to four groups in 1 + 15 + 25 + 10 ways.
  expect(pinnings(spec, spec.cases[0], all)).toHaveLength(51);
});

test('a wildcard pins every client, and a wrong name, one core or too many choices are refused', () => {
  const of = (system, ...paths) => {
    const spec = specOf({ system });
    return pinnings(spec, spec.cases[0], paths);
  };
  const smp = { kernel: 'smp', clients: { A: {}, B: {} } };
  expect(of(smp, 'system.clients.*.core')[1]).toEqual({ 'system.clients.A.core': 0, 'system.clients.B.core': 1 });
  expect(of(smp)).toEqual([{}]);
  expect(of({ stack: 'linux' }, 'system.driver')).toEqual([{}]);
  expect(() => of(smp, 'system.drivr')).toThrow('Did you mean "system.driver"');
  expect(() => of({}, 'system.driver')).toThrow('needs the SMP kernel');
  const many = { ...smp, clients: Object.fromEntries([...'ABCDEF'].map((name) => [name, {}])) };
  const search = { cores: ['system.clients.*', 'system.clients.*.copier'] };
  expect(() => new Space(specOf({ system: many, search }))).toThrow('Give search.max_points');
  const nics = { kernel: 'smp', nics: { wan: {} } };
  expect(of(nics, 'system.nics.wan')[1]).toEqual({
    'system.nics.wan.driver.core': 1,
    'system.nics.wan.rx_mux.core': 1,
    'system.nics.wan.tx_mux.core': 1,
  });
  expect(() => of(nics, 'system.nics.wan', 'system.nics.wan.driver')).toThrow('moves with its NIC already');
});
