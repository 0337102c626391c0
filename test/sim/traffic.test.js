import { expect, test } from 'vitest';
import { Random } from '../../dist/sim/engine/random.js';
import { ARRIVALS } from '../../dist/sim/net/arrivals.js';
import { simulate } from '../../dist/sim/simulate.js';
import { pointOf } from '../support.js';

const run = (spec) => simulate(pointOf({ 'traffic.samples': 5000, ...spec }));
const cyclesOf = ({ components, total }, name) =>
  components.find((each) => each.name === name).cycles / total.deliveredPackets;

test('bursts go back to back, and keep the mean gap', () => {
  const gap = ARRIVALS.bursts({ meanGap: 10, leastGap: 1, burstPackets: 3 });
  expect(Array.from({ length: 6 }, gap)).toEqual([1, 1, 28, 1, 1, 28]);
});

test('Poisson gaps are exponential', () => {
  const gaps = Array.from({ length: 20_000 }, ARRIVALS.poisson({ meanGap: 10, random: new Random(1) }));
  expect(gaps.reduce((a, b) => a + b) / gaps.length).toBeCloseTo(10, 0);
  expect(gaps.filter((gap) => gap > 10).length / gaps.length).toBeCloseTo(1 / Math.E, 1);
});

test('the same load has a longer tail on the board the less evenly it comes', () => {
  const tails = ['paced', 'poisson', 'bursts'].map(
    (arrivals) => run({ traffic: { arrivals, generators: 1, load_mbps: 20 } }).total.latency.p99Us,
  );
  expect(tails).toEqual(tails.toSorted((a, b) => a - b));
  expect(tails[2]).toBeGreaterThan(5 * tails[0]);
});

test("the board's own latency leaves out the test bed", () => {
  const [near, far] = [0, 1000].map(
    (delay) => run({ 'traffic.load_mbps': 10, 'hardware.testbed.delay_us': delay }).total,
  );
  expect(far.rtt.medianUs - near.rtt.medianUs).toBeCloseTo(1000, -2);
  expect(far.latency.medianUs).toBeCloseTo(near.latency.medianUs, 0);
  expect(near.latency.medianUs).toBeLessThan(30);
});

test('work_cycles adds just that to each packet', () => {
  const [plain, working] = [0, 5000].map((cycles) =>
    run({ 'traffic.load_mbps': 10, 'system.clients.A.work_cycles': cycles }),
  );
  expect(cyclesOf(working, 'A') - cyclesOf(plain, 'A')).toBeCloseTo(5000, -2);
});

test('count makes so many clients, an idle one gets nothing, and "copier: none" has no copier', () => {
  const { clients, components } = run({ 'system.clients': { C: { count: 2, copier: 'none' }, D: { app: 'idle' } } });
  expect(clients.map(({ name, throughputMbps }) => [name, Math.round(throughputMbps)])).toEqual([
    ['C1', 100],
    ['C2', 100],
    ['D', 0],
  ]);
  expect(components.map(({ name }) => name).filter((name) => name.endsWith('.copier'))).toEqual(['D.copier']);
});

test("with one client on the mux's core, the Tx policies differ by under 3%", () => {
  const figures = ['simple', 'round-robin', 'priority'].map((policy) => {
    const { total, cpuPct } = run({ system: { kernel: 'smp', 'tx_mux.policy': policy }, 'traffic.load_mbps': 900 });
    return [total.throughputMbps, cpuPct, total.rtt.medianUs];
  });
  expect(figures.flatMap((each) => each.filter((value, i) => Math.abs(value / figures[0][i] - 1) >= 0.03))).toEqual([]);
});

test("a stuck interrupt spends the driver's budget at any load, so that it sleeps most of the time", () => {
  const [normal, stuck] = ['normal', 'stuck'].map((irq) => {
    const spec = { platform: 'odroidc4', 'system.protocol': 'upstream', 'hardware.nic.irq': irq };
    return run({ ...spec, traffic: { load_mbps: 10, samples: 200 } }).components.find(({ name }) => name === 'driver');
  });
  expect(normal.throttledPct).toBe(0);
  // It sleeps for up to 300 µs after each 100 that it spends, and taking the interrupts in between takes time too.
  expect(stuck.throttledPct).toBeGreaterThan(60);
  expect(stuck.throttledPct).toBeLessThanOrEqual(75);
});
