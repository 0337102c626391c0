import { describe, expect, test } from 'vitest';
import { findBest } from '../../dist/analysis/search/best.js';
import { findHighestLoads } from '../../dist/analysis/search/highest-load.js';
import { pinnings } from '../../dist/analysis/search/pinnings.js';
import { winnersText } from '../../dist/report/search.js';
import { pointOf, simulate, specOf } from '../support.js';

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

describe('the best configuration', () => {
  const best = (search, figures, count = 2) =>
    findBest(specOf({ 'sweep.traffic.load_mbps': [400, 300, 200, 100], search }), count, runnerOf(figures));
  const linear = (_, load) => ({ cpuPct: load / 10, throughputMbps: load });
  const loads = (found) => found.map(({ set }) => set['traffic.load_mbps']);
  const enough = { require: [{ metric: 'throughput_mbps', at_least: 200 }] };

  test('is the cheapest that meets the bounds, which include their ends', async () => {
    const { winners, configurations, doubt } = await best(enough, linear);
    expect([loads(winners), configurations[3].breaks, doubt]).toEqual([
      [200, 300],
      ['throughput is 100.0 Mb/s, below 200'],
      null,
    ]);
    expect(
      loads(
        (await best({ require: [{ metric: 'cpu_pct', at_most: 30 }], maximise: 'throughput_mbps' }, linear)).winners,
      ),
    ).toEqual([300, 200]);
  });

  test('must hold with fresh seeds', async () => {
    const { winners, unconfirmed } = await best(enough, ({ seed }, load) => ({
      cpuPct: load / 10,
      throughputMbps: seed === 1 ? load : load - 1,
    }));
    expect([loads(winners), loads(unconfirmed)]).toEqual([[300, 400], [200]]);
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
      winnersText(await best(enough, (_, load) => ({ cpuPct: 50 + load / 100, throughputMbps: load }), 1)),
    ).toMatch(/a gap of 1.9% is too small to trust/);
  });
});

test('two components have five pinnings beside a fixed core, less those that only rename cores', () => {
  const spec = specOf({ 'system.kernel': 'smp' });
  expect(
    pinnings(spec, spec.cases[0], ['system.rx_mux', 'system.tx_mux']).map((each) => Object.values(each).join('')),
  ).toEqual(['00', '01', '10', '11', '12']);
});
