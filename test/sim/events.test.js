import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FAULT_NUMBERS } from '../../dist/sim/config.js';
import { World } from '../../dist/sim/world.js';
import { record } from '../../dist/sim/record.js';
import { layoutOf } from '../../dist/spec/layout.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { input, pointOf, resultsOf, simulate, specOf } from '../support.js';

const UPSTREAM = { platform: 'maaxboard', 'system.protocol': 'upstream' };
const TWO = { ...UPSTREAM, 'system.clients': { A: { load_mbps: 200 }, B: { load_mbps: 300 } } };
const packetsIn = (ms, mbps) => (1000 * ms * mbps) / (8 * 1472);
const lostBy = ({ drops }) => Object.values(drops).reduce((a, b) => a + b, 0);
const over = (spec, events, duration_ms = 100) =>
  simulate(pointOf({ ...spec, events, 'traffic.duration_ms': duration_ms }));
const meanOf = (intervals, read) => intervals.reduce((sum, each) => sum + read(each), 0) / intervals.length;

test('a swap that is shorter than the Rx ring lasts loses nothing, and a longer one loses the excess', () => {
  const spec = { ...UPSTREAM, 'traffic.load_mbps': 200, 'system.driver.budget_us': 400 };
  const lost = (ms) =>
    lostBy(over(spec, { swap: { at_ms: 10, cost_us: 1000 * ms, set: { 'system.tx_mux.policy': 'priority' } } }).total);
  // The ring's 256 descriptors last 15.07 ms.
  expect(lost(14.5)).toBe(0);
  expect(Math.abs(lost(25) - (packetsIn(25, 200) - 256))).toBeLessThan(6);
});

test.each([
  ['a limit', { 'system.tx_mux.policy': 'bandwidth', 'system.clients.B.limit_mbps': 100 }, {}],
  [
    'no limit',
    { 'system.clients.B.limit_mbps': null },
    { 'system.tx_mux.policy': 'bandwidth', 'system.clients.B.limit_mbps': 250 },
  ],
  ['a load', { 'system.clients.B.load_mbps': 500 }, {}],
  ['no load', { 'system.clients.B.load_mbps': 0 }, {}],
  ['a first load', { 'system.clients.B.load_mbps': 250 }, { 'system.clients.B.load_mbps': 0 }],
  ['a load under TCP', { 'system.clients.B.load_mbps': 50 }, { 'traffic.transport': 'tcp', 'system.tcp': 'tuned' }],
  [
    'a load between clients',
    { 'system.clients.B.load_mbps': 100 },
    { 'system.vswitch': {}, 'system.clients.B.sends_to': 'A' },
  ],
])('long after an event that sets %s, the figures are those of the steady run', (_, set, start) => {
  const late = over({ ...TWO, ...start }, { change: { at_ms: 20, set } }, 1000).timeline.slice(40);
  const steady = simulate(pointOf({ ...TWO, ...start, ...set, 'traffic.precision_pct': 1 }));
  expect(
    Math.abs(meanOf(late, ({ clients }) => clients[1].throughputMbps) - steady.clients[1].throughputMbps),
  ).toBeLessThan(3);
  expect(meanOf(late, ({ cpuPct }) => cpuPct) / steady.cpuPct).toBeCloseTo(1, 1);
});

test('a trace shows a swap for as long as it takes', () => {
  const events = { swap: { at_ms: 1, cost_us: 300, set: { 'system.tx_mux.policy': 'priority' } } };
  const { slices } = record(pointOf({ ...TWO, events, 'traffic.duration_ms': 5 }), 1000, 900);
  const own = slices.filter(({ component, mode }) => component === 'swapper' && mode === 'user');
  expect(own[0].fromUs).toBeGreaterThan(100);
  expect(own.reduce((sum, { fromUs, toUs }) => sum + toUs - fromUs, 0)).toBeCloseTo(300, 3);
});

