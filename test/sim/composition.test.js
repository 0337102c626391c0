// Forwarders, several NICs, the virtual switch and split muxes, against figures that are worked out by hand.
import { describe, expect, test } from 'vitest';
import { pointOf, resultsOf, simulate } from '../support.js';

const specOf = (system, traffic) => ({
  platform: 'maaxboard',
  system: { protocol: 'upstream', kernel: 'smp', ...system },
  traffic: { load_mbps: 100, samples: 3000, ...traffic },
});
const run = (system, traffic) => simulate(pointOf(specOf(system, traffic)));
const { costs, clockMhz } = pointOf(specOf({})).platform;
const component = ({ components }, name) => components.find((each) => each.name === name);
const userCycles = (measurement, name) => {
  const { cycles, kernelCycles, wakeups, packets } = component(measurement, name);
  return (cycles - kernelCycles - wakeups * costs.wakeupCycles) / packets;
};
const staged = (stage, more) => ({ forwarders: { stage }, clients: { A: { rx_via: ['stage'], ...more } } });
const bridged = (stage = {}, out = {}) => ({
  nics: { a: {}, b: out },
  forwarders: { stage },
  flows: { over: { from: 'a', via: ['stage'], to: 'b' } },
});
const dropping = ({ rows }) => rows.filter(({ drops }) => drops > 0).map(({ queue }) => queue);
const within = (actual, expected, pct) => expect(Math.abs(actual / expected - 1) * 100).toBeLessThan(pct);

describe('a forwarder', () => {
  const copy = (costs.copyKibCycles * 1514) / 1024;
  test.each([
    [{}, costs.copierCycles + costs.returnCycles],
    [{ work_cycles: 700, work_cycles_per_byte: 2 }, costs.copierCycles + costs.returnCycles + 700 + 2 * 1472],
    [{ copies: true }, costs.copierCycles + copy],
  ])('with %j costs %d cycles a packet', (stage, cycles) => {
    within(userCycles(run(staged(stage)), 'stage'), cycles, 0.5);
  });

  test('that reads what another core wrote pays for the cache misses', () => {
    const cost = (core, perByte) => userCycles(run(staged({ core, work_cycles_per_byte: perByte })), 'stage');
    within(cost(0, 1) - cost(0, 0), 1472, 0.5);
    within(cost(1, 1) - cost(1, 0), 1472 + (costs.smpRemoteKibCycles * 1472) / 1024, 0.5);
  });

  test('on a core of its own passes as many packets as its cycles allow', () => {
    const { total } = run(bridged({ core: 1, work_cycles: 400_000, work_cycles_per_byte: 20 }), { samples: 20_000 });
    const cycles = 400_000 + 20 * 1472 + costs.copierCycles + costs.returnCycles + 2 * costs.smpRemoteEntryCycles;
    within(total.throughputMbps, (clockMhz * 1472 * 8) / cycles, 3);
  });

  test('filters its share, which is no loss and takes no part in the RTT', async () => {
    const { results, rtt } = (await resultsOf(specOf(bridged({ filter_pct: 90 })))).tables;
    const [row] = results.rows;
    expect(results.columns.slice(-2)).toEqual(['filtered_pct', 'buffer_kib']);
    expect(row.client).toBe('over');
    expect(row.loss_pct).toBe(0);
    within(row.filtered_pct, 90, 0.1);
    within(row.throughput_mbps, 10, 0.5);
    const wire = rtt.rows.find(({ stage }) => stage === 'wire').mean_us;
    within(wire, (2 * 1538 * 8) / 1000, 0.5);
  });

  test('that filters everything loses nothing, and one that filters nothing adds no column', async () => {
    expect(run(bridged({ filter_pct: 100 })).total).toMatchObject({ lossPct: 0, filteredPct: 100 });
    expect((await resultsOf(specOf(bridged()))).tables.results.columns).not.toContain('filtered_pct');
  });

  test("can serve both of a client's directions, and sees each packet twice", () => {
    const found = run(staged({}, { tx_via: ['stage'] }));
    within(component(found, 'stage').packets, 2 * found.total.deliveredPackets, 0.2);
  });

  test('that always signals returns no buffers: they go straight back to their pool', () => {
    within(userCycles(run(bridged({ signals: 'always' })), 'stage'), costs.copierCycles, 0.5);
  });

  test("keeps a client's packets until the next queue has room", async () => {
    const system = {
      forwarders: { stage: {}, slow: { queue: 8, core: 1, work_cycles: 200_000 } },
      clients: { A: { rx_via: ['stage', 'slow'] } },
    };
    const { results, queues } = (await resultsOf(specOf(system, { samples: 500 }))).tables;
    expect(results.rows[0].loss_pct).toBeGreaterThan(10);
    expect(dropping(queues)).toEqual(['A.copier']);
  });

  test("drops a flow's packets at a full queue, and that queue's row counts them", async () => {
    const system = {
      ...bridged(),
      forwarders: {
        stage: { signals: 'always' },
        slow: { queue: 8, core: 1, work_cycles: 200_000, signals: 'always' },
      },
      'flows.over.via': ['stage', 'slow'],
    };
    const { results, queues } = (await resultsOf(specOf(system, { samples: 500 }))).tables;
    const [{ loss_pct: loss, samples }] = results.rows;
    const drops = Object.fromEntries(queues.rows.map(({ queue, drops }) => [queue, drops]));
    expect(drops['slow.from_stage_used']).toBeGreaterThan(0);
    within(drops['slow.from_stage_used'] + drops['a.nic_rx'], (samples * loss) / (100 - loss), 0.1);
  });
});

