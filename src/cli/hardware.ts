import { findSweeps } from '../analysis/fidelity/sweeps.js';
import type { HardwareSweep } from '../analysis/fidelity/targets.js';
import type { SpecFlags } from './flags.js';
import { loadSpecs } from './specs.js';
import { notify } from './terminal.js';

/** The hardware sweeps that `calibrate` and `fidelity` work on. */
export async function loadSweeps(
  args: readonly unknown[],
  flags: { measured: string; platform?: string } & SpecFlags,
): Promise<HardwareSweep[]> {
  const set = [...(flags.platform === undefined ? [] : [`platform=${flags.platform}`]), ...(flags.set ?? [])];
  return findSweeps(await loadSpecs(args, { ...flags, set }, 'fit'), flags.measured, notify);
}
