import type { Scheduling } from '../config.js';
import { Irq } from '../sel4/irq.js';
import type { Channel, Program, Thread } from '../sel4/thread.js';
import { Component, type Context } from './component.js';

/** The timer driver: a passive server for the time and for timeouts, and the handler of their interrupt. */
export class Timer extends Component {
  private readonly timeouts = new Map<Channel, number>();
  private readonly irq = new Irq(this, 1, this);

  constructor(context: Context, scheduling: Scheduling) {
    super(context, 'timer', scheduling);
  }

  /** Runs on the caller's thread. A channel has one timeout, which this replaces. */
  *setTimeout(caller: Thread, channel: Channel, at: number): Program {
    yield* caller.call(this, this.costs.timerCycles);
    this.timeouts.set(channel, at);
    this.irq.update();
  }

  nextInterruptAt(): number {
    return Math.min(...this.timeouts.values());
  }

  protected *run(): Program {
    for (;;) {
      this.takeNotification();
      if (this.work(this.costs.wakeupCycles + this.costs.timerCycles)) yield;
      for (const [channel, at] of this.timeouts) {
        if (at > this.clock.now) continue;
        this.timeouts.delete(channel);
        yield this.signal(channel);
      }
      yield this.wait(null, this.irq);
    }
  }

  hasWork(): boolean {
    return this.nextInterruptAt() < this.irq.dueAt;
  }
}