test('the intervals add up to the whole, whose load is the mean', () => {
  const { timeline, clients, total, cpuPct } = over(TWO, {
    surge: { at_ms: 75, set: { 'system.clients.A.load_mbps': 600 } },
  });
  expect(timeline.length).toBe(100);
  expect(timeline[1].startUs).toBe(1000);
  expect(clients[0].requestedMbps).toBe(300);
  expect(total.requestedMbps).toBe(600);
  expect(meanOf(timeline, (each) => each.total.throughputMbps)).toBeCloseTo(total.throughputMbps, 3);
  expect(meanOf(timeline, (each) => each.cpuPct)).toBeCloseTo(cpuPct, 3);
  expect(total.rtt.p99Us).toBeGreaterThan(timeline[50].total.medianUs);
});

test.each([
  ["today's sDDF", TWO],
  ["the thesis's", { 'system.clients': { A: { load_mbps: 200 }, B: { load_mbps: 300, 'queues.rx_used': 32 } } }],
  ['no copier', { ...TWO, 'system.clients.B.copier': 'none' }],
])('under %s, a restart loses what came while the client was down, and the other client nothing', (_, spec) => {
  const { clients, timeline } = over(spec, { reboot: { at_ms: 20, restart: 'B', down_ms: 6 } });
  expect(lostBy(clients[0])).toBe(0);
  expect(timeline[24].clients[1].throughputMbps).toBe(0);
  expect(Math.abs(lostBy(clients[1]) - packetsIn(6, 300))).toBeLessThan(20);
  expect(meanOf(timeline.slice(50), (each) => each.clients[1].throughputMbps) / 300).toBeCloseTo(1, 1);
});

test('what waited for a restarted client in the shared buffers is lost too, and shows as loss in its interval', () => {
  // The thesis's copier waits for its client, so most of these packets are still before it.
  const spec = { 'system.clients': { B: { load_mbps: 300, 'queues.client_rx': 8 } }, 'traffic.interval_ms': 50 };
  const { total, timeline } = over(spec, { reboot: { at_ms: 60, restart: 'B', down_ms: 10 } });
  expect(Math.abs(total.drops.restart - packetsIn(10, 300))).toBeLessThan(10);
  expect(Math.abs(timeline[1].total.lossPct - 20)).toBeLessThan(1.5);
});

test.each([
  ["today's sDDF", TWO],
  ["the thesis's", { 'system.clients': { A: { load_mbps: 200 }, B: { load_mbps: 300, 'queues.client_rx': 8 } } }],
  ['a forwarder', { ...TWO, 'system.forwarders.f.copies': true, 'system.clients.B.rx_via': ['f'] }],
])('with %s, a client loses its packets while it is down, even if the run ends first', (_, spec) => {
  const { clients, timeline } = over(
    { ...spec, 'traffic.interval_ms': 5 },
    { reboot: { at_ms: 90, restart: 'B', down_ms: 500 } },
  );
  expect(timeline.at(-1).clients.map(({ lossPct }) => lossPct)).toEqual([0, 100]);
  expect(Math.abs(clients[1].lossPct - 10)).toBeLessThan(0.5);
});

test("a lone client's load can start at 0, and end at 0", () => {
  const load = (at_ms, mbps) => ({ at_ms, set: { 'system.clients.A.load_mbps': mbps } });
  const { total, timeline } = over(
    { ...UPSTREAM, 'system.clients.A.load_mbps': 0, 'traffic.interval_ms': 10 },
    { on: load(20, 400), off: load(70, 0) },
  );
  expect(total.requestedMbps).toBeCloseTo(200, 6);
  expect(total.throughputMbps / 200).toBeCloseTo(1, 2);
  expect(total.lossPct).toBe(0);
  expect([timeline[1], timeline[8]].map((each) => each.total.throughputMbps)).toEqual([0, 0]);
});

test('a client that gets its first load from an event is not drawn as idle', () => {
  const spec = specOf({
    'system.clients': { A: { load_mbps: 0 }, B: { load_mbps: 0 } },
    'traffic.duration_ms': 100,
    events: { on: { at_ms: 20, set: { 'system.clients.A.load_mbps': 100 } } },
  });
  expect(layoutOf(spec).pds.flatMap(({ name, idle }) => (idle ? name : []))).toEqual(['B']);
});

