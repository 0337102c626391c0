import { describe, expect, test } from 'vitest';
import { AddressTable } from '../../dist/sim/sddf/arp.js';
import { POLICIES } from '../../dist/sim/sddf/policies/index.js';
import { TxClient } from '../../dist/sim/sddf/policies/policy.js';
import { simulate } from '../../dist/sim/simulate.js';
import { pointOf } from '../support.js';

const run = (system, traffic, more = {}) =>
  simulate(pointOf({ system, traffic: { samples: 10_000, ...traffic }, ...more }));
const component = ({ components }, name) => components.find((each) => each.name === name);

test.each([1472, 1000])('the wire carries %d-byte payloads at their share of a gigabit', (bytes) => {
  const { total } = run(
    {},
    { load_mbps: 1000, packet_bytes: bytes },
    { costs: { client_rx_cycles: 0, client_tx_cycles: 0, driver_tx_cycles: 100 } },
  );
  expect(total.throughputMbps / ((1000 * bytes) / (bytes + 66))).toBeCloseTo(1, 2);
  expect(Object.keys(total.drops)).toEqual(['switch']);
});

test("the RTT steps up and goes flat with the driver's budget, and not without", () => {
  const rtts = (driver) => [200, 650, 750].map((load_mbps) => run({ driver }, { load_mbps }).total.rtt.medianUs);
  const [low, high, higher] = rtts({});
  expect(high - low).toBeGreaterThan(350);
  expect(Math.abs(higher / high - 1)).toBeLessThan(0.1);
  const free = rtts({ budget_us: 400 });
  expect(Math.max(...free) - free[0]).toBeLessThan(100);
});

test('a cost for each packet adds exactly that to the cycles per packet', () => {
  const cycles = (client_rx_cycles) =>
    run({}, { load_mbps: 10, generators: 1, samples: 2000 }, { costs: { client_rx_cycles } }).cyclesPerPacket;
  expect(Math.abs(cycles(3000) - cycles(2000) - 1000)).toBeLessThan(30);
});

describe('steady state', () => {
  test('a point that settles at once has a short warm-up', () => {
    expect(run({}, { load_mbps: 300 }).warmUpUs).toBeLessThan(150_000);
  });

  test('a client just above its limit is measured only once its queues are full', () => {
    const { total, warmUpUs } = run(
      { 'tx_mux.policy': 'bandwidth', 'clients.A': { limit_mbps: 100, 'queues.rx_used': 32 } },
      { load_mbps: 100 },
    );
    expect(total.throughputMbps).toBeCloseTo(97.6, 0);
    expect(warmUpUs).toBeGreaterThan(4e6);
    // By Little's law, the packets waiting are its two pools and its RxU.
    expect(Math.abs((total.rtt.meanUs * total.throughputMbps) / (8 * 1472) / (511 + 511 + 31) - 1)).toBeLessThan(0.05);
  });

  test('a system that delivers nothing ends after a second, with no RTT', () => {
    const { total, windowUs, cyclesPerPacket } = run({ 'clients.A.fault': 11 }, { samples: 1e7 });
    expect(total.throughputMbps).toBe(0);
    expect(total.rtt).toBe(null);
    expect(total.lossPct).toBe(100);
    expect(cyclesPerPacket).toBe(null);
    expect(windowUs).toBeLessThan(1.1e6);
  });
});

