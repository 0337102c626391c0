// What no event, and no order of senders, may do to a figure.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { World } from '../../dist/sim/world.js';
import { pointOf, resultsOf, simulate, specOf } from '../support.js';
import { all } from './systems.js';

const UPSTREAM = { platform: 'maaxboard', 'system.protocol': 'upstream' };
const LOAD = 'system.clients.A.load_mbps';
/** The load at each of some times. */
const eventsOf = (steps) =>
  Object.fromEntries(steps.map(([at_ms, load], i) => [`e${i}`, { at_ms, set: { [LOAD]: load } }]));
const traffics = all({
  arrivals: fc.constantFrom('paced', 'poisson', 'bursts'),
  generators: fc.constantFrom(1, 4, 64),
  load_mbps: fc.constantFrom(20, 300, 2000),
});
const times = fc.uniqueArray(fc.integer({ min: 1, max: 39 }), { minLength: 1, maxLength: 12 });

test('an event that sets a load to what it is, or nearly, changes no mean', () => {
  const check = (traffic, at, factor) => {
    const spec = { ...UPSTREAM, [LOAD]: traffic.load_mbps, traffic: { ...traffic, duration_ms: 40 } };
    const steps = at.sort((a, b) => a - b).map((ms, i) => [ms, traffic.load_mbps * (i % 2 === 0 ? factor : 1)]);
    const [plain, eventful] = [{}, eventsOf(steps)].map((events) => simulate(pointOf({ ...spec, events })).total);
    expect((eventful.sentMbps - plain.sentMbps) / traffic.load_mbps).toBeCloseTo(0, 2);
    expect((eventful.throughputMbps - plain.throughputMbps) / traffic.load_mbps).toBeCloseTo(0, 2);
  };
  fc.assert(fc.property(traffics, times, fc.constantFrom(1, 1 + 1e-6), check), { seed: 1, numRuns: 30 });
});

test('paced generators send what was asked for across any changes, whatever waits in the switch', () => {
  const check = (at, loads) => {
    const steps = at.sort((a, b) => a - b).map((ms, i) => [ms, loads[i % loads.length]]);
    const events = eventsOf([[0, 50], ...steps, [40, 0]]);
    const system = { nics: { n: { link_mbps: 100 } }, clients: { A: { load_mbps: 0 } } };
    const world = new World(pointOf({ ...UPSTREAM, system, traffic: { generators: 2, duration_ms: 200 }, events }));
    world.startEvents();
    world.run(200_000);
    const edges = [[0, 50], ...steps, [40]];
    const bits = edges.slice(0, -1).reduce((sum, [ms, load], i) => sum + 1000 * (edges[i + 1][0] - ms) * load, 0);
    const { sent, inFlight } = world.testbed.peers[0].flow;
    // Each generator may be a packet ahead or behind.
    expect(Math.abs(sent - bits / (8 * 1472))).toBeLessThanOrEqual(2);
    expect(inFlight).toBe(0);
  };
  fc.assert(fc.property(times, fc.array(fc.constantFrom(10, 90, 400), { minLength: 1 }), check), {
    seed: 1,
    numRuns: 30,
  });
});

test('Poisson arrivals that start from nothing send no packet more than was asked for', () => {
  const events = eventsOf(Array.from({ length: 100 }, (_, ms) => [ms, ms % 2 === 0 ? 400 : 0]));
  const { total } = simulate(
    pointOf({ ...UPSTREAM, [LOAD]: 0, traffic: { arrivals: 'poisson', generators: 64, duration_ms: 100 }, events }),
  );
  expect(total.sentMbps / 200).toBeCloseTo(1, 1);
});

test('senders that are alike get alike figures through a filter that they share', () => {
  const check = (count, filter_pct, load_mbps) => {
    const clients = { S: { count, sends_to: 'B', load_mbps }, B: { load_mbps: 0, rx_via: ['f'] } };
    const system = { vswitch: {}, forwarders: { f: { filter_pct } }, clients };
    const measured = simulate(pointOf({ ...UPSTREAM, system, 'traffic.samples': 500 })).clients.slice(0, count);
    for (const { filteredPct } of measured) expect(Math.abs(filteredPct - filter_pct)).toBeLessThan(1);
  };
  fc.assert(fc.property(fc.integer({ min: 2, max: 4 }), fc.constantFrom(25, 50, 75), fc.constantFrom(10, 50), check), {
    seed: 1,
    numRuns: 10,
  });
});

