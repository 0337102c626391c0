import { expect, test } from 'vitest';
import { underSent } from '../../dist/board/load/load.js';
import { pointsPerBoot } from '../../dist/board/plan.js';
import { boardRows } from '../../dist/board/rows.js';
import { pointOf } from '../support.js';

const point = pointOf({ 'system.clients': { A: {}, B: { load_mbps: 300 }, C: { app: 'idle' } } });
const echoes = (more) => ({
  sentMbps: 100,
  throughputMbps: 100,
  shortfall: null,
  badPackets: null,
  duplicates: 0,
  longestWaitS: 1,
  rttsUs: Float64Array.of(30, 10, 20),
  ...more,
});
const rowsOf = (a, b) =>
  boardRows(
    point,
    point.system.clients.slice(0, 2),
    [echoes(a), echoes(b)],
    { busyShare: 0.4, doubts: [] },
    { warmupS: 0.2 },
  ).results;

test("the total adds the clients' rates, weighs their loss, and pools their RTTs", () => {
  const [a, b, idle, total] = rowsOf({}, { sentMbps: 300, throughputMbps: 200, rttsUs: Float64Array.of(50, 40) });
  expect(a).toMatchObject({
    rtt_min_us: 10,
    rtt_median_us: 20,
    rtt_mean_us: 20,
    rtt_max_us: 30,
    samples: 3,
    loss_pct: 0,
    doubt: null,
  });
  expect(Math.round(b.loss_pct)).toBe(33);
  expect(idle.throughput_mbps).toBe(0);
  expect(idle.requested_mbps).toBe(0);
  expect(total).toMatchObject({
    requested_mbps: 400,
    throughput_mbps: 300,
    rtt_median_us: 30,
    cpu_pct: 40,
    samples: 5,
  });
  expect(a.rtt_stddev_us).toBeCloseTo(Math.sqrt(200 / 3));
  expect(b.rtt_stddev_us).toBe(5);
  expect(total.loss_pct).toBeCloseTo(25);
});

test.each([
  [{ badPackets: 2 }, /^B: 2 of the replies came back damaged$/],
  [{ duplicates: 3 }, /^B: 3 of the replies were duplicates$/],
  [{ rttsUs: Float64Array.of(250_000) }, /outlasts the warm-up/],
  [{ rttsUs: Float64Array.of(95_000), longestWaitS: 0.1 }, /raise drop_s$/],
])('%j is doubted', (more, doubt) => {
  const [, b, , total] = rowsOf({}, more);
  expect(total.doubt).toEqual(expect.stringMatching(doubt));
  expect(b.bad_packets ?? undefined).toEqual(more.badPackets);
});

test('under 95% of the load sent is a shortfall', () => {
  expect(underSent(0.95)).toBe(null);
  expect(underSent(0.949)).toBe('only 94% of the load was sent');
});

test('a boot lasts until an eighth of the smallest pool may have leaked, at two buffers a point', () => {
  expect(
    [{}, { 'system.clients': { A: {}, B: { 'queues.client_rx': 64 } } }].map((spec) => pointsPerBoot(pointOf(spec))),
  ).toEqual([31, 3]);
});