test('a restart frees the shared buffers that waited for the client, though nothing more comes for it', () => {
  // The thesis's copier sleeps until its client has room, and B's queue holds the whole pool by then.
  const spec = { 'system.clients': { A: { load_mbps: 100 }, B: { load_mbps: 500, 'queues.client_rx': 8 } } };
  const { timeline } = over(spec, {
    reboot: { at_ms: 10, restart: 'B', down_ms: 30 },
    quiet: { at_ms: 35, set: { 'system.clients.B.load_mbps': 0 } },
  });
  const throughputOfA = (from, to) => meanOf(timeline.slice(from, to), ({ clients }) => clients[0].throughputMbps);
  expect(throughputOfA(30, 40)).toBe(0);
  expect(throughputOfA(50, 100) / 100).toBeCloseTo(1, 1);
});

test('setting a timeout costs its surcharge, for each of lwIP’s ticks', () => {
  const timerCycles = (timeout_cycles) =>
    over({ ...UPSTREAM, costs: { timeout_cycles } }, {}, 1000).components.find(({ name }) => name === 'timer').cycles;
  expect(Math.round((timerCycles(100_000) - timerCycles(0)) / 100_000)).toBe(10);
});

test('whatever a client did, after its restart every buffer is in one place, every packet is counted, and it works again', () => {
  const cases = fc.record({
    fault: fc.constantFrom(...Object.keys(FAULT_NUMBERS)),
    protocol: fc.constantFrom('thesis', 'upstream'),
    at: fc.integer({ min: 3, max: 60 }),
    down: fc.constantFrom(0, 0.03, 5),
  });
  const check = ({ fault, protocol, at, down }) => {
    const events = {
      fault: { at_ms: 1, set: { 'system.clients.B.fault': fault } },
      reboot: { at_ms: at, restart: 'B', down_ms: down, set: { 'system.clients.B.fault': 'none' } },
    };
    const world = new World(pointOf({ ...TWO, 'system.protocol': protocol, events, 'traffic.duration_ms': 200 }));
    const { board, testbed } = world;
    world.startEvents();
    world.run(120_000);
    const held = board.rings.flatMap((ring) => Array.from({ length: ring.length }, (_, i) => ring.at(i)));
    expect(held.length).toEqual(board.buffers.length);
    expect(new Set(held).size).toEqual(board.buffers.length);
    const { flow } = testbed.peers[1];
    expect(flow.inFlight).toBe(held.filter((buffer) => buffer.live && buffer.flow === flow).length);
    const before = flow.delivered;
    world.run(20_000);
    expect((flow.delivered - before) / packetsIn(20, 300)).toBeCloseTo(1, 1);
  };
  fc.assert(fc.property(cases, check), { seed: 1, numRuns: 60 });
});

test("an event's settings can be swept, and a claim can select a stretch of the timeline", async () => {
  const { checkClaim } = await import('../../dist/analysis/expect.js');
  const { tables } = await resultsOf({
    ...TWO,
    traffic: { duration_ms: 40, interval_ms: 10 },
    'events.stop.at_ms': 20,
    'sweep.events.stop.set.system.clients.B.load_mbps': [0, 10],
  });
  const status = (stretch) =>
    checkClaim(
      { table: 'timeline', metric: 'throughput_mbps', where: { client: 'B' }, at_most: 12, ...stretch },
      tables,
    ).status;
  expect(tables.timeline.rows.length).toEqual(2 * 3 * 4);
  expect(status({ from_ms: 30 })).toBe('holds');
  expect(status({ to_ms: 30 })).toBe('fails');
  expect(status({ from_ms: 30, to_ms: 30 })).toBe('not checked');
});

