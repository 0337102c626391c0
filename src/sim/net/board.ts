import type { Account, CoreUsage, Tracer } from '../engine/usage.js';
import type { NeighbourPd } from '../sddf/neighbour.js';
import type { Supervisor } from '../sddf/supervisor.js';
import type { Buffer } from './buffer.js';
import type { Nic } from './nic.js';
import type { Ring } from './ring.js';

/** A network stack on its hardware, as those who measure, trace and audit it see it. */
export interface Board {
  readonly nics: readonly Nic[];
  /** The Tx muxes whose policies choose for each packet. */
  readonly arbiters?: readonly { hadChoice: boolean }[];
  /** What carries events out. */
  readonly supervisor?: Supervisor;
  readonly neighbours?: readonly NeighbourPd[];
  readonly cores: readonly { readonly index: number; readonly usage: CoreUsage }[];
  readonly accounts: readonly Account[];
  /** Every place that a buffer can be, the NIC's rings included. */
  readonly rings: readonly Ring[];
  readonly buffers: readonly Buffer[];
  /** How long it takes to settle, whatever its queues do. */
  readonly settlingUs?: number;
  /** Where it stalls once in every so long, so that only whole periods give its true figures. */
  readonly periodUs?: number | null;
  /** The cycle at which the bandwidth limiter's window is over, where there is one. */
  readonly limiterWindowEnd?: number;
  /** Lets time pass, and leaves every counter up to date. */
  runUntil(end: number): void;
  trace(tracer: Tracer): void;
  /** The cycles of budget that the first driver could use now; null where there are no budgets. */
  driverBudgetCycles(): number | null;
}
