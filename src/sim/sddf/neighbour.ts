import type { Neighbour as Config } from '../config.js';
import { Histogram } from '../engine/histogram.js';
import type { NeighbourMeasurement } from '../measurement.js';
import { Irq } from '../sel4/irq.js';
import { Component, type Context } from './component.js';

/**
 * A periodic PD with a timer interrupt of its own. Releases that come while it is still busy merge into one wake-up.
 * A period is missed unless a job both starts and ends in it.
 */
export class NeighbourPd extends Component {
  private readonly irq = new Irq(this.thread, 1, this);
  private readonly workCycles: number;
  private readonly periodCycles: number;
  private readonly responses = new Histogram();
  /** The first release that no job has started on. */
  private nextAt = 0;
  /** The release that the job under way answers. */
  private releasedAt: number | null = null;
  private met = 0;
  private lastMetEndsAt = 0;
  private before = { periods: 0, met: 0 };

  constructor(context: Context, config: Config) {
    super(context, config.name, config, 0);
    this.workCycles = context.kernel.cycles(config.workUs);
    this.periodCycles = context.kernel.cycles(config.everyUs);
    this.irq.update();
  }

  nextInterruptAt(): number {
    return this.nextAt;
  }

  onWakeup(): boolean {
    const { thread, periodCycles } = this;
    const { clock } = thread;
    if (this.releasedAt === null) {
      this.releasedAt = this.nextAt;
      this.nextAt = (Math.floor(clock.now / periodCycles) + 1) * periodCycles;
    }
    if (!thread.work(this.workCycles)) return false;
    this.responses.add(clock.now - this.releasedAt);
    this.releasedAt = null;
    if (clock.now <= this.nextAt) {
      this.met++;
      this.lastMetEndsAt = this.nextAt;
    }
    return thread.wait(null, this.irq);
  }

  clear(): void {
    this.responses.clear();
    this.before = this.ended();
  }

  read(clockMhz: number): NeighbourMeasurement {
    const { responses, before } = this;
    const now = this.ended();
    const periods = now.periods - before.periods;
    const at = (share: number): number | null => (responses.count === 0 ? null : responses.quantile(share) / clockMhz);
    // A job that is still waiting has taken this long already.
    const waited = this.thread.clock.now - (this.releasedAt ?? this.nextAt);
    return {
      name: this.thread.account.name,
      periods,
      missedPeriods: periods - (now.met - before.met),
      medianUs: at(0.5),
      p99Us: at(0.99),
      maxUs: Math.max(responses.max, waited, 0) / clockMhz,
    };
  }

  /** The periods that are over, and how many of those were met. */
  private ended(): { periods: number; met: number } {
    const { now } = this.thread.clock;
    return { periods: Math.floor(now / this.periodCycles), met: this.met - Number(this.lastMetEndsAt > now) };
  }
}
