import { expect, test } from 'vitest';
import { diagnose } from '../../dist/analysis/explain/diagnose.js';
import { explain } from '../../dist/analysis/explain/explain.js';
import { pointOf, runnerHere, simulate, specOf } from '../support.js';

test('explain names the root cause, and suggests only what helps', async () => {
  const two = (B) => ({ 'system.clients.B': B });
  const cases = {
    idle: ['none', { 'traffic.load_mbps': 100 }],
    full: ['wire', { 'traffic.load_mbps': 1100 }],
    sender: ['wire', { 'system.clients.A.app': 'tx-initiated' }],
    heavy: ['cpu', { 'system.clients.A.work': 100 }],
    'heavy, on a full wire': ['cpu', { 'system.clients.A.work': 30, 'traffic.load_mbps': 2000 }],
    'heavy, with a short queue': ['cpu', { 'system.clients.A': { work: 100, 'queues.rx_used': 32 } }],
    linux: ['cpu', { 'system.stack': 'linux' }],
    'linux, four cores': ['cpu', { system: { stack: 'linux', cores: 4 } }],
    'throttled copier': ['cpu', { 'system.clients.A.copier': { budget_us: 50, period_us: 1000 } }],
    'small budget': ['driver-budget', { 'system.driver.budget_us': 30 }],
    'long period': ['driver-budget', { 'system.driver.period_us': 4000 }],
    'short RxU': ['rx-queue', { 'system.clients.A.queues.rx_used': 8 }],
    'small pool': ['rx-buffers', { 'system.driver.queues.rx_free': 8 }],
    'small client pool': ['rx-buffers', { 'system.protocol': 'upstream', 'system.clients.A.queues.client_rx': 4 }],
    'few Tx buffers': ['tx-buffers', { 'system.clients.A.queues': { tx_used: 4, tx_free: 4 } }],
    'some Tx buffers': ['tx-buffers', { 'system.clients.A.queues': { tx_used: 32, tx_free: 32, rx_used: 32 } }],
    limited: [
      'bandwidth-limit',
      { 'traffic.load_mbps': 300, 'system.tx_mux.policy': 'bandwidth', ...two({ limit_mbps: 100 }) },
    ],
    'fault 11': ['stalled', { 'traffic.load_mbps': 200, ...two({ fault: 11, 'queues.rx_used': 32 }) }],
  };
  const variants = Object.fromEntries(Object.entries(cases).map(([name, [, variant]]) => [name, variant]));
  const spec = specOf({ traffic: { samples: 3000, load_mbps: 900 }, variants });
  const points = Object.fromEntries(
    (await explain(spec, spec.cases, runnerHere())).map((point) => [point.variant, point]),
  );
  expect(Object.values(points).map(({ variant, bottleneck }) => [variant, bottleneck])).toEqual(
    Object.entries(cases).map(([name, [bottleneck]]) => [name, bottleneck]),
  );
  expect(points.limited.clients[0]).toMatchObject({
    client: 'A',
    bottleneck: 'rx-buffers',
    reason: expect.stringContaining('B.rx_used'),
  });
  expect(
    ['small budget', 'limited', 'fault 11', 'sender'].map((name) => Object.keys(points[name].suggestion?.set ?? {})),
  ).toEqual([['system.driver.budget_us'], ['system.clients.B.queues.rx_used'], ['system.clients.B.tx_copier'], []]);
});

test.each([
  ['tx-bad-metadata', /spoils its own packets/],

  ['rx-free-head', /511 of A's packets stand in A.rx_used/],
])('a client that stalls by %s is told where', (fault, reason) => {
  const point = pointOf({ 'system.clients.A.fault': fault, traffic: { load_mbps: 200, samples: 3000 } });
  expect(diagnose(point, simulate(point))).toMatchObject([
    { bottleneck: 'stalled', reason: expect.stringMatching(reason) },
  ]);
});
