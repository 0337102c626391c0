// How a measurement is cut into batches, or into whole periods.
import { expect, test } from 'vitest';
import { Batches } from '../../dist/sim/measure/batches.js';
import { measurePeriods } from '../../dist/sim/measure/periods.js';
import { Meter } from '../../dist/sim/measure/meter.js';
import { World } from '../../dist/sim/world.js';
import { pointOf } from '../support.js';

const worldAt = (load_mbps, more) => new World(pointOf({ traffic: { load_mbps, samples: 50 }, ...more }));

/** Of three looks each. */
function batchesAt(load, more) {
  const world = worldAt(load, more);
  return new Batches(world, new Meter(world), 3);
}

test('a batch ends at every so many looks, and there is no interval before the eighth', () => {
  const batches = batchesAt(100);
  const ended = Array.from({ length: 23 }, () => batches.advance());
  expect([1, 2, 3, 4, 5, 6].filter((look) => ended[look - 1])).toEqual([3, 6]);
  expect(batches.intervals()).toBe(null);
  expect(batches.advance()).toBe(true);
  expect(batches.intervals().clients.length).toBe(1);
});

test('at sixteen batches neighbours merge, which leaves eight of twice the length, enough for an interval', () => {
  const batches = batchesAt(100);
  for (let i = 0; i < 16 * 3; i++) batches.advance();
  expect(batches.looksPerBatch).toBe(6);
  expect(batches.intervals()?.clients.length).toBe(1);
});

test("packets that pile up in the switch are a queue filling, and a steady load's are not", () => {
  const filling = (load) => {
    const batches = batchesAt(load, { 'hardware.nic.link_mbps': 100 });
    for (let i = 0; i < 27; i++) batches.advance();
    return batches.filling;
  };
  // The link carries 95.7 Mb/s, so the switch's 36 frames fill over the whole window.
  expect(filling(50)).toBe(false);
  expect(filling(100)).toBe(true);
});

test('a board that stalls in each period is measured over whole ones, from the start of the next', () => {
  const world = worldAt(100);
  world.run(300);
  const { windowUs } = measurePeriods(world, 4000);
  // A period brings 34 packets, so fifty take two.
  expect(Math.round(windowUs)).toBe(8000);
  expect(Math.round(world.nowUs)).toBe(12_000);
});

test('under a precision, periods are added until one more changes the figures by less', () => {
  const periodsFor = (precision_pct) =>
    measurePeriods(new World(pointOf({ traffic: { load_mbps: 300, arrivals: 'poisson', precision_pct } })), 2000)
      .windowUs / 2000;
  // The nth period of 50 random packets moves their mean by about 14% / n.
  expect(periodsFor(20)).toBeLessThan(4);
  expect(periodsFor(0.1)).toBeGreaterThan(6);
});