describe('Tx policies', () => {
  const order = (name, backlogs) => {
    const clients = backlogs.map(
      (length) =>
        new TxClient({
          length,
          get empty() {
            return this.length === 0;
          },
        }),
    );
    const policy = new POLICIES[name]();
    let served = '';
    for (let client; (client = policy.next(clients)); client.used.length--) {
      served += 'ABC'[clients.indexOf(client)];
      if (served.length === 3) clients[0].used.length++;
    }
    return served;
  };

  test.each([
    ['simple', 'AABBBCA'],
    ['round-robin', 'ABCABAB'],
    ['priority', 'AABABBC'],
  ])('%s serves backlogs of 2, 3 and 1, and a late packet of A, as %s', (name, expected) => {
    expect(order(name, [2, 3, 1])).toBe(expected);
  });

  test.each(['simple', 'round-robin', 'priority'])('the bandwidth limit combines with the %s order', (name) => {
    const clients = { A: {}, B: { limit_mbps: 50, 'queues.rx_used': 32 } };
    const [a, b] = run({ tx_mux: { policy: 'bandwidth', order: name }, clients }, { load_mbps: 200 }).clients;
    expect(a.throughputMbps).toBeCloseTo(200, -0.5);
    // 62,500 bytes in 10 ms is 42 frames, rounded up.
    expect(b.throughputMbps).toBeCloseTo((42 * 1472 * 8) / 1e4, 0);
  });
});

describe('ARP', () => {
  test('a client may register one address, and change or remove only its own', () => {
    const table = new AddressTable();
    expect(table.register(0, 10)).toBe(true);
    expect(table.register(0, 11)).toBe(false);
    expect(table.register(1, 10)).toBe(false);
    expect(table.register(1, 11)).toBe(true);
    expect(table.change(0, 10, 11)).toBe(false);
    expect(table.change(0, 11, 12)).toBe(false);
    expect(table.change(0, 10, 12)).toBe(true);
    expect(table.remove(0, 11)).toBe(false);
    expect(table.remove(1, 11)).toBe(true);
    expect([10, 11, 12].filter((address) => table.has(address))).toEqual([12]);
  });

  test.each([
    ['keep', 1],
    ['change', 0.5],
    ['remove', 0],
  ])('a client that will %s its address has a share of %d of the requests answered', (address, share) => {
    const measurement = run({ 'clients.A.address': address }, { broadcast_pps: 2000, samples: 40_000 });
    const replies = component(measurement, 'tx_mux').packets - measurement.total.deliveredPackets;
    expect(component(measurement, 'arp').packets / (measurement.windowUs / 1e6)).toBeCloseTo(2000, -1);
    expect(replies / component(measurement, 'arp').packets).toBeCloseTo(share, 1);
  });
});

describe("today's sDDF", () => {
  test('gives broadcasts to every client, with no ARP component', () => {
    const measurement = run({ protocol: 'upstream', clients: { A: {}, B: {} } }, { broadcast_pps: 2000 });
    expect(component(measurement, 'arp')).toBeUndefined();
    for (const { name, deliveredPackets } of measurement.clients) {
      expect((component(measurement, name).packets - deliveredPackets) / (measurement.windowUs / 1e6)).toBeCloseTo(
        2000,
        -2,
      );
    }
  });

  test('drops in the client where the thesis queues, so the RTT stays short and a neighbour is safe', () => {
    const clients = { A: {}, B: { 'queues.tx_free': 2 } };
    const [a, b] = run({ protocol: 'upstream', clients }, { load_mbps: 300 }).clients;
    expect(a.lossPct).toBe(0);
    expect(Object.keys(b.drops)).toEqual(['tx_free']);
    expect(b.rtt.medianUs).toBeLessThan(1500);
    expect(run({ clients }, { load_mbps: 300 }).clients[0].lossPct).toBeGreaterThan(50);
  });
});

test('Linux levels off under overload, with its Rx ring full on one core and its socket on four', () => {
  const at = (cores, load_mbps) => run({ stack: 'linux', cores }, { load_mbps }).total;
  expect(at(1, 950).throughputMbps / at(1, 750).throughputMbps).toBeCloseTo(1, 1);
  const { nic_rx, socket = 0 } = at(1, 950).drops;
  expect(nic_rx / (nic_rx + socket)).toBeGreaterThan(0.9);
  expect(Object.keys(at(4, 950).drops)).toEqual(['socket']);
});

test.each([500, 550, 600])('Linux on one core delivers all of %d Mb/s, just below saturation', (load_mbps) => {
  expect(run({ stack: 'linux' }, { load_mbps, generators: 10, samples: 30_000 }).total.lossPct).toBe(0);
});