test.each([
  [20.01, 2],
  [24, 2],
  [26, 3],
  [4, 1],
])('%f ms makes %i intervals of 10', (duration_ms, count) => {
  const { timeline } = simulate(pointOf({ ...UPSTREAM, traffic: { load_mbps: 400, duration_ms, interval_ms: 10 } }));
  expect(timeline).toHaveLength(count);
  expect(timeline.at(-1).total.throughputMbps / 400).toBeCloseTo(1, 1);
});

test("a run that mostly drains its warm-up's backlog says so", async () => {
  const doubtAt = async (load_mbps) => {
    const system = { clients: { A: { transport: 'tcp', work_cycles: 200_000, load_mbps } } };
    const { tables } = await resultsOf({
      ...UPSTREAM,
      system,
      traffic: { duration_ms: 100 },
      events: eventsOf([[10, 0]]),
    });
    return tables.results.rows.at(-1).doubt;
  };
  expect(await doubtAt(900)).toContain("the warm-up's backlog is draining");
  expect(await doubtAt(20)).toBeNull();
});

describe('a warning', () => {
  const timed = { ...UPSTREAM, on_purpose: ['extrapolation'], traffic: { load_mbps: 100, duration_ms: 30 } };
  const loaded = { [LOAD]: 100, traffic: { duration_ms: 30 } };
  const nics = { a: {}, b: {}, c: {} };
  const through = (f, flows) => ({ system: { nics, forwarders: { f }, flows } });
  const flow = (from, to) => ({ from, via: ['f'], to });

  test.each([
    [
      {
        ...loaded,
        events: eventsOf([
          [10, 600],
          [10, 300],
        ]),
      },
      /e1: e0 also sets system.clients.A.load_mbps at 10 ms/,
    ],
    [{ ...loaded, events: eventsOf([[10, 100]]) }, /e0: what it sets is so already/],
    [
      {
        'system.nics.a.tx_mux.policy': 'priority',
        events: { e: { at_ms: 1, set: { 'system.tx_mux.policy': 'simple' } } },
      },
      /system.tx_mux.policy changes nothing/,
    ],
    [
      through({ signals: 'always' }, { x: flow('a', 'c'), y: flow('b', 'c') }),
      /c.tx_mux.from_f_used is simulated with 1024 slots/,
    ],
    [through({ copies: true }, { x: flow('a', 'b'), y: flow('b', 'c') }), /f is simulated with 1024 buffers/],
    [
      { repeats: 20, traffic: { load_mbps: 900, duration_ms: 600_000 } },
      /about 9.2e\+8 packets, which will take about 31 min/,
    ],
  ])('is given of %j', (spec, warning) => {
    expect(specOf({ ...timed, ...spec }).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('is not given of events that differ in time or in key', () => {
    expect(
      specOf({
        ...timed,
        ...loaded,
        events: {
          ...eventsOf([
            [10, 600],
            [11, 300],
          ]),
          r: { at_ms: 10, restart: 'A' },
        },
      }).warnings,
    ).toEqual([]);
  });
});

test.each([
  [
    { platform: 'x86-10g', traffic: { load_mbps: 200_000, packet_bytes: 1, duration_ms: 600_000 } },
    /1.5e\+13 packets; the limit is 1e\+12/,
  ],
  [
    { 'system.clients.A': { count: 16, queues: { tx_free: 65_536, tx_used: 65_536 } } },
    /buffers; the limit is 1,000,000 buffers/,
  ],
])('%j is refused', (spec, message) => {
  expect(() => specOf({ ...UPSTREAM, ...spec })).toThrow(message);
});

test('a long point tells how far it has got, even within one interval', () => {
  const world = new World(pointOf({ traffic: { load_mbps: 1, duration_ms: 4000, interval_ms: 4000 } }));
  const shares = [];
  world.onStep = () => shares.push(world.progress);
  world.run(4e6);
  expect(shares).toEqual([0.25, 0.5, 0.75, 0.99]);
});

test('a client beside the virtual switch gets its load and the broadcasts, and nothing of it goes through the switch', () => {
  const clients = { in: { load_mbps: 0 }, out: { on_vswitch: false, load_mbps: 200 } };
  const packetsOf = (broadcast_pps) => {
    const { components, total } = simulate(
      pointOf({ ...UPSTREAM, system: { vswitch: {}, clients }, traffic: { samples: 1000, broadcast_pps } }),
    );
    expect(total.throughputMbps / 200).toBeCloseTo(1, 1);
    return Object.fromEntries(components.map(({ name, packets }) => [name, packets]));
  };
  expect(packetsOf(0).vswitch).toBe(0);
  const flooded = packetsOf(5000);
  expect(flooded['in.copier']).toBeGreaterThan(250);
  expect(flooded['out.copier']).toBeGreaterThan(1250);
});
