import { join } from 'node:path';
import { resolvedSpec } from '../../dist/run/experiment.js';
import { tabulate } from '../../dist/run/tabulate.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { ROOT, sharedCache } from '../support.js';

/** Every count also simulates its system, which need be done only once. */
export const CACHED = ['--cache-dir', sharedCache()];
export const GUEST_SYSTEM = join(ROOT, 'test/count/guest.system');

/** Results as `count` gives them, but with a simulation in which the one load is simply delivered. */
export function counted(readings, system = GUEST_SYSTEM, qemu = '7.2.0') {
  const spec = loadSpec(system, { set: ['traffic.load_mbps=100'] });
  const results = ['client0', 'total'].map((client) => ({ client, requested_mbps: 100, throughput_mbps: 100 }));
  const manifest = { source: 'simulated', failed: [], spec: resolvedSpec(spec), count: { qemu } };
  return { name: 'a', manifest, tables: tabulate(spec, 'simulated', () => ({ results })), readings };
}