test("a client's cost for each byte is that many cycles for each packet", () => {
  const cost = (client) => run({ clients: { A: client } }).cyclesPerPacket;
  expect(cost({ work_cycles_per_byte: 2.5 })).toBe(cost({ work_cycles: 2.5 * 1472 }));
});

describe('two NICs', () => {
  test('on separate cores each do what one does alone', () => {
    const on = (core) => ({ 'driver.core': core, 'rx_mux.core': core, 'tx_mux.core': core });
    const traffic = { load_mbps: 900 };
    const both = run(
      { nics: { a: on(0), b: on(1) }, clients: { A: { work: 20 }, B: { nic: 'b', core: 1, load_mbps: 200 } } },
      traffic,
    );
    const alone = [run({ clients: { A: { work: 20 } } }, traffic), run({}, { load_mbps: 200 })];
    alone.forEach(({ total, cpuPct }, i) => {
      within(both.clients[i].throughputMbps, total.throughputMbps, 3);
      within(both.cores[i].cpuPct, cpuPct, 6);
    });
  });

  test('with a slow way out fill that wire, and drop at the NIC that they come in by', async () => {
    const { results, queues } = (await resultsOf(specOf(bridged({}, { link_mbps: 100 }), { load_mbps: 500 }))).tables;
    within(results.rows[0].throughput_mbps, (100 * 1472) / 1538, 0.5);
    // The whole pool stands before the wire, and each frame takes 123 µs of it.
    within(results.rows[0].rtt_median_us, 512 * 123.04, 3);
    expect(dropping(queues)).toEqual(['a.nic_rx']);
  });

  test('send nothing out by the NIC that a flow came in by', () => {
    const [inWire, outWire] = run(bridged()).txWiresPct;
    expect(inWire).toBe(0);
    within(outWire, (10 * 1538) / 1472, 0.5);
  });
});

describe('the virtual switch', () => {
  const between = { vswitch: {}, clients: { A: { sends_to: 'B' }, B: { load_mbps: 0 } } };

  test('sees each packet both ways, and costs a look-up and a return each time', () => {
    const found = run({ vswitch: {} });
    within(component(found, 'vswitch').packets, 2 * found.total.deliveredPackets, 0.2);
    within(userCycles(found, 'vswitch'), costs.rxMuxCycles + costs.returnCycles, 0.5);
  });

  test('carries a load between clients without the NIC, and times it at the sender', () => {
    const found = run(between);
    const [A, B] = found.clients;
    within(A.throughputMbps, 100, 0.2);
    expect(B.throughputMbps).toBe(0);
    expect(found.txWirePct).toBe(0);
    expect(component(found, 'driver').wakeups).toBe(0);
    // One packet is under way at a time, so its RTT is most of the CPU time that it takes.
    expect(A.rtt.meanUs / (found.cyclesPerPacket / clockMhz)).toSatisfy((share) => share > 0.6 && share < 1);
  });

  test('drops what a slow client has no room for, and that is loss', async () => {
    const system = { vswitch: {}, clients: { A: { copier: { budget_us: 25, period_us: 1000 }, 'queues.rx_used': 8 } } };
    const { results, queues } = (await resultsOf(specOf(system))).tables;
    const [row] = results.rows;
    within(row.loss_pct, 100 - row.throughput_mbps, 1);
    expect(dropping(queues)).toEqual(['A.rx_used']);
  });

  test('shows as loss a load that the sender cannot make', () => {
    const [A] = run({ ...between, 'clients.A.work_cycles': 200_000 }, { samples: 500 }).clients;
    within(A.lossPct, 100 - A.throughputMbps, 5);
    expect(A.drops.late).toBeGreaterThan(0);
  });
});

test('split muxes move the cost of returning buffers to the new PDs, and deliver the same', () => {
  const [whole, split] = [run({}), run({ rx_free_mux: { core: 1 }, tx_free_mux: { core: 2 } })];
  within(split.total.throughputMbps, whole.total.throughputMbps, 0.2);
  for (const mux of ['rx_mux', 'tx_mux'])
    within(userCycles(whole, mux) - userCycles(split, mux), costs.returnCycles, 2);
});

test('a policy says when it never had two clients to choose between', async () => {
  const idle = async (more) =>
    (await resultsOf(specOf({ 'tx_mux.policy': 'round-robin', clients: { A: {}, B: {} }, ...more }, { samples: 500 })))
      .manifest.idle_policies;
  expect(await idle({})).toEqual(['default']);
  expect(await idle({ 'driver.queues.tx_used': 2, 'clients.B.core': 1, 'tx_mux.priority': 1 })).toBeUndefined();
});
