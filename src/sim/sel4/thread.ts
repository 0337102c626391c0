import type { Scheduling } from '../config.js';
import type { Clock } from '../engine/clock.js';
import { ZERO } from '../engine/numbers.js';
import { Account } from '../engine/usage.js';
import type { Budget } from './budget.js';
import type { Core } from './core.js';
import type { Irq } from './irq.js';
import type { Kernel } from './kernel.js';
import { ThrottleLog } from './throttle-log.js';

/** A thread's code. */
export interface Program {
  /**
   * What it does each time that it is woken, ending with a wait. False: the thread has to give up its
   * core for now, and this will be called again.
   */
  onWakeup(): boolean;
}

/** The step of a thread that has finished with its last wake-up. */
const FINISHED = -1;

export const enum State {
  Waiting,
  Ready,
  Throttled,
}

export const enum Syscall {
  None,
  Signal,
  Wait,
  Other,
  Call,
}

/** One bit of a thread's notification. */
export interface Channel {
  readonly thread: Thread;
  readonly bit: number;
}

/**
 * A protection domain's thread, which runs its program on each wake-up. It runs ahead of the
 * event loop for as long as nothing else can happen. Every operation that takes time returns false
 * when that is not far enough, hence the idiom `if (!thread.work(cycles)) return false;`.
 */
export class Thread {
  readonly clock: Clock;
  readonly core: Core;
  readonly budget: Budget;
  readonly account: Account;
  readonly priority: number;
  readonly throttles = new ThrottleLog();

  state = State.Waiting;
  /** Signals that arrive before the thread runs merge here. */
  notification = 0;
  /** The bits of the notification that it is now handling. */
  badge = 0;
  /** The thread itself, or the passive server that it is calling, whose priority and account apply. */
  actingAs: Thread = this;
  nextReady: Thread | null = null;
  nextThrottled: Thread | null = null;
  remainingCycles: number = ZERO;

  syscall = Syscall.None;
  syscallCycles = 0;
  /** The system call has already had to wait for budget once. */
  restarted = false;
  toSignal: Channel | null = null;
  toAcknowledge: Irq | null = null;
  callee: Thread = this;

  private step = FINISHED;
  /** Cycles that the core has been asked to spend on behalf of a `work` that returned false. */
  private paidCycles = 0;
  private replying = false;

  constructor(
    kernel: Kernel,
    name: string,
    scheduling: Scheduling,
    private readonly wakeupCycles: number,
    private readonly program: Program,
  ) {
    this.clock = kernel.clock;
    this.core = kernel.core(scheduling.core);
    this.budget = kernel.budget(scheduling);
    this.priority = scheduling.priority;
    this.account = new Account(name, scheduling.core);
  }

  /** Carries on until the thread needs the kernel, or time that it cannot have at once. */
  resume(): void {
    if (this.step === FINISHED) {
      this.step = 0;
      this.badge = this.notification;
      this.notification = 0;
      this.account.wakeups++;
      if (!this.spend(this.wakeupCycles)) return;
    }
    if (this.program.onWakeup()) this.step = FINISHED;
  }

  /** Numbers the parts of a wake-up that must not be gone through again. False if the thread is past this one. */
  atStep(step: number): boolean {
    if (this.step > step) return false;
    this.step = step;
    return true;
  }

  /** Spends user time. After a false, the same call, when the program is called again, finds it already spent. */
  work(cycles: number): boolean {
    const { clock } = this;
    const end = clock.now + cycles;
    if (this.paidCycles !== 0 || end >= clock.horizon || end >= this.core.preemptAt) return this.workInParts(cycles);
    clock.now = end;
    return true;
  }

  /** Forgets a `work` that returned false, which the program will not call again. */
  abandonWork(): void {
    this.paidCycles = 0;
  }

  /** Makes a system call that wakes nobody. It is made even where this returns false. */
  systemCall(cycles: number): boolean {
    if (this.core.tryInline(this, cycles)) return true;
    this.syscall = Syscall.Other;
    this.syscallCycles = cycles;
    return false;
  }

  /** Signals the channel, if there is one. It is signalled even where this returns false. */
  signal(channel: Channel | null): boolean {
    if (channel === null || this.core.trySignalInline(this, channel)) return true;
    this.syscall = Syscall.Signal;
    this.toSignal = channel;
    return false;
  }

  /** A deferred signal or acknowledgement goes with the wait, saving an entry. */
  wait(deferredSignal: Channel | null, deferredIrq: Irq | null = null): true {
    this.syscall = Syscall.Wait;
    this.toSignal = deferredSignal;
    this.toAcknowledge = deferredIrq;
    return true;
  }

  /**
   * A protected call to a passive server, which works at its own priority on this thread's budget.
   * Repeat it until it returns true.
   */
  call(server: Thread, cycles: number): boolean {
    if (this.replying) {
      this.replying = false;
      return true;
    }
    if (this.actingAs === server) {
      if (!this.work(cycles)) return false;
      server.account.wakeups++;
      this.replying = true;
    }
    this.syscall = Syscall.Call;
    this.callee = this.replying ? this : server;
    return false;
  }

  private workInParts(cycles: number): boolean {
    const owed = cycles - this.paidCycles;
    if (owed <= 0) {
      this.paidCycles -= cycles;
      return true;
    }
    const done = this.spend(owed);
    this.paidCycles = done ? 0 : cycles;
    return done;
  }

  private spend(cycles: number): boolean {
    const { clock } = this;
    const end = clock.now + cycles;
    if (end < clock.horizon && end < this.core.preemptAt) {
      clock.now = end;
      return true;
    }
    this.remainingCycles = cycles;
    return false;
  }
}
