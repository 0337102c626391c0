// Systems that are made to have one thing wrong, what `explain` finds in each, and what it would change.
import { expect, test } from 'vitest';
import { diagnose } from '../../dist/analysis/explain/diagnose.js';
import { explain } from '../../dist/analysis/explain/explain.js';
import { pointOf, runnerHere, simulate, specOf } from '../support.js';

const SHORT = 'traffic.samples=2000';
const at = (load_mbps, system = {}, more = {}) => ({ system, 'traffic.load_mbps': load_mbps, ...more });
const upstream = (load, system, more) =>
  at(load, { protocol: 'upstream', ...system }, { platform: 'maaxboard', ...more });
const through = (stage, out = {}) => ({
  nics: { a: {}, b: out },
  forwarders: { stage },
  flows: { A: { from: 'a', via: ['stage'], to: 'b' } },
});
const loop = { work_us: 2500, every_us: 3000, priority: 200 };

test.each([
  ['none', { kind: 'served' }, at(100)],
  ['none', { kind: 'served' }, upstream(100, through({ filter_pct: 100 }))],
  ['none', { kind: 'spoilt' }, at(100, { 'clients.A.fault': 'tx-write-after-send' })],
  ['wire', { kind: 'wire-in' }, at(1100)],
  ['wire', { kind: 'wire-out' }, upstream(300, through({}, { link_mbps: 100 }))],
  ['wire', { kind: 'wire-out' }, at(null, { 'clients.A.app': 'tx-initiated' })],
  ['cpu', { kind: 'saturated', load: { top: 'A' } }, at(500, { 'clients.A.work': 100 })],
  [
    'cpu',
    { kind: 'saturated', load: { core: 1, top: 'stage' } },
    upstream(500, { kernel: 'smp', ...through({ core: 1, work_cycles: 50_000 }) }),
  ],
  [
    'cpu',
    { kind: 'throttled', pd: { name: 'stage' } },
    upstream(500, through({ work_cycles: 10_000, budget_us: 100, period_us: 1000 })),
  ],
  ['cpu', { kind: 'saturated' }, at(900, { stack: 'linux', linux: 'stock', 'clients.A.work': 50 })],
  ['driver-budget', { kind: 'throttled', pd: { name: 'driver' } }, at(900, { 'driver.budget_us': 30 })],
  ['neighbour', { kind: 'pre-empted', by: { name: 'loop' } }, at(900, { others: { loop } })],
  ['bandwidth-limit', { limitMbps: 100 }, at(500, { 'tx_mux.policy': 'bandwidth', 'clients.A.limit_mbps': 100 })],
  [
    'tx-buffers',
    { link: { free: { name: 'A.tx_free' } } },
    at(900, { 'clients.A.queues': { tx_free: 4, tx_used: 4 } }),
  ],
  ['rx-buffers', { link: { free: { name: 'A.client_rx_free' } } }, upstream(800, { 'clients.A.queues.client_rx': 2 })],
  ['rx-queue', { queue: 'A.rx_used', capacity: 3 }, at(800, { 'clients.A.queues.rx_used': 4 })],
  ['rx-queue', { queue: 'stage.from_a.rx_mux_used', capacity: 2 }, upstream(900, through({ queue: 2 }))],
  ['rx-queue', { capacity: 2 }, upstream(900, through({ queue: 2, filter_pct: 100 }))],
  ['stalled', { kind: 'stuck', queue: 'A.tx_used' }, at(100, { 'clients.A.fault': 'tx-no-signal' })],
])('%s, as %j', (bottleneck, cause, spec) => {
  const point = pointOf(spec, SHORT);
  expect(
    diagnose(point, simulate(point)).map((each) => ({ bottleneck: each.bottleneck, cause: each.cause })),
  ).toMatchObject([{ bottleneck, cause }]);
});

test('drops are weighed against what was delivered and what was filtered', () => {
  const point = pointOf(upstream(100, through({ filter_pct: 10 })), SHORT);
  const measurement = simulate(point);
  const traffic = { deliveredPackets: 20, filteredPct: 60, drops: { switch: 16, nic_rx: 4 } };
  const [{ journey }] = diagnose(point, { ...measurement, clients: [{ ...measurement.clients[0], ...traffic }] });
  expect(journey.lostPct((place) => place === 'nic_rx')).toBeCloseTo(5, 9);
});

test('a flow that delivers nothing has stalled, though a part of it was filtered on the way', () => {
  const point = pointOf(upstream(100, through({ filter_pct: 10 })), SHORT);
  const measurement = simulate(point);
  const clients = [{ ...measurement.clients[0], deliveredPackets: 0 }];
  expect([measurement, { ...measurement, clients }].map((each) => diagnose(point, each)[0].bottleneck)).toEqual([
    'none',
    'stalled',
  ]);
});

test.each([
  [{ kind: 'restarted', client: 'A', downPct: 40 }, 900, upstream(300)],
  [
    { kind: 'restarted', client: 'A', downPct: 40 },
    900,
    upstream(100, { vswitch: {}, clients: { B: { sends_to: 'A' }, A: { load_mbps: 0 } } }),
  ],
  [{ kind: 'saturated' }, 1, upstream(900, { 'clients.A.work_cycles': 10_000 })],
])('a restart is the cause only where it accounts for the loss: %j', (cause, downMs, spec) => {
  const events = { reboot: { at_ms: 300, restart: 'A', down_ms: downMs } };
  const point = pointOf({ ...spec, events, 'traffic.duration_ms': 500 });
  expect(diagnose(point, simulate(point))[0].cause).toMatchObject(cause);
});

test.each([
  [
    { 'system.forwarders.stage.budget_us': 1000 },
    upstream(500, through({ work_cycles: 10_000, budget_us: 100, period_us: 1000 })),
  ],
  [{ 'system.forwarders.stage.queue': 128 }, upstream(900, through({ queue: 2 }))],
  [{ 'system.clients.A.limit_mbps': 525 }, at(500, { 'tx_mux.policy': 'bandwidth', 'clients.A.limit_mbps': 100 })],
  [{ 'system.others.loop.priority': 96 }, at(900, { others: { loop } })],
  [{ 'system.clients.A.fault': 'none' }, upstream(100, { 'clients.A.fault': 'tx-used-head' })],
  [{ 'system.tcp': 'tuned' }, at(800, { protocol: 'upstream' }, { platform: 'odroidc4', 'traffic.transport': 'tcp' })],
])('the advice is %j', async (set, content) => {
  const spec = specOf(content, content['traffic.transport'] ? 'traffic.samples=5000' : SHORT);
  expect((await explain(spec, spec.cases, runnerHere()))[0].suggestion.set).toEqual(set);
});

test('a small client beside a big one is short of Rx buffers, and not of the wire', async () => {
  const spec = specOf({
    'hardware.nic.link_mbps': 100,
    system: {
      'driver.queues.tx_used': 16,
      'tx_mux.policy': 'drr',
      clients: { big: { reply_bytes: 1472 }, small: { reply_bytes: 300 } },
    },
    traffic: { packet_bytes: 100, load_mbps: 10, samples: 2000 },
  });
  const [{ clients, suggestion }] = await explain(spec, spec.cases, runnerHere());
  expect(clients.map(({ bottleneck }) => bottleneck)).toEqual(['wire', 'rx-buffers']);
  expect(Object.keys(suggestion.set)).toEqual([expect.stringMatching(/queues\.rx_used$/)]);
  expect(suggestion.after.clients[1].loss_pct).toBeLessThan(1);
});
