import type { Scheduling } from '../config.js';
import { earlier } from '../engine/numbers.js';
import { Irq } from '../sel4/irq.js';
import type { Channel } from '../sel4/thread.js';
import { Component, type Context } from './component.js';

/** The one timeout that a channel to the timer has. */
export interface Timeout {
  readonly channel: Channel;
  /** Infinity while it is not set. */
  at: number;
}

/** The timer driver: a passive server for the time and for timeouts, and the handler of their interrupt. */
export class Timer extends Component {
  private readonly timeouts: Timeout[] = [];
  private readonly irq = new Irq(this.thread, 1, this);

  constructor(context: Context, scheduling: Scheduling) {
    super(context, 'timer', scheduling, context.costs.wakeupCycles + context.costs.timerCycles);
  }

  connect(channel: Channel): Timeout {
    const timeout = { channel, at: Infinity };
    this.timeouts.push(timeout);
    return timeout;
  }

  /** A protected call from the timeout's thread, which replaces any earlier setting. */
  set(timeout: Timeout, at: number): boolean {
    if (!timeout.channel.thread.call(this.thread, this.costs.timerCycles + this.costs.timeoutCycles)) return false;
    timeout.at = at;
    this.irq.update();
    return true;
  }

  nextInterruptAt(): number {
    let soonest = Infinity;
    for (const { at } of this.timeouts) soonest = earlier(soonest, at);
    return soonest;
  }

  onWakeup(): boolean {
    return this.signalExpired() && this.thread.wait(null, this.irq);
  }

  /** The one that has been due for longest goes first. */
  private signalExpired(): boolean {
    for (let at = this.nextInterruptAt(); at <= this.thread.clock.now; at = this.nextInterruptAt()) {
      for (const timeout of this.timeouts) {
        if (timeout.at !== at) continue;
        timeout.at = Infinity;
        if (!this.thread.signal(timeout.channel)) return false;
      }
    }
    return true;
  }
}
