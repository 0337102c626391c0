// The rules that lead from counters to a cause, each just on either side of where it applies.
import { expect, test } from 'vitest';
import { diagnose } from '../../dist/analysis/explain/diagnose.js';
import { pointOf } from '../support.js';

/** A and B on one core, of which A loses a tenth in the NIC unless told otherwise. Queues are `[mean, most, capacity]`. */
function found({ spec, A, B, queues, components = {}, idlePct = 50, ...rest }) {
  const client = (name, more) => ({
    name,
    requestedMbps: 100,
    throughputMbps: 100,
    deliveredPackets: 10_000,
    lossPct: 0,
    rtt: null,
    drops: {},
    ...more,
  });
  const all = {
    driver_rx_free: [0, 0, 512],
    nic_rx: [0, 0, 256],
    'A.client_rx_free': [9, 9],
    'A.tx_free': [9, 9],
    'A.backlog': [0, 0],
    ...queues,
  };
  const measurement = {
    ...{
      settled: true,
      txWirePct: 20,
      total: { lossPct: 5 },
      cores: [
        { core: 0, idlePct },
        { core: 1, idlePct: 0 },
      ],
    },
    clients: [client('A', { lossPct: 10, drops: { nic_rx: 1000 }, ...A }), client('B', B)],
    queues: Object.entries(all).map(([name, [meanLength, maxLength, capacity = 512]]) => ({
      name,
      meanLength,
      maxLength,
      capacity,
    })),
    components: ['driver', 'A', 'B', 'A.copier', 'tx_driver', 'loop'].map((name) => ({
      name,
      core: 0,
      cycles: name === 'A' ? 9 : 1,
      throttledPct: 0,
      ...components[name],
    })),
    ...rest,
  };
  return diagnose(pointOf({ 'system.clients': { A: {}, B: {} }, ...spec }), measurement);
}
const causeOf = (counters) => {
  const { bottleneck, reason } = found(counters).find(({ client }) => client === 'A');
  return `${bottleneck}: ${reason}`;
};

const NO_BUFFER = /^rx-buffers: The NIC has no free Rx buffer when A's packets arrive.$/;
const lost = (drops, more) => ({ A: { drops }, ...more });
const dead = (more, drops = {}) => ({ A: { deliveredPackets: 0, drops }, ...more });
const HOG = { 'B.rx_used': [257] };
const loop = (cpuPct, more) => ({
  spec: { 'system.others.loop': { work_us: 100, every_us: 5000, priority: 200, ...more } },
  components: { loop: { cpuPct } },
});
const limited = (throughputMbps, waiting) => ({
  spec: { 'system.tx_mux.policy': 'bandwidth', 'system.clients': { A: { limit_mbps: 100 }, B: {} } },
  ...{ A: { throughputMbps }, queues: { 'A.tx_used': [waiting] } },
});
const throttled = (throttledPct, queues, name = 'driver', spec) => ({
  components: { [name]: { throttledPct } },
  queues,
  spec,
});
const tcp = (throughputMbps, more, settings = 'stock') => ({
  spec: { 'system.protocol': 'upstream', 'traffic.transport': 'tcp', 'system.tcp': settings },
  ...{ A: { throughputMbps, drops: {}, rtt: { partsUs: { tcp: 5 } } }, ...more },
});
const linux = (linux, idlePct) => ({ spec: { 'system.stack': 'linux', 'system.linux': linux }, idlePct });
const REPLIES = { traffic: { packet_bytes: 100 }, 'system.clients': { A: { reply_bytes: 300 }, B: {} } };

