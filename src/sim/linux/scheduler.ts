import type { Costs } from '../config.js';
import type { Alarm, Clock } from '../engine/clock.js';
import { type Account, CoreUsage, type Tracer } from '../engine/usage.js';

/** A task's code: it yields the cycles of its next step, and is resumed when they have been spent. */
export type Steps = Generator<number, void, void>;

export abstract class Task {
  runnable = false;
  /** In interrupt context, or with preemption off: it keeps the core. */
  urgent = false;
  inUserMode = false;
  /** It gives way whenever another task is due, as ksoftirqd does between polls, and does not wait out a slice. */
  readonly yields: boolean = false;
  /** The fair scheduler's measure of how much it has had. */
  virtualCycles = 0;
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

/** One core under Linux. Tasks share it fairly, and change over only between steps. */
export class LinuxCore {
  readonly usage = new CoreUsage();
  readonly tasks: Task[] = [];
  tracer: Tracer | null = null;
  private readonly alarm: Alarm;
  private current: Task | null = null;
  private lastToRun: Task | null = null;
  private bookedUntil = 0;
  private fairCycles = 0;

  constructor(
    private readonly clock: Clock,
    readonly index: number,
    private readonly sliceCycles: number,
    private readonly costs: Pick<Costs, 'linuxWakeupCycles' | 'linuxSwitchCycles'>,
  ) {
    this.alarm = clock.alarm({
      onAlarm: () => {
        this.run();
      },
    });
  }

  get idle(): boolean {
    return this.current === null;
  }

  wake(task: Task): void {
    task.runnable = true;
    task.account.wakeups++;
    // Sleeping earns no credit.
    task.virtualCycles = Math.max(task.virtualCycles, this.fairCycles);
    if (this.current === null) this.clock.set(this.alarm, this.clock.now);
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
      if (task === null) return;
      const end = clock.now + (task === previous ? (task.steps.next().value ?? 0) : this.switchTo(task, previous));
      if (end >= clock.horizon) {
        this.clock.set(this.alarm, end);
        return;
      }
      clock.now = end;
    }
  }

  /** Leaving idle costs time, and so does refilling caches that another task has used since. */
  private switchTo(task: Task, previous: Task | null): number {
    const cold = task !== this.lastToRun;
    this.lastToRun = task;
    return (previous === null ? this.costs.linuxWakeupCycles : 0) + (cold ? this.costs.linuxSwitchCycles : 0);
  }

  private pick(): Task | null {
    const { current, tasks } = this;
    let best: Task | null = null;
    for (let i = 0; i < tasks.length; i++) {
      const task = tasks[i];
      if (!task.runnable) continue;
      if (task.urgent) return task;
      if (best === null || task.virtualCycles < best.virtualCycles) best = task;
    }
    if (best === null) return null;
    this.fairCycles = Math.max(this.fairCycles, best.virtualCycles);
    return current?.runnable === true &&
      !current.yields &&
      current.virtualCycles - best.virtualCycles < this.sliceCycles
      ? current
      : best;
  }
}
