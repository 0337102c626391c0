import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explain } from '../../dist/analysis/explain/explain.js';
import { round } from '../../dist/results/table.js';
import { Runner } from '../../dist/run/runner.js';
import { simulate } from '../../dist/sim/simulate.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { all, sddf } from '../sim/systems.js';
import { input, specOf } from '../support.js';

const here = {
  run: async (tasks, finish) => tasks.forEach((task) => finish(task, { measurement: simulate(task.point) })),
};
const explained = async (spec, client) => (await explain(spec, spec.cases, new Runner(here, null), client))[0];

test('advice states its price: the CPU, and the tail that gets worse', async () => {
  const { suggestion, clients } = await explained(loadSpec(input('two-needs.yaml')));
  expect(suggestion.price).toMatch(/^CPU goes from 1\d\d to 1\d\d%; ctl's p99 RTT rises/);
  expect(clients.map(({ rtt_us }) => rtt_us.testbed > 0)).toEqual([true, true]);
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
