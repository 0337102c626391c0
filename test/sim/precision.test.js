import { expect, test } from 'vitest';
import { longEnoughForLoss } from '../../dist/analysis/search/loss.js';
import { simulate } from '../../dist/index.js';
import { pointOf } from '../support.js';

test.each([
  ['one core', { 'traffic.load_mbps': 300 }],
  ['two clients', { 'traffic.load_mbps': 250, 'system.clients': { A: {}, B: {} } }],
])('on %s, the intervals hold the true figures for nine seeds in ten', (_, spec) => {
  const point = pointOf(spec, 'traffic.precision_pct=0.6');
  const runs = Array.from({ length: 60 }, (_, seed) => simulate({ ...point, seed }));
  const figures = ({ cpuPct, clients: [{ throughputMbps, rtt }] }) => [cpuPct, throughputMbps, rtt.medianUs, rtt.p99Us];
  const widths = ({ intervals: { cpuPct, clients } }) => [cpuPct, ...Object.values(clients[0])];
  const truth = figures(simulate({ ...point, precision: null, samples: 400_000 }));
  const covered = truth.map(
    (value, i) => runs.filter((run) => 100 * Math.abs(value / figures(run)[i] - 1) <= widths(run)[i]).length,
  );
  expect(Math.min(...covered), String(covered)).toBeGreaterThanOrEqual(54);
  expect(runs.filter(({ converged }) => converged).length).toBe(60);
});

test('a client 1% above its limit is measured with its queues full', () => {
  const system = { 'tx_mux.policy': 'bandwidth', 'clients.A.limit_mbps': 300 };
  const { total, converged } = simulate(pointOf({ system, 'traffic.load_mbps': 295 }));
  // By Little's law, the packets waiting are its Tx pool, its Rx pool and the shared one.
  expect((total.rtt.medianUs * total.throughputMbps) / (8 * 1472) / (3 * 511)).toBeGreaterThan(0.9);
  expect(converged).toBe(true);
});

test.each([
  // A client may start a frame while it has any allowance left, so its bursts are of 83, 54 and 331 frames of 1514 bytes.
  [10_000, 100, 83],
  [6480, 100, 54],
  [200_000, 20, 331],
])('a limiter is measured over a few whole windows of %d µs, at %d Mb/s', (window_us, limit, burst) => {
  const system = { tx_mux: { policy: 'bandwidth', window_us }, 'clients.A.limit_mbps': limit };
  const { total, converged, windowUs } = simulate(pointOf({ system, 'traffic.load_mbps': 2 * limit }));
  expect(converged).toBe(true);
  expect(total.deliveredPackets).toBe(burst * Math.round(windowUs / window_us));
  expect(total.deliveredPackets).toBeLessThan(10_000);
});

test("batches that hold different numbers of the limiter's windows still give a narrow interval", () => {
  // A window starts with a packet, so thirteen looks end now just before the end of this one, and now just after.
  const system = { tx_mux: { policy: 'bandwidth', window_us: 12_900 }, 'clients.A.limit_mbps': 900 };
  const { total, converged } = simulate(pointOf({ system, traffic: { load_mbps: 400, precision_pct: 1 } }));
  expect(converged).toBe(true);
  expect(total.deliveredPackets).toBeLessThan(30_000);
});

test('a light client beside a heavy one gets its samples', () => {
  const { clients } = simulate(pointOf({ 'system.clients': { light: { load_mbps: 5 }, heavy: { load_mbps: 800 } } }));
  expect(clients[0].deliveredPackets).toBeGreaterThanOrEqual(2000);
});

test('a client that dies after the warm-up is measured dead', () => {
  const clients = { A: {}, B: { fault: 'lose-buffers', 'queues.rx_used': 32 } };
  const result = simulate(pointOf({ 'system.clients': clients, 'traffic.load_mbps': 150 }));
  expect(result.clients.map(({ throughputMbps }) => Math.round(throughputMbps))).toEqual([150, 0]);
});

test('a precision that cannot be had ends at the most samples, and says so', () => {
  const { converged, total } = simulate(pointOf({ traffic: { load_mbps: 500, precision_pct: 0.001 } }));
  expect(converged).toBe(false);
  expect(Math.round(total.deliveredPackets / 1000)).toBe(200);
});

test('a loss limit takes enough packets to be seen', () => {
  const taken = (limit) =>
    simulate(longEnoughForLoss(limit, pointOf({ 'traffic.load_mbps': 900 }))).total.deliveredPackets;
  expect(taken(5)).toBeLessThan(30_000);
  expect(taken(0.02)).toBeGreaterThanOrEqual(100_000);
  expect(taken(0)).toBeGreaterThanOrEqual(200_000);
});
