import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clock } from '../../dist/sim/engine/clock.js';
import { Histogram } from '../../dist/sim/engine/histogram.js';
import { Random } from '../../dist/sim/engine/random.js';
import { Coalescer } from '../../dist/sim/net/coalescer.js';
import { Irq } from '../../dist/sim/sel4/irq.js';
import { Kernel } from '../../dist/sim/sel4/kernel.js';
import { Thread } from '../../dist/sim/sel4/thread.js';

const FREE = Object.fromEntries(
  ['signal', 'wait', 'switch', 'irq', 'call', 'smpEntry', 'smpSwitch', 'ipiSend', 'ipiReceive'].map((name) => [
    `${name}Cycles`,
    0,
  ]),
);

test('events ring in order of time, and ties in order of creation', () => {
  const clock = new Clock();
  const rung = [];
  for (const [name, at] of Object.entries({ a: 5, b: 3, c: 5, d: 10 }))
    clock.schedule(clock.event({ onEvent: () => rung.push(`${name}@${clock.now}`) }), at);
  clock.runUntil(10);
  expect(rung).toEqual(['b@3', 'a@5', 'c@5']);
});

test('setting an event again moves it, and Infinity cancels it', () => {
  const clock = new Clock();
  const rung = [];
  const [a, b, c] = ['a', 'b', 'c'].map((name) => clock.event({ onEvent: () => rung.push(`${name}@${clock.now}`) }));
  for (const [event, at] of [
    [a, 1],
    [b, 2],
    [c, 3],
    [a, 7],
    [b, Infinity],
    [c, 7],
    [c, 4],
  ])
    clock.schedule(event, at);
  clock.runUntil(10);
  expect(rung).toEqual(['c@4', 'a@7']);
});

/** The mean time in system of Poisson arrivals, served by an interrupt-driven thread on a kernel that costs nothing. */
function meanSojourn(utilisation, serviceOf) {
  const clock = new Clock();
  const kernel = new Kernel(clock, FREE, false, 1);
  const random = new Random(7);
  const exponential = (mean) => Math.round(-mean * Math.log(1 - random.next()));
  const times = new Histogram();
  let [arrival, service] = [0, 1e4];
  const serve = () => {
    while (arrival <= clock.now) {
      if (!server.work(service)) return false;
      times.add(clock.now - arrival);
      [arrival, service] = [arrival + exponential(1e4 / utilisation), serviceOf(exponential)];
    }
    return server.wait(null, irq);
  };
  const server = new Thread(kernel, 'server', { core: 0, priority: 1, budgetUs: 1e6, periodUs: 1e6 }, 0, {
    onWakeup: serve,
  });
  const irq = new Irq(server, 1, { nextInterruptAt: () => arrival });
  irq.update();
  while (times.count < 300_000) clock.runUntil(clock.now + 1e6);
  return times.mean / 1e4;
}

test.each([0.3, 0.7])('M/M/1 and M/D/1 queues at utilisation %d agree with their closed forms', (rho) => {
  expect(meanSojourn(rho, (exponential) => exponential(1e4)) * (1 - rho)).toBeCloseTo(1, 1);
  expect(meanSojourn(rho, () => 1e4) / (1 + rho / (2 * (1 - rho)))).toBeCloseTo(1, 1);
});

test("a histogram's quantiles are within 0.5%, and its other figures exact", () => {
  const samples = fc.array(fc.integer({ min: 1, max: 2 ** 31 - 1 }), { minLength: 1, maxLength: 300 });
  fc.assert(
    fc.property(samples, fc.constantFrom(0.5, 0.99), (values, share) => {
      const histogram = new Histogram();
      for (const value of values) histogram.add(value);
      const sorted = values.toSorted((a, b) => a - b);
      expect(Math.abs(histogram.quantile(share) / sorted[Math.ceil(share * values.length) - 1] - 1)).toBeLessThan(
        0.005,
      );
      expect(histogram.min).toEqual(sorted[0]);
      expect(histogram.max).toEqual(sorted.at(-1));
      expect(histogram.mean).toEqual(values.reduce((a, b) => a + b) / values.length);
    }),
    { seed: 1 },
  );
});

test('a coalescer fires on its timer, or sooner on its count', () => {
  const coalescer = new Coalescer({ frames: 3, timerCycles: 100 }, 8);
  for (const at of [10, 20, 200, 210, 220]) coalescer.add(at, 0);
  expect([109, 110, 219, 220, 1000].filter((now) => coalescer.take(now))).toEqual([110, 220]);
});
