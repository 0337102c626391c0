import type { Scheduling } from '../config.js';
import type { Costs, Platform } from '../platform.js';
import type { Kernel } from '../sel4/kernel.js';
import { type Channel, type Program, Thread } from '../sel4/thread.js';
import type { Protocol } from './protocol.js';
import type { Queue } from './queue.js';

/** What every component of one system shares. */
export interface Context {
  readonly kernel: Kernel;
  readonly costs: Costs;
  readonly protocol: Protocol;
  readonly nic: Platform['nic'];
}

/** The notification bit for components that look at all their queues whoever woke them. */
export const QUEUES = 1;

/**
 * A protection domain of the network stack.
 *
 * No time passes except in `work` and in system calls, so a consumer that finds its queue empty and sets the
 * flag straight away has, in effect, looked once more before it sleeps.
 */
export abstract class Component implements Program {
  readonly thread: Thread;
  protected readonly costs: Costs;
  protected readonly protocol: Protocol;

  constructor(context: Context, name: string, scheduling: Scheduling, wakeupCycles = context.costs.wakeupCycles) {
    this.thread = new Thread(context.kernel, name, scheduling, wakeupCycles, this);
    this.costs = context.costs;
    this.protocol = context.protocol;
  }

  abstract onWakeup(): boolean;

  channel(bit = QUEUES): Channel {
    return { thread: this.thread, bit };
  }

  /** Signals the consumer of each queue that is owed one. */
  protected signalAll(queues: readonly Queue[]): boolean {
    for (const queue of queues) if (!this.thread.signal(queue.takeSignal())) return false;
    return true;
  }
}
