// The defaults, as docs/spec.md gives them.
import { expect, test } from 'vitest';
import { componentsOf } from '../../dist/spec/components.js';
import { pointOf, specOf } from '../support.js';

const scheduling = (system) =>
  Object.fromEntries(
    componentsOf(pointOf({ system }).system).map(({ name, scheduling: { core, priority, budgetUs, periodUs } }) => [
      name,
      `${core} ${priority} ${budgetUs}/${periodUs}`,
    ]),
  );

test('components', () => {
  expect(
    scheduling({ kernel: 'smp', 'driver.core': 2, tx_driver: {}, 'clients.A': { core: 1, tx_copier: {} } }),
  ).toEqual({
    driver: '2 101 100/400',
    tx_driver: '2 102 100/400',
    rx_mux: '0 99 1000/1000',
    tx_mux: '0 100 20000/20000',
    A: '1 97 20000/20000',
    'A.copier': '1 98 20000/20000',
    'A.tx_copier': '1 100 20000/20000',
    timer: '2 101 1000/1000',
    arp: '2 98 20000/20000',
  });
  expect(
    scheduling({
      protocol: 'upstream',
      'driver.budget_us': 50,
      'clients.A.budget_us': 70,
      'others.x': { work_us: 1, every_us: 10 },
    }),
  ).toMatchObject({
    driver: '0 101 50/400',
    timer: '0 102 1000/1000',
    A: '0 97 70/70',
    x: '0 0 1000/1000',
  });
});

test('traffic, queues and length', () => {
  const { system, ...point } = pointOf({
    system: {
      'tx_mux.policy': 'bandwidth',
      'driver.queues.rx_free': 256,
      clients: { A: {}, B: { arrivals: 'bursts' } },
    },
  });
  expect(point).toMatchObject({
    seed: 1,
    samples: 200_000,
    precision: { pct: 0.3, leastSamples: 2000 },
    broadcastPps: 0,
  });
  expect(system.driver.queues).toEqual({ rxUsed: 256, rxFree: 256, txUsed: 1024 });
  expect(system.txMux.windowUs).toBe(10_000);
  expect(system.clients).toMatchObject([
    {
      loadMbps: 100,
      packetBytes: 1472,
      generators: 4,
      arrivals: 'paced',
      queues: { rxUsed: 512, rxFree: 256, clientRx: 512, txUsed: 512, txFree: 512 },
    },
    { burstPackets: 32 },
  ]);
  const tcp = pointOf({ system: { protocol: 'upstream', tcp: 'tuned' }, 'traffic.transport': 'tcp' }).system;
  expect(tcp.clients[0].packetBytes).toBe(1460);
  expect(tcp.rxMux.budgetUs).toBe(20_000);
});

test("Linux's clients keep away from core 0", () => {
  expect(
    pointOf({ system: { stack: 'linux', cores: 3, 'clients.C.count': 3 } }).system.clients.map(
      ({ name, core }) => name + core,
    ),
  ).toEqual(['C11', 'C22', 'C31']);
});

test.each([
  [{ 'traffic.packet_bytes': 1444 }, false],
  [{ 'traffic.packet_bytes': 1443 }, true],
  [{ 'hardware.clock_mhz': 1224 }, false],
  [{ 'hardware.clock_mhz': 1225 }, true],
  [{ 'system.protocol': 'upstream' }, true],
])('%j is extrapolation on the default platform: %s', (spec, marked) => {
  expect(specOf(spec).cases[0].extrapolation !== null).toBe(marked);
});
