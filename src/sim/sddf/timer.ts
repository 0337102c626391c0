import type { Scheduling } from '../config.js';
import { Irq } from '../sel4/irq.js';
import type { Channel, Step } from '../sel4/thread.js';
import { Component, type Context } from './component.js';

/** The timer driver: a passive server for the time and for timeouts, and the handler of their interrupt. */
export class Timer extends Component {
  private readonly timeouts = new Map<Channel, number>();
  private readonly irq = new Irq(this.thread, 1, this);

  constructor(context: Context, scheduling: Scheduling) {
    super(context, 'timer', scheduling, context.costs.wakeupCycles + context.costs.timerCycles);
  }

  /** A protected call from the channel's thread. A channel has one timeout, which this replaces. */
  setTimeout(channel: Channel, at: number): boolean {
    if (!channel.thread.call(this.thread, this.costs.timerCycles)) return false;
    this.timeouts.set(channel, at);
    this.irq.update();
    return true;
  }

  nextInterruptAt(): number {
    return Math.min(...this.timeouts.values());
  }

  protected onWakeup(): Step[] {
    return [() => this.signalExpired(), () => this.thread.wait(null, this.irq)];
  }

  private signalExpired(): boolean {
    for (const [channel, at] of this.timeouts) {
      if (at > this.thread.clock.now) continue;
      this.timeouts.delete(channel);
      if (!this.thread.signal(channel)) return false;
    }
    return true;
  }
}
