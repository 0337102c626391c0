import { findSweeps } from '../analysis/fidelity/sweeps.js';
import type { HardwareSweep } from '../analysis/fidelity/targets.js';
import { loadSpecs } from './specs.js';
import { notify } from './terminal.js';

/** The hardware sweeps that `calibrate` and `fidelity` work on. */
export function loadSweeps(
  args: readonly unknown[],
  flags: { measured: string; platform?: string; set?: string[] },
): HardwareSweep[] {
  const set = [...(flags.platform === undefined ? [] : [`platform=${flags.platform}`]), ...(flags.set ?? [])];
  return findSweeps(loadSpecs(args, set, 'fit'), flags.measured, notify);
}
