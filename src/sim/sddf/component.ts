import type { Costs, Scheduling } from '../config.js';
import type { Kernel } from '../sel4/kernel.js';
import { type Channel, Thread } from '../sel4/thread.js';

/** What every component of one system shares. */
export interface Context {
  readonly kernel: Kernel;
  readonly costs: Costs;
  /** Today's sDDF, not the thesis's. */
  readonly upstream: boolean;
}

/** The notification bit for components that look at all their queues whoever woke them. */
export const QUEUES = 1;

/**
 * A protection domain of the network stack.
 *
 * Nothing happens between two yields, so a consumer that finds its queue empty and sets the flag
 * without yielding has, in effect, looked once more before it sleeps.
 */
export abstract class Component extends Thread {
  protected readonly costs: Costs;
  protected readonly upstream: boolean;

  constructor(context: Context, name: string, scheduling: Scheduling) {
    super(context.kernel, name, scheduling);
    this.costs = context.costs;
    this.upstream = context.upstream;
  }

  /** Whether it could make progress if it were woken. */
  abstract hasWork(): boolean;

  channel(bit = QUEUES): Channel {
    return { thread: this, bit };
  }

  /** Signals the channel if there is one. True if the program must yield. */
  protected notify(channel: Channel | null): boolean {
    if (channel === null) return false;
    this.signal(channel);
    return true;
  }
}