test.each([
  [{}, NO_BUFFER],
  [lost({ nic_rx: 1 }), /^none: .*all of its load is delivered/],
  [lost({ rx_used: 1, socket: 1 }), NO_BUFFER],
  [lost({ refused: 5 }), /^none: .*spoils some of its own/],
  [lost({}, { settled: false }), /^cpu: A falls behind: core 0 is 50% busy, and A takes the most/],
  [{ A: { requestedMbps: 0 } }, /^none: A is idle/],

  [lost({ switch: 2, nic_rx: 19 }), /^wire: More is offered/],
  [lost({ switch: 2, nic_rx: 21 }), NO_BUFFER],
  [
    lost({ switch: 2 }, { spec: { traffic: { arrivals: 'poisson', load_mbps: 470 } } }),
    /^switch: The load takes only 98.2% of the wire/,
  ],
  [lost({ switch: 2 }, { spec: { traffic: { arrivals: 'poisson', load_mbps: 480 } } }), /^wire: More is offered/],
  [{ txWirePct: 99.9, queues: { nic_tx: [101], ...HOG } }, /^wire: The wire out of the board is 99.9% busy.$/],
  [{ txWirePct: 99.7, queues: { nic_tx: [101] } }, NO_BUFFER],
  [{ txWirePct: 99.9, queues: { nic_tx: [99] } }, NO_BUFFER],
  [{ txWirePct: 96, queues: { nic_tx: [101] }, A: { requestedMbps: null } }, /^wire/],
  [{ txWirePct: 99.9, spec: REPLIES }, /^wire: .*replies are 3 times the size/],
  [{ txWirePct: 99.7, spec: REPLIES }, NO_BUFFER],

  [{ idlePct: 1.9 }, /^cpu: The CPU limits A: core 0 is 98.1% busy/],
  [{ idlePct: 2.1 }, NO_BUFFER],
  [{ components: { 'A.copier': { core: 1 } } }, /^cpu: The CPU limits A: core 1 is 100% busy, and A.copier takes/],
  [{ components: { B: { core: 1 } } }, NO_BUFFER],
  [linux('thesis', 5.9), /^cpu: .*Linux stops a real-time task/],
  [linux('thesis', 6.1), NO_BUFFER],
  [linux('stock', 5.9), NO_BUFFER],
  [throttled(21, {}, 'A.copier'), /^cpu: A.copier runs out of CPU budget/],
  [throttled(19, {}, 'A.copier'), NO_BUFFER],

  // With 100 µs in 400, a driver that always has work is throttled for 75% of the time, and four fifths of that is 60%.
  [
    throttled(61, { nic_rx: [65, 99, 256] }),
    /^driver-budget: The driver's budget of 100 µs in every 400 is too small: it is throttled 61%/,
  ],
  [throttled(59, { nic_rx: [65, 99, 256] }), NO_BUFFER],
  [throttled(61, { nic_rx: [63, 255, 256], driver_tx_used: [127] }), NO_BUFFER],
  [throttled(61, { nic_rx: [1, 256, 256] }), /^driver-budget/],
  [throttled(61, { driver_tx_used: [129] }), /^driver-budget/],
  [
    throttled(61, { driver_tx_used: [129] }, 'tx_driver', { 'system.tx_driver': { budget_us: 50, period_us: 100 } }),
    /budget of 50 µs in every 100/,
  ],
  [throttled(0, { driver_tx_used: [129] }, 'driver', { 'system.driver.budget_us': 400 }), NO_BUFFER],

  [loop(10), /^neighbour: loop takes 10% of core 0, 100 µs at a time, and at priority 200 it keeps/],
  [loop(9), NO_BUFFER],
  [loop(9, { work_us: 1000 }), /^neighbour/],
  [loop(90, { priority: 96 }), NO_BUFFER],
  [dead(loop(50)), /^neighbour/],
  [dead(loop(49)), /^stalled/],

  [limited(95, 1), /^bandwidth-limit: .*limit of 100 Mb\/s of frames, which is 95 Mb\/s/],
  [limited(94, 1), NO_BUFFER],
  [limited(95, 0.9), NO_BUFFER],

  [{ idlePct: 0, queues: { ...HOG, 'A.rx_used': [63] } }, /^rx-buffers: .* B's RxU holds 257 of the 512 shared/],
  [{ idlePct: 0, queues: { ...HOG, 'A.rx_used': [65] } }, /^cpu: .* B's RxU holds 257/],
  [lost({ tx_free: 9, nic_rx: 8 }, { idlePct: 0, queues: HOG }), /^cpu/],
  [{ idlePct: 0, queues: { 'B.rx_used': [255], 'A.rx_used': [300] } }, /^cpu: [^B]*$/],
  [lost({ copier: 9 }), /^rx-buffers: A's 512 Rx buffers run out/],
  [{ queues: { 'A.client_rx_free': [1, 1, 31], 'A.rx_used': [33] } }, /^rx-buffers: A's 31 Rx buffers run out/],
  [{ queues: { 'A.client_rx_free': [1, 1, 32], 'A.rx_used': [33] } }, NO_BUFFER],
  [{ queues: { 'A.client_rx_free': [1, 1, 31], 'A.rx_used': [31] } }, NO_BUFFER],
  [lost({ rx_used: 9 }, { queues: { 'A.rx_used': [1, 7, 7] } }), /^rx-queue: .*than the 7 that A.rx_used holds/],
  [{ queues: { driver_rx_used: [1, 15, 15] } }, /^rx-queue: .*than the 15 that driver_rx_used/],
  [{ queues: { driver_rx_used: [1, 512, 512] } }, NO_BUFFER],

  [lost({ tx_free: 9, nic_rx: 8 }), /^tx-buffers: A drops replies that it cannot send: it has only 512 Tx buffers/],
  [
    {
      spec: { 'system.clients': { A: { 'queues.tx_used': 4 }, B: {} } },
      queues: { 'A.backlog': [6, 10], 'A.tx_used': [3, 3, 3] },
    },
    /^tx-buffers: .*its TxU holds only 3, and 6 packets/,
  ],
  [{ queues: { 'A.backlog': [4, 10] } }, NO_BUFFER],
  [{ queues: { 'A.backlog': [1, 1] } }, NO_BUFFER],
  [{ queues: { 'A.backlog': [41, 100, 100] } }, /^tx-buffers/],

  [tcp(98), /^tcp-window: .* 4 connections, each with a window of 64,240 bytes, which reopens only/],
  [tcp(98, {}, { window_reopens: 'on-copy', ring_bytes: 5840 }), /^tcp-window: .* window of 5,840 bytes\. /],
  [tcp(99.5), /^none/],
  [tcp(98, { txWirePct: 98.5 }), /^wire/],

  [dead({ txWirePct: 0, queues: { driver_tx_free: [1] } }), /^stalled: .*the Tx mux is stuck/],
  [dead({ txWirePct: 0, idlePct: 0 }), /^stalled: A delivers nothing: core 0 is 100% busy/],
  [
    dead({ queues: { driver_tx_free: [1], ...HOG } }),
    /^stalled: A delivers nothing: B's RxU holds 257 of the 512 shared Rx buffers.$/,
  ],
  [dead({}, { corrupt_on_wire: 7, nic_rx: 2 }), /all corrupt on wire \(7 of them\)/],
  [
    dead({ queues: { 'A.tx_used': [1], 'A.rx_used': [9], 'A.tx_free': [0, 0] } }),
    /1 packets stand in A.tx_used, and no buffer ever comes back to A.tx_free/,
  ],
  [dead({}), /no packet gets through.$/],
])('%j means %s', (counters, cause) => {
  expect(causeOf(counters)).toMatch(cause);
});

test.each([
  ['a stall before any loss', { B: { deliveredPackets: 0 } }, 'BA'],
  ['the greater loss', { B: { lossPct: 20, drops: { nic_rx: 2000 } } }, 'BA'],
  ["a cause of its own before another's backlog", { B: { drops: { tx_free: 9 } }, queues: HOG }, 'BA'],
  ["another's backlog before the wire", { B: { lossPct: 20, drops: { switch: 9 } }, queues: HOG }, 'AB'],
  ['the wire before nothing', { A: { drops: {} }, B: { drops: { switch: 9 } } }, 'BA'],
  ['a client with traffic before an idle one', { A: { requestedMbps: 0 } }, 'BA'],
])('what limits the point is %s', (_, counters, order) => {
  expect(
    found(counters)
      .map(({ client }) => client)
      .join(''),
  ).toBe(order);
});
