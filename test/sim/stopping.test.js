// When a measurement starts and stops, on made-up counters, against "Measuring" in docs/model.md.
import { describe, expect, test } from 'vitest';
import { significantRise, halfWidth, halfWidthOfDifference } from '../../dist/sim/measure/batch-means.js';
import { leastWindowUs, StarvationWatch } from '../../dist/sim/measure/starvation.js';
import { StandingQueues, strideUs, warmUp } from '../../dist/sim/measure/warm-up.js';
import { pointOf } from '../support.js';

describe('starvation', () => {
  /** Gives a function that looks at the clients' counts at a time. */
  function watching(spec, stretch) {
    const meter = { elapsedUs: 0, dropped: 0, counts: [], delivered: (i) => meter.counts[i] };
    const starvation = new StarvationWatch(pointOf({ 'system.clients': { A: {}, B: {} }, ...spec }), meter, stretch);
    return (seconds, counts, dropped = 0) => {
      Object.assign(meter, { elapsedUs: seconds * 1e6, counts, dropped });
      starvation.look();
      return starvation;
    };
  }

  test.each([
    ['a second', {}, 1, 1],
    ["200 packets' time", { packet_bytes: 1000, load_mbps: 0.4 }, 1, 4],
    ["ten bursts' time", { packet_bytes: 1000, load_mbps: 0.4, arrivals: 'bursts', burst_packets: 50 }, 1, 10],
    ['longer when told to', {}, 4, 4],
  ])('waits %s after a client was last heard', (_, traffic, stretch, seconds) => {
    const at = watching({ traffic }, stretch);
    at(0.5, [3, 3]);
    expect([0.49, 0.51].filter((more) => at(seconds + more, [3, 3]).lacks(0, 4))).toEqual([0.49]);
  });

  test('does not wait for an idle client, or for one that has its samples', () => {
    const starvation = watching({ 'system.clients.B.app': 'idle' })(0.001, [5, 0]);
    expect(starvation.lacks(0, 6)).toBe(true);
    expect(starvation.lacks(0, 5)).toBe(false);
    expect(starvation.lacks(1, 5)).toBe(false);
  });

  test('a client is lost if it delivered and then fell silent, not if it never spoke', () => {
    const lostAfter = (first) => {
      const at = watching({});
      return { early: at(0.1, [5, first]).lostAClient, late: at(2, [9, first]).lostAClient };
    };
    expect(lostAfter(1)).toEqual({ early: false, late: true });
    expect(lostAfter(0)).toEqual({ early: false, late: false });
  });

  test('runs out after a second, once the clients together have twenty times their samples', () => {
    const exhausted = (...look) => watching({ 'traffic.samples': 100 })(...look).exhausted;
    expect(exhausted(0.9, [3999, 1])).toBe(false);
    expect(exhausted(1.1, [3998, 1], 1e6)).toBe(false);
    expect(exhausted(1.1, [3999, 1])).toBe(true);
  });

  test('under a precision, also once four times the samples are lost and each client has its least', () => {
    const exhausted = (...look) => watching({})(1.1, ...look).exhausted;
    expect(exhausted([2000, 2000], 799_999)).toBe(false);
    expect(exhausted([2000, 1999], 800_000)).toBe(false);
    expect(exhausted([2000, 2000], 800_000)).toBe(true);
  });
});

test("a window spans a thousand of a neighbour's periods, but no more than 5 s unless three take longer", () => {
  const seconds = (...periods) => {
    const others = Object.fromEntries(periods.map((every_us, i) => [`pd${i}`, { every_us, work_us: 1, priority: 1 }]));
    return leastWindowUs(pointOf({ 'system.others': others })) / 1e6;
  };
  expect(seconds()).toBe(0);
  expect(seconds(100, 2000)).toBe(2);
  expect(seconds(100_000)).toBe(5);
  expect(seconds(4e6)).toBe(12);
});

test('looks are a millisecond apart, or 32 packets or a burst of all clients together', () => {
  const ms = (traffic) =>
    Math.round(
      strideUs(pointOf({ 'system.clients': { A: {}, B: {} }, traffic: { packet_bytes: 1000, ...traffic } })) / 1000,
    );
  expect(ms({ load_mbps: 400 })).toBe(1);
  expect(ms({ load_mbps: 4 })).toBe(32);
  expect(ms({ load_mbps: 4, arrivals: 'bursts', burst_packets: 50 })).toBe(50);
});

