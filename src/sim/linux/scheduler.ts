import type { Costs, Platform } from '../platform.js';
import type { ClockEvent, Clock } from '../engine/clock.js';
import { ZERO } from '../engine/numbers.js';
import { type Account, CoreUsage, type Tracer } from '../engine/usage.js';
import { type Governor } from './governor.js';
import { RealTimeLimit } from './real-time.js';

/** A task's code: it yields the cycles of its next step, and is resumed when they have been spent. */
export type Steps = Generator<number, void, void>;

export abstract class LinuxTask {
  runnable = false;
  /** In interrupt context, or with preemption off: it takes the core at the end of any other's step, and keeps it. */
  urgent = false;
  /** It runs in an interrupt, on top of whatever task has the core. */
  interrupts = false;
  /** It comes before every task that is not. */
  realTime = false;
  inUserMode = false;
  /** It gives way whenever another task is due, as ksoftirqd does between polls, and does not wait out a slice. */
  readonly yields: boolean = false;
  /** The fair scheduler's measure of how much it has had. */
  virtualCycles: number = ZERO;
  readonly steps: Steps = this.run();

  constructor(
    readonly core: LinuxCore,
    public account: Account,
  ) {
    core.tasks.push(this);
  }

  protected abstract run(): Steps;

  /** Yield this. */
  protected sleep(): number {
    this.runnable = false;
    return 0;
  }
}

/** One core under Linux. Interrupts come first, then real-time tasks, and the rest share it fairly. They change over only between steps. */
export class LinuxCore {
  readonly usage = new CoreUsage();
  readonly tasks: LinuxTask[] = [];
  readonly limit: RealTimeLimit;
  /** From the start of time. */
  busyCycles: number = ZERO;
  /** How often it has gone idle. */
  naps = 0;
  tracer: Tracer | null = null;
  private readonly sliceCycles: number;
  private readonly costs: Costs;
  private readonly event: ClockEvent;
  private current: LinuxTask | null = null;
  private lastToRun: LinuxTask | null = null;
  private bookedUntil: number = ZERO;
  private fairCycles: number = ZERO;
  private awakeAt: number = ZERO;

  constructor(
    private readonly clock: Clock,
    readonly index: number,
    platform: Platform,
    private readonly governor: Governor,
    /** The time that it takes to leave idle, in which it does no work. */
    private readonly wakeCycles: number,
  ) {
    this.sliceCycles = platform.linux.sliceUs * platform.clockMhz;
    this.costs = platform.costs;
    this.limit = new RealTimeLimit(platform.clockMhz);
    governor.watch(this);
    this.event = clock.event({
      onEvent: () => {
        this.run();
      },
    });
  }

  /** Whether a real-time task is waiting for the core. */
  get isWanted(): boolean {
    return this.tasks.some(({ realTime, runnable }) => realTime && runnable);
  }

  wake(task: LinuxTask): void {
    task.runnable = true;
    task.account.wakeups++;
    // Sleeping earns no credit.
    task.virtualCycles = Math.max(task.virtualCycles, this.fairCycles);
    if (this.current !== null || this.awakeAt > this.clock.now) return;
    this.awakeAt = this.clock.now + this.wakeCycles;
    this.clock.schedule(this.event, this.awakeAt);
  }

  book(): void {
    const { current, usage, bookedUntil: from } = this;
    const { now } = this.clock;
    this.bookedUntil = now;
    if (current === null) {
      usage.idle += now - from;
      return;
    }
    current.virtualCycles += now - from;
    this.busyCycles += now - from;
    if (current.realTime) this.limit.charge(now - from);
    if (current.inUserMode) {
      usage.user += now - from;
      current.account.userCycles += now - from;
    } else {
      usage.kernel += now - from;
      current.account.kernelCycles += now - from;
    }
    this.tracer?.slice(this.index, current.account.name, current.inUserMode ? 'user' : 'kernel', from, now);
  }

  private run(): void {
    const { clock } = this;
    for (;;) {
      this.book();
      const task = this.pick();
      const previous = this.current;
      this.current = task;
      if (task === null) {
        this.rest(previous);
        return;
      }
      const cycles = task === previous ? (task.steps.next().value ?? 0) : this.switchTo(task, previous);
      const end = clock.now + Math.round(cycles / this.governor.speed);
      if (end >= clock.horizon) {
        this.clock.schedule(this.event, end);
        return;
      }
      clock.now = end;
    }
  }

  private rest(previous: LinuxTask | null): void {
    if (previous !== null) this.naps++;
    this.lastToRun = null;
    if (this.isWanted) this.clock.schedule(this.event, this.limit.allowedAt(this.clock.now));
  }

  private switchTo(task: LinuxTask, previous: LinuxTask | null): number {
    const switches = !task.interrupts && task !== this.lastToRun;
    if (switches) this.lastToRun = task;
    return (previous === null ? this.costs.linuxWakeupCycles : 0) + (switches ? this.costs.linuxSwitchCycles : 0);
  }

  private pick(): LinuxTask | null {
    const { tasks, lastToRun: last } = this;
    const { now } = this.clock;
    const throttled = this.limit.allowedAt(now) > now;
    let best: LinuxTask | null = null;
    for (const task of tasks) {
      if (!task.runnable || (task.realTime && throttled)) continue;
      if (task.urgent) return task;
      const ahead =
        best === null || (task.realTime === best.realTime ? task.virtualCycles < best.virtualCycles : task.realTime);
      if (ahead) best = task;
    }
    if (best === null) return null;
    this.fairCycles = Math.max(this.fairCycles, best.virtualCycles);
    const keeps = last?.runnable === true && !last.yields && last.realTime === best.realTime;
    return keeps && last.virtualCycles - best.virtualCycles < this.sliceCycles ? last : best;
  }
}