test.each([
  [{ at_ms: 100, restart: 'B' }, {}, /at_ms: 100 is not before the run's end/],
  [{ at_ms: 1, restart: 'C' }, {}, /there is no client "C"/],
  [{ at_ms: 1, set: { 'system.clients.C.load_mbps': 1 } }, {}, /there is no client "C"/],
  [{ at_ms: 1, set: { 'system.driver.priority': 1 } }, {}, /cannot change while running. An event can set/],
  [{ at_ms: 1, set: { 'system.clients.B.limit_mbps': 1 } }, {}, /only the bandwidth policy uses it/],
  [{ at_ms: 1, restart: 'B' }, { 'traffic.transport': 'tcp' }, /no handshake is simulated/],
  [{ at_ms: 1, restart: 'B' }, { 'system.clients': { B: { load_mbps: 0 } } }, /no client has any traffic/],
  [{ at_ms: 1, set: { 'traffic.load_mbps': 1 } }, {}, /load_mbps takes its place/],
  [{ at_ms: 1 }, {}, /it does nothing/],
  [{ restart: 'B' }, {}, /it has no time/],
  [{ at_ms: 1, restart: 'B' }, { 'traffic.duration_ms': null }, /needs a run of a set length/],
  [{ at_ms: 1, restart: 'B' }, { 'traffic.interval_ms': 0.001 }, /more than the limit of 10000 intervals/],
])('the event %j with %j is refused', (event, more, message) => {
  expect(() => specOf({ ...TWO, 'traffic.duration_ms': 100, events: { e: event }, ...more })).toThrow(message);
});

describe('a 10 Gb/s NIC', () => {
  const X86 = { platform: 'x86-10g', 'system.protocol': 'upstream', traffic: { load_mbps: 4000, samples: 20_000 } };
  const cyclesOf = (name, more) => {
    const { components, total } = simulate(pointOf({ ...X86, ...more }));
    return components.find((each) => each.name === name).cycles / total.deliveredPackets;
  };

  test('interrupts no more often than its throttle lets it', () => {
    const { components, windowUs } = simulate(
      pointOf({ ...X86, 'hardware.nic.irq_gap_us': 200, 'system.driver.budget_us': 400 }),
    );
    const wakeups = components.find(({ name }) => name === 'A').wakeups;
    expect(wakeups / (windowUs / 200)).toBeCloseTo(1, 1);
  });

  test('pays for cache maintenance only where DMA needs it', () => {
    const more = cyclesOf('rx_mux', { 'hardware.nic.dma': 'maintained' }) - cyclesOf('rx_mux', {});
    expect(Math.abs(more - 250)).toBeLessThan(25);
  });

  test('sends no frame of a batch before its one doorbell, which it pays for once', () => {
    const bursts = {
      'traffic.arrivals': 'bursts',
      'traffic.generators': 1,
      'traffic.load_mbps': 100,
      'traffic.samples': 3200,
      'system.driver.budget_us': 400,
      'hardware.nic.irq_gap_us': 0,
    };
    const least = (cycles) =>
      simulate(pointOf({ ...X86, ...bursts, 'traffic.burst_packets': 1, 'costs.doorbell_cycles': cycles })).total
        .latency.medianUs;
    // A packet waits for the doorbell of the Rx ring's refill, and for its own: 10 µs each.
    expect(least(33_000) - least(0)).toBeCloseTo(20, 0);
    expect(
      cyclesOf('driver', { 'costs.doorbell_cycles': 3300 }) - cyclesOf('driver', { 'costs.doorbell_cycles': 0 }),
    ).toBeLessThan(3300 / 5);
  });

  test('in overload, gets more replies from a driver that makes one pass than from one that loops', () => {
    const slow = { ...X86, 'traffic.load_mbps': 10_000, 'costs.driver_rx_cycles': 1500 };
    const delivered = (handler) => simulate(pointOf({ ...slow, 'hardware.nic.handler': handler })).total.throughputMbps;
    expect(delivered('one-pass') / delivered('loop')).toBeGreaterThan(1.3);
  });

  test("gives a Microkit file loads up to its link's rate", () => {
    const loads = (...set) =>
      loadSpec(input('echo.system'), { set }).cases.map(({ swept }) => swept['traffic.load_mbps']);
    expect(loads().at(-1)).toBe(1000);
    expect(loads('platform=x86-10g').at(-1)).toBe(10_000);
    expect(loads('platform=x86-10g', 'traffic.load_mbps=5')).toEqual([5]);
  });

  test('is an estimate, which quotes no error', async () => {
    const { manifest, tables } = await resultsOf(X86);
    expect(manifest.spec.error_pct).toBe(undefined);
    expect(tables.results.rows[0].extrapolation).toBe('a platform that is only an estimate');
  });
});