describe('standing queues', () => {
  const testbed = (inFlight, backlog) => ({ peers: [{ flow: { inFlight } }], ports: [{ backlog }] });
  function seen(...looks) {
    const queues = new StandingQueues();
    for (const look of looks) queues.look({ testbed: testbed(...look) });
    return queues;
  }
  const before = seen([500, 9], [100, 0]);

  test('have grown where the least that waited has, in a client or the switch, by more than the slack', () => {
    expect(seen([900, 50], [101, 1]).grewSince(before, 1)).toBe(false);
    expect(seen([102, 0]).grewSince(before, 1)).toBe(true);
    expect(seen([0, 2]).grewSince(before, 1)).toBe(true);
    expect([117, 118].filter((count) => seen([count, 0]).grewSince(before, 12, 0.05))).toEqual([118]);
    expect(seen([900, 0]).including(before).grewSince(before, 0)).toBe(false);
  });

  /** When the warm-up ends, in ms, where so many packets wait at each time. */
  function warmUpMs(waitingAt, board = {}, deliveredPerMs = 0) {
    const world = { point: pointOf({ 'traffic.load_mbps': 900 }), board, nowUs: 0 };
    world.run = (us) => {
      const ms = (world.nowUs += us) / 1000;
      world.testbed = testbed(waitingAt(ms), 0);
      world.testbed.peers[0].flow.delivered = deliveredPerMs * ms;
    };
    warmUp(world);
    return Math.round(world.nowUs / 1000);
  }

  test('the warm-up takes two windows of 20 ms, then ever longer ones while a queue grows, for at most 10 s', () => {
    expect(warmUpMs(() => 5)).toBe(40);
    expect(warmUpMs(() => 5, { settlingUs: 300_000 })).toBe(340);
    // Windows end at 20, 40, 70 and 115 ms. The last is the first whose least is that of the one before.
    expect(warmUpMs((ms) => Math.min(ms, 40))).toBe(115);
    expect(warmUpMs((ms) => ms)).toBe(10_000);
  });

  test('it ends soon after a queue is full, but not before the packets that found it shorter have left', () => {
    const fullAt3s = (ms) => Math.min(ms, 3000);
    // At 100 packets a millisecond, 3,000 wait for 30 ms. At one, they wait for 3 s.
    expect(warmUpMs(fullAt3s, {}, 100)).toBeLessThan(3000 + 3 * 250);
    expect(warmUpMs(fullAt3s, {}, 1)).toBeGreaterThan(3000 + 3000);
  });

  test('a queue that drains prolongs it only once the windows have stopped growing', () => {
    expect(warmUpMs((ms) => Math.max(0, 3000 - ms))).toBe(40);
    expect(warmUpMs((ms) => Math.max(0, 2000 - Math.abs(ms - 2000)))).toBeGreaterThan(4000);
  });
});

test("batches that lean on their neighbours widen Student's interval, and scatter hides a rise", () => {
  // The correlation is 5/8, so the variance is 13/3 times as large. One that is negative counts as none.
  expect(halfWidth([1, 1, 1, 1, -1, -1, -1, -1]) / halfWidth([1, -1, 1, -1, 1, -1, 1, -1])).toBeCloseTo(
    Math.sqrt(13 / 3),
  );
  // The deviation is √(8/7), and t(0.975, 7) = 2.365.
  expect(halfWidth([1, -1, 1, -1, 1, -1, 1, -1])).toBeCloseTo(2.365 / Math.sqrt(7), 2);
  expect(Math.abs((halfWidth([1, -1, 1, -1, 1, -1, 1, -1]) * Math.sqrt(7)) / 2.365 - 1)).toBeLessThan(0.004);
  expect(halfWidth(Array(8).fill(3))).toBe(0);
  expect(halfWidthOfDifference([1, 3, 1, 3, 1, 3, 1, 3])).toBeCloseTo(2.365 * Math.sqrt(16 / 7), 1);
  // Steps of 2 and 0 scatter by √½ about their slope, and the thirds' means differ by 6.
  expect(significantRise([0, 2, 2, 4, 4, 6, 6, 8, 8])).toBeCloseTo(6 - 4 * Math.sqrt(1 / 2) * Math.sqrt(2 / 3));
});
