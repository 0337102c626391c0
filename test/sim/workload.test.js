import { describe, expect, test } from 'vitest';
import { World } from '../../dist/sim/world.js';
import { pointOf, simulate } from '../support.js';

const run = (spec, samples = 5000) => simulate(pointOf(spec, `traffic.samples=${samples}`));
const near = (value, wanted, pct = 1) =>
  expect(Math.abs(100 * (value / wanted - 1)), `${value} for ${wanted}`).toBeLessThan(pct);
const slowLink = { 'nic.link_mbps': 100 };

describe('replies', () => {
  test.each(['sddf', 'linux'])("on %s, the load is the requests' and the throughput the replies'", (stack) => {
    const { total } = run({
      system: { stack, clients: { A: { reply_bytes: 1000 } } },
      traffic: { packet_bytes: 100, load_mbps: 10 },
    });
    near(total.sentMbps, 10);
    near(total.throughputMbps, 100);
  });

  test('UDP replies fill the outgoing link with 66 bytes of overhead each', () => {
    const { total } = run({
      hardware: slowLink,
      system: { clients: { A: { reply_bytes: 934 } } },
      traffic: { packet_bytes: 100, load_mbps: 12 },
    });
    near(total.throughputMbps, 93.4, 0.2);
  });

  test("an RTT ends with a reply's last byte", () => {
    // Ten segments of 1448 + 90 bytes take 12.3 ms at 10 Mb/s, and the request 0.15.
    const spec = {
      hardware: { 'nic.link_mbps': 10, 'testbed.delay_us': 0, 'testbed.moderation_us': 0 },
      system: { protocol: 'upstream', clients: { A: { reply_bytes: 14_480 } } },
      traffic: { transport: 'tcp', packet_bytes: 100, load_mbps: 0.01, generators: 1 },
    };
    near(run(spec, 50).total.rtt.medianUs, 12_304 + 152, 1);
  });

  test.each([
    [100, 2 ** 20],
    [2 ** 20, 1],
    [100_000, 100_000],
  ])('requests of %d bytes get each of their %d once and in order, despite losses', (packet_bytes, reply_bytes) => {
    const system = { protocol: 'upstream', clients: { A: { reply_bytes, queues: { client_rx: 8, tx_free: 8 } } } };
    const world = new World(
      pointOf({
        system,
        traffic: {
          transport: 'tcp',
          packet_bytes,
          generators: 2,
          load_mbps: (50 * packet_bytes) / Math.max(packet_bytes, reply_bytes),
        },
      }),
    );
    world.run(1e6);
    const [{ flow, generators }] = world.testbed.peers;
    for (const each of generators) each.dueAt = Infinity;
    world.run(20e6);
    expect(flow.sent).toBeGreaterThan(3);
    expect(flow.delivered).toBe(flow.sent);
    expect(generators[0].receiver.next + generators[1].receiver.next).toBe(flow.sent * reply_bytes);
  });
});

describe('a contended link', () => {
  const shares = (tx_mux, A = {}, B = {}) =>
    run({
      hardware: slowLink,
      system: {
        tx_mux,
        driver: { 'queues.tx_used': 16 },
        clients: { '*': { reply_bytes: 1472, 'queues.rx_used': 32 }, A, B },
      },
      traffic: { packet_bytes: 100, load_mbps: 10 },
    }).clients.map(({ throughputMbps }) => throughputMbps);

  test('round robin gives each as many packets, whatever their size', () => {
    const [a, b] = shares({ policy: 'round-robin' }, {}, { reply_bytes: 736 });
    near(a / b, 2);
  });

  test('priority gives the first all that it asks for, and the second the rest', () => {
    const [a, b] = shares({ policy: 'priority' }, { load_mbps: 5 });
    near(a, 73.6);
    near(b, 95.7 - 73.6, 3);
  });

  test('the limiter counts the frames of the replies', () => {
    // 20 Mb/s is 25,000 bytes a window, which the 17th frame of 1514 passes.
    near(shares({ policy: 'bandwidth', order: 'round-robin' }, {}, { limit_mbps: 20 })[1], (17 * 1472 * 8) / 10_000, 3);
  });

  test('deficit round robin shares bytes by weight, whatever the sizes', () => {
    const [a, b] = shares({ policy: 'drr' }, { weight: 3 }, { reply_bytes: 715 });
    near((a * 1514) / 1472 / ((b * 757) / 715), 3);
  });
});

