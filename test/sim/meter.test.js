import { mean, sampleStandardDeviation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { pointOf, simulate } from '../support.js';

const run = (spec, ...set) => simulate(pointOf(spec, ...set));

test("a saturated core reads the platform's 98%, of which its parts and its components are shares", () => {
  const { cpuPct, cores, components, cyclesPerPacket, total, windowUs } = run({
    'system.clients.A.work': 50,
    traffic: { load_mbps: 900, samples: 3000 },
  });
  for (const pct of [
    cpuPct,
    cores[0].userPct + cores[0].kernelPct,
    components.reduce((sum, each) => sum + each.cpuPct, 0),
  ])
    expect(pct).toBeCloseTo(98, 3);
  expect(cyclesPerPacket * total.deliveredPackets).toBeCloseTo(1200 * windowUs, -1);
});

test('loss is the share of the load that is not delivered, and the total pools the clients', () => {
  const { clients, total } = run({
    'hardware.nic.link_mbps': 100,
    'system.clients': { A: { load_mbps: 90 }, B: { load_mbps: 60, arrivals: 'poisson' } },
    'traffic.samples': 3000,
  });
  expect(total.requestedMbps).toBe(150);
  expect(Math.round(total.sentMbps / 5)).toBe(30);
  expect(total.throughputMbps.toFixed(1)).toBe('95.7');
  expect(total.lossPct).toBeCloseTo(100 * (1 - 95.7 / total.sentMbps), 0);
  expect(total.rtt.maxUs).toBe(Math.max(...clients.map(({ rtt }) => rtt.maxUs)));
});

test("an RTT's figures are its own quantiles, and its wire time is two frames'", () => {
  const { rtt, latency } = run({ traffic: { load_mbps: 300, arrivals: 'poisson', samples: 5000 } }).total;
  expect(rtt.medianUs).toEqual(rtt.percentilesUs[2]);
  expect(rtt.p99Us).toEqual(rtt.percentilesUs[6]);
  expect(rtt.partsUs.wire).toBeCloseTo((2 * 1538 * 8) / 1000, 0);
  expect(latency.medianUs).toBeLessThan(latency.p99Us);
  expect(latency.p99Us).toBeLessThan(latency.p999Us);
});

test('a fixed number of samples is taken from each client, over at least 20 ms and after 40 of warm-up', () => {
  const few = run({ traffic: { load_mbps: 900, samples: 1 } });
  expect(Math.round(few.windowUs / 1000)).toBe(21);
  expect(few.warmUpUs).toBeGreaterThan(39_000);
  expect(few.converged).toBe(null);
  const { clients } = run({ 'system.clients': { A: { load_mbps: 20 }, B: {} }, 'traffic.samples': 500 });
  expect(Math.floor(clients[0].deliveredPackets / 10)).toBe(50);
});

test('a precision is met with at least 2,000 samples', () => {
  const { intervals, total, converged } = run({ traffic: { load_mbps: 20, precision_pct: 5 } });
  expect(converged).toBe(true);
  expect(total.deliveredPackets).toBeGreaterThanOrEqual(2000);
  expect(total.deliveredPackets).toBeLessThan(6000);
  expect(intervals.cpuPct).toBeLessThanOrEqual(5);
  const [own] = run({ traffic: { load_mbps: 300, precision_pct: 0.2 } }).intervals.clients;
  expect(own.throughputPct).toBeLessThanOrEqual(0.2);
  expect(own.medianPct).toBeLessThanOrEqual(1);
  expect(own.p99Pct).toBeLessThanOrEqual(1.6);
});

test('a dead client is waited for one second, and loses all', () => {
  const { windowUs, total } = run({
    'system.clients.A.fault': 'rx-used-tail',
    traffic: { load_mbps: 900, samples: 5000 },
  });
  expect(Math.round(windowUs / 1e4)).toBe(100);
  expect(total.lossPct).toBe(100);
  expect(total.rtt).toBe(null);
});

test("the intervals of the RTT's quantiles are about as wide as other seeds show them to be", () => {
  const runs = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) =>
    run({ seed, traffic: { load_mbps: 200, arrivals: 'poisson', precision_pct: 2 } }),
  );
  for (const name of ['median', 'p99']) {
    const values = runs.map(({ total }) => total.rtt[`${name}Us`]);
    const ratio =
      mean(runs.map(({ intervals }) => intervals.clients[0][`${name}Pct`])) /
      ((200 * sampleStandardDeviation(values)) / mean(values));
    expect(ratio, `${name}: ${ratio}`).toBeGreaterThan(1 / 3);
    expect(ratio, `${name}: ${ratio}`).toBeLessThan(3);
  }
});

