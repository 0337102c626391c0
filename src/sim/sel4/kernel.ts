import { MINIMUM_BUDGET_US, type Scheduling } from '../config.js';
import { type KernelCosts } from '../platform.js';
import type { Clock } from '../engine/clock.js';
import { ZERO } from '../engine/numbers.js';
import { Account, type Tracer } from '../engine/usage.js';
import { Budget } from './budget.js';
import { Core } from './core.js';

/** What the cores share: the costs and, under SMP, the one lock. */
export class Kernel {
  readonly cores: Core[] = [];
  /** As in seL4's own accounts, an entry is charged to the thread it leaves to. This takes those to idle. */
  readonly toIdle = new Account('switch_to_idle', null);
  /** Entries take the lock in the order in which they ask, so one time stands for the whole queue. */
  lockFreeAt: number = ZERO;
  tracer: Tracer | null = null;
  readonly entryCycles: number;
  /** The misses that follow a switch on the SMP kernel, which come after the lock is released. */
  readonly afterSwitchCycles: number;

  constructor(
    readonly clock: Clock,
    readonly costs: KernelCosts,
    smp: boolean,
    private readonly clockMhz: number,
  ) {
    this.entryCycles = smp ? costs.smpEntryCycles : 0;
    this.afterSwitchCycles = smp ? costs.smpSwitchCycles : 0;
  }

  /** Cores come into being as threads are pinned to them, so renaming cores changes nothing. */
  core(index: number): Core {
    let core = this.cores.find((each) => each.index === index);
    if (core === undefined) this.cores.push((core = new Core(this, index)));
    return core;
  }

  budget({ budgetUs, periodUs }: Scheduling): Budget {
    return new Budget(this.cycles(budgetUs), this.cycles(periodUs), this.cycles(MINIMUM_BUDGET_US));
  }

  cycles(us: number): number {
    return Math.max(1, Math.round(us * this.clockMhz));
  }
}