describe('a mix', () => {
  test.each(['udp', 'tcp'])('imix over %s has a mean payload of 315.8 bytes, and delivers its load', (transport) => {
    const { total, windowUs } = run({
      system: { protocol: 'upstream' },
      traffic: { packet_mix: 'imix', load_mbps: 50, transport },
    });
    near(total.throughputMbps, 50);
    near((total.throughputMbps * windowUs) / 8 / total.deliveredPackets, (7 * 18 + 4 * 548 + 1472) / 12, 0.5);
  });

  test('each size takes its own time on the wire', () => {
    const { total, txWirePct } = run({
      hardware: slowLink,
      traffic: { packet_mix: { 34: 1, 834: 1 }, load_mbps: 43.4 },
    });
    near(total.throughputMbps, 43.4);
    near(txWirePct, 50);
  });

  test('a cost for each byte follows the sizes', () => {
    const cycles = (client_copy_kib_cycles) =>
      run({
        costs: { client_copy_kib_cycles },
        traffic: { packet_mix: { 256: 3, 1280: 1 }, load_mbps: 4, generators: 1 },
      }).cyclesPerPacket;
    near(cycles(2000) - cycles(0), 1000, 3);
  });

  test("a variant's mix replaces the spec's, and a client's size wins over both", () => {
    const { clients } = pointOf({
      system: { clients: { A: {}, B: { packet_bytes: 9 } } },
      traffic: { packet_mix: { 10: 1 } },
      variants: { v: { 'traffic.packet_mix': { 30: 3, 20: 1 } } },
    }).system;
    expect(clients.map(({ packetMix, packetBytes }) => [packetMix, packetBytes])).toEqual([
      [
        [
          [20, 0.25],
          [30, 0.75],
        ],
        27.5,
      ],
      [undefined, 9],
    ]);
  });
});

describe('neighbours', () => {
  const beside = (others) => run({ system: { others }, traffic: { load_mbps: 10 } }, 100);

  test('worst response times are those of response-time analysis', () => {
    // R = C + Σ ⌈R / T⌉ C over those above: 200; 500 + 200; and 1100 + 3 × 200 + 2 × 500.
    const { others, components } = beside({
      fast: { priority: 200, work_us: 200, every_us: 1000 },
      middle: { priority: 190, work_us: 500, every_us: 2000 },
      slow: { priority: 180, work_us: 1100, every_us: 4000, budget_us: 20_000 },
    });
    [200, 700, 2700].forEach((us, i) => near(others[i].maxUs, us, 3));
    expect(others.map(({ missedPeriods }) => missedPeriods)).toEqual([0, 0, 0]);
    near(components.find(({ name }) => name === 'middle').cpuPct, 0.98 * 25, 2);
  });

  test('a job that blocks it for 2.5 of every 10 periods makes it miss two', () => {
    const [, loop] = beside({
      hog: { priority: 200, work_us: 2500, every_us: 10_000 },
      loop: { priority: 190, work_us: 100, every_us: 1000 },
    }).others;
    near(loop.missedPeriods / loop.periods, 0.2);
    near(loop.maxUs, 2600);
    near(loop.medianUs, 100, 3);
  });

  test('one that never runs misses every period, and has waited all along', () => {
    const { others, windowUs } = beside({
      hog: { priority: 50, work_us: 1000, every_us: 1000 },
      loop: { priority: 40, work_us: 10, every_us: 1000 },
    });
    expect(others[1]).toMatchObject({ missedPeriods: others[1].periods, medianUs: null });
    expect(others[1].maxUs).toBeGreaterThan(windowUs);
  });

  test('its budget throttles it like any PD', () => {
    // 100 µs, a sleep until 400, and the other 50.
    near(
      beside({ loop: { priority: 200, work_us: 150, every_us: 2000, budget_us: 100, period_us: 400 } }).others[0]
        .medianUs,
      450,
      3,
    );
  });
});