test('a client that loses nearly all that it is sent ends the point once it has its least samples', () => {
  const point = pointOf({ 'system.clients.A.work_cycles': 200_000, traffic: { load_mbps: 900, precision_pct: 0.001 } });
  const { converged, total } = simulate({ ...point, samples: 20_000 });
  expect(converged).toBe(false);
  expect(total.deliveredPackets).toBeGreaterThan(2000);
  expect(total.deliveredPackets).toBeLessThan(10_000);
});

test("under TCP too, a lone message's RTT has the test bed's delay as one of its parts", () => {
  const hardware = { 'testbed.delay_us': 1000, 'testbed.moderation_us': 0 };
  const { rtt } = run({
    hardware,
    'system.protocol': 'upstream',
    traffic: { transport: 'tcp', packet_bytes: 1000, load_mbps: 1, generators: 1, samples: 200 },
  }).total;
  expect(Math.abs(rtt.partsUs.testbed - 1000)).toBeLessThan(50);
});

test("the wire's use, the cores' parts and the components' cycles all follow from one window", () => {
  const { txWirePct, cores, components, queues, windowUs, total, cpuPct } = run({
    system: { kernel: 'smp', 'driver.core': 1 },
    traffic: { load_mbps: 500, samples: 3000 },
  });
  // A frame takes 1,538 bytes of the wire for 1,472 of payload.
  expect(txWirePct).toBeCloseTo((total.throughputMbps * 1538) / 14_720, 0);
  expect(cores.map(({ core }) => core)).toEqual([0, 1]);
  for (const core of cores) {
    expect(core.userPct + core.kernelPct + core.lockWaitPct).toBeCloseTo(core.cpuPct);
    expect(core.lockWaitPct).toBeGreaterThan(0);
    expect(core.cpuPct / 0.98 + core.idlePct).toBeCloseTo(100, 0);
  }
  expect(cores[0].cpuPct + cores[1].cpuPct).toBeCloseTo(cpuPct);
  for (const each of components) expect((98 * each.cycles) / (1200 * windowUs)).toBeCloseTo(each.cpuPct);
  expect(components.find(({ name }) => name === 'A').packets / total.deliveredPackets).toBeCloseTo(1, 1);
  for (const { meanLength, maxLength } of queues) expect(meanLength).toBeLessThanOrEqual(maxLength);
});

test("an RTT's least, mean, deviation and greatest are in µs, and its parts add up to the mean, also with drops", () => {
  for (const spec of [{ 'traffic.arrivals': 'poisson' }, { 'system.clients.A.work': 50, 'traffic.load_mbps': 900 }]) {
    const { minUs, meanUs, maxUs, stddevUs, percentilesUs, partsUs } = run(spec, 'traffic.samples=3000').total.rtt;
    expect(Object.values(partsUs).reduce((a, b) => a + b)).toBeCloseTo(meanUs);
    const rising = [partsUs.wire, minUs, ...percentilesUs, maxUs, 20 * meanUs];
    expect(rising).toEqual(rising.toSorted((a, b) => a - b));
    expect(stddevUs).toBeGreaterThan(1);
    expect(stddevUs).toBeLessThan((maxUs - minUs) / 2);
  }
});

test('an idle client has no loss and no RTT, and drops are counted where they happen', () => {
  const { clients } = run({
    'hardware.nic.link_mbps': 100,
    'system.clients': { A: { load_mbps: 200 }, B: { app: 'idle' } },
    'traffic.samples': 2000,
  });
  expect(clients[1]).toMatchObject({ lossPct: null, rtt: null, latency: null, drops: {} });
  const [{ drops, deliveredPackets, lossPct }] = clients;
  expect(drops).toEqual({ switch: Math.round((deliveredPackets * lossPct) / (100 - lossPct)) });
});

test('a fixed number of samples starts again where a queue filled too slowly for the warm-up to see', () => {
  const system = { 'tx_mux.policy': 'bandwidth', 'clients.A.limit_mbps': 300 };
  const { total, settled } = run({ system, traffic: { load_mbps: 297, samples: 20_000 } });
  expect(settled).toBe(true);
  expect(total.lossPct).toBeGreaterThan(0.5);
});
