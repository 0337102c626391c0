import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explain } from '../../dist/analysis/explain/explain.js';
import { round } from '../../dist/results/table.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { all, sddf } from '../sim/systems.js';
import { input, runnerHere, simulate, specOf } from '../support.js';

const explained = async (spec, client) => (await explain(spec, spec.cases, runnerHere(), client))[0];

test('advice states its price: the CPU, and the tail that gets worse', async () => {
  const { suggestion, clients } = await explained(loadSpec(input('two-needs.yaml')));
  expect(suggestion.price).toMatch(/^CPU goes from 1\d\d to 1\d\d%; ctl's p99 RTT rises/);
  expect(clients).toHaveLength(2);
  for (const { rtt_us } of clients) expect(rtt_us.testbed).toBeGreaterThan(0);
});

test('of two remedies that work, the cheaper is given', async () => {
  const spec = specOf({ 'system.driver.budget_us': 400, traffic: { load_mbps: 950, samples: 10_000 } });
  expect((await explained(spec)).suggestion.set).toEqual({ 'system.driver.budget_us': 100 });
});

test("a client that only suffers from a neighbour's backlog is short of Rx buffers, and can be asked about", async () => {
  const spec = specOf({
    'system.clients': { A: { work: 10 }, B: { priority: 95, work: 10 } },
    traffic: { load_mbps: 450, samples: 10_000 },
  });
  expect((await explained(spec)).clients.map(({ bottleneck }) => bottleneck)).toEqual(['rx-buffers', 'cpu']);
  expect(await explained(spec, 'A')).toMatchObject({
    bottleneck: 'rx-buffers',
    clients: [{ client: 'A' }],
    suggestion: { set: { 'system.clients.B.queues.rx_used': 32 } },
  });
});

test('a receive livelock is blamed on the interrupt loop', async () => {
  expect((await explained(loadSpec(input('livelock.yaml')))).reason).toContain(
    'the driver never leaves its interrupt loop',
  );
});

test.each([
  ['tcp-window', { 'system.tcp.window_bytes': 5840, traffic: { transport: 'tcp', generators: 1 } }],
  ['tx-buffers', { 'system.clients.A.queues': { tx_free: 4, tx_used: 4 } }],
])("today's sDDF can be limited by %s", async (bottleneck, more) => {
  const spec = specOf(
    { platform: 'maaxboard', 'system.protocol': 'upstream', ...more },
    'traffic.load_mbps=600',
    'traffic.samples=5000',
  );
  expect(await explained(spec)).toMatchObject({
    bottleneck,
    suggestion: { effect: expect.stringContaining('throughput rises') },
  });
});

test('applying a suggestion with --set gives the figures that it promised', async () => {
  let suggestions = 0;
  const traffic = all({ load_mbps: fc.constantFrom(200, 900), samples: fc.constant(300) });
  const property = fc.asyncProperty(all({ system: sddf(), traffic }), async (content) => {
    const { suggestion } = await explained(specOf(content));
    if (suggestion === null) return;
    suggestions++;
    const flags = Object.entries(suggestion.set).map(([path, value]) => `${path}=${JSON.stringify(value)}`);
    const { cpuPct, clients } = simulate(specOf(content, ...flags).cases[0].point);
    expect(suggestion.after).toMatchObject({
      cpu_pct: round(cpuPct),
      clients: clients.map(({ throughputMbps, rtt }) => ({
        throughput_mbps: round(throughputMbps),
        rtt_p99_us: round(rtt?.p99Us),
      })),
    });
  });
  await fc.assert(property, { seed: 6, numRuns: 12, endOnFailure: true });
  expect(suggestions).toBeGreaterThan(3);
});

test.each([
  ['explain-tcp.yaml', 'cpu', /CPU limits/, ['system.tcp']],
  ['bursts.yaml', 'switch', /no fault of the board/, ['hardware.testbed.switch_buffer_kib']],
])('%s is limited by %s', async (file, bottleneck, reason, paths) => {
  const found = await explained(loadSpec(input(file), { set: ['traffic.samples=10000'] }));
  expect(found.bottleneck).toEqual(bottleneck);
  expect(found.reason).toEqual(expect.stringMatching(reason));
  expect(Object.keys(found.suggestion.set)).toEqual(paths);
});

test.each([
  [
    { 'hardware.cores': 1, 'system.kernel': 'smp', 'costs.smp_switch_cycles': 9000 },
    { 'system.kernel': 'uniprocessor' },
  ],
  [
    { 'hardware.cores': 1, 'hardware.nic.checksums': 'software', 'costs.checksum_kib_cycles': 5000 },
    { 'hardware.nic.checksums': 'offloaded' },
  ],
  [{ 'hardware.cores': 1, system: { stack: 'linux' } }, { 'system.linux.governor': 'performance' }],
])('%j is helped by %j', async (spec, set) => {
  expect((await explained(specOf({ ...spec, traffic: { load_mbps: 950, samples: 5000 } }))).suggestion.set).toEqual(
    set,
  );
});

test('large replies fill the outgoing link, and the load that is advised is one of requests', async () => {
  const spec = specOf({
    'hardware.nic.link_mbps': 100,
    'system.clients.A.reply_bytes': 1000,
    traffic: { packet_bytes: 100, load_mbps: 20, samples: 2000 },
  });
  // 93.8 Mb/s of replies answer 9.38 of requests, of which it takes 97%.
  expect(await explained(spec)).toMatchObject({
    bottleneck: 'wire',
    reason: expect.stringContaining('10 times the size'),
    suggestion: { set: { 'traffic.load_mbps': 9.1 } },
  });
});
