// Reads other people's Microkit files, where SDDF_BENCH_SYSTEMS names a folder of them with an answers.json.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runSpecs } from '../../dist/run/experiment.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { read, runnerHere } from '../support.js';

const folder = process.env.SDDF_BENCH_SYSTEMS;
const answers = folder ? JSON.parse(read(folder, 'answers.json')) : [];
const REFUSALS = {
  'thesis-2pd': /no Rx virtualiser/,
  'not-sddf': /no Rx virtualiser/,
  duplicate: /duplicate name/,
};
/** Their answers describe only an echo through one NIC. */
const COMPOSED = {
  'two-nics': ['eth0_forwarder', 'eth1_forwarder', 'eth0', 'eth1'],
  vswitch: ['net_vswitch', 'client0', 'client3_net_copier'],
};

const facts = (pd) =>
  pd ? [pd.pd ?? pd.name, pd.priority, pd.budget_us ?? pd.budgetUs, pd.period_us ?? pd.periodUs, pd.core] : null;

test.skipIf(!folder)('there are files to read', () => expect(answers.length).toBeGreaterThan(0));

test.each(answers)('$file is read as its answer has it', ({ file, answer }) => {
  const refusal = Object.entries(REFUSALS).find(([part]) => file.includes(part))?.[1];
  if (refusal) return expect(() => loadSpec(join(folder, file))).toThrow(refusal);
  const { microkit, cases, warnings } = loadSpec(join(folder, file));
  const composed = Object.entries(COMPOSED).find(([part]) => file.includes(part))?.[1];
  if (composed)
    return expect([...microkit.pds.values()].map(({ name }) => name)).toEqual(expect.arrayContaining(composed));
  const { driver, rxMux, txMux, timer, arp, clients } = microkit.roles;
  expect([driver, rxMux, txMux, timer, arp].map(facts)).toEqual(
    [answer.driver, answer.virt_rx, answer.virt_tx, answer.timer, answer.arp].map(facts),
  );
  expect(clients.map(({ pd, copier, txCopier }) => [pd, copier, txCopier].map(facts))).toEqual(
    answer.clients.map((client) => [client, client.copier, client.tx_copier].map(facts)),
  );
  const { system } = cases[0].point;
  expect(system.driver.queues.rxFree).toBe(answer.buffers?.['rx/data/device'] ?? 512);
  for (const { name, queues } of system.clients)
    expect(queues.txUsed).toBe(answer.queues?.[`${txMux.name}/${name}`] ?? 512);
  expect(system.clients.filter(({ loadMbps }) => loadMbps > 0).map(({ name }) => name)).toEqual([
    expect.stringMatching(/^(client0|lwip|micropython)$/),
  ]);
  expect(warnings.filter((text) => !/extrapolation|often in a state/.test(text))).toEqual([]);
});

test.each((folder ? readdirSync(folder) : []).filter((name) => name.startsWith('gen-')))(
  "%s's data regions are its buffer_kib",
  async (name) => {
    const spec = loadSpec(join(folder, name), { set: ['traffic.load_mbps=100', 'traffic.samples=10'] });
    const pools = [...spec.microkit.description.regions].filter(([region]) => /\/net\/[rt]x\/data\//.test(region));
    const [{ tables }] = await runSpecs([spec], runnerHere());
    expect(tables.results.rows.at(-1).buffer_kib).toBe(pools.reduce((sum, [, { bytes }]) => sum + bytes / 1024, 0));
  },
);
