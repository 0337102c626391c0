import type { Scheduling } from '../config.js';
import type { Clock } from '../engine/clock.js';
import { Account } from '../engine/usage.js';
import type { Budget } from './budget.js';
import type { Core } from './core.js';
import type { Irq } from './irq.js';
import type { Kernel } from './kernel.js';
import { ThrottleLog } from './throttle-log.js';

/** A thread's code. It yields to hand its core back to the kernel. */
export type Program = Generator<void, void, void>;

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
 * A protection domain's thread. Its program runs ahead of the event loop for as long as nothing else
 * can happen, hence the idiom `if (this.work(cycles)) yield;`.
 */
export abstract class Thread {
  readonly core: Core;
  readonly budget: Budget;
  readonly account: Account;
  readonly throttles = new ThrottleLog();
  readonly program: Program;
  protected readonly clock: Clock;

  state = State.Waiting;
  /** Signals that arrive before the thread runs merge here. */
  notification = 0;
  /** The thread itself, or the passive server that it is calling, whose priority and account apply. */
  actingAs: Thread = this;
  readonly priority: number;
  nextReady: Thread | null = null;
  remainingCycles = 0;

  syscall = Syscall.None;
  syscallCycles = 0;
  /** The system call has already had to wait for budget once. */
  restarted = false;
  toSignal: Channel | null = null;
  toAcknowledge: Irq | null = null;
  callee: Thread = this;

  constructor(kernel: Kernel, name: string, scheduling: Scheduling) {
    this.clock = kernel.clock;
    this.core = kernel.core(scheduling.core);
    this.budget = kernel.budget(scheduling);
    this.priority = scheduling.priority;
    this.account = new Account(name, scheduling.core);
    this.program = this.run();
  }

  /** Starts at the first notification, and never returns. */
  protected abstract run(): Program;

  /** Spends user time. True if something may interrupt it, in which case the program must yield. */
  work(cycles: number): boolean {
    const { clock } = this;
    const end = clock.now + cycles;
    if (end < clock.horizon && end < this.core.preemptAt) {
      clock.now = end;
      return false;
    }
    this.remainingCycles = cycles;
    return true;
  }

  /** Makes a system call that wakes nobody. True if the program must yield. */
  protected systemCall(cycles: number): boolean {
    this.syscall = Syscall.Other;
    this.syscallCycles = cycles;
    return !this.core.tryInline(this);
  }

  /** Yield this. */
  protected signal(channel: Channel): void {
    this.syscall = Syscall.Signal;
    this.toSignal = channel;
  }

  /** Yield this. A deferred signal or acknowledgement goes with the wait, saving an entry. */
  protected wait(deferredSignal: Channel | null = null, deferredIrq: Irq | null = null): void {
    this.syscall = Syscall.Wait;
    this.toSignal = deferredSignal;
    this.toAcknowledge = deferredIrq;
  }

  protected takeNotification(): number {
    const bits = this.notification;
    this.notification = 0;
    this.account.wakeups++;
    return bits;
  }

  /** A protected call to a passive server, which runs at its own priority on this thread's budget. */
  *call(server: Thread, cycles: number): Program {
    this.syscall = Syscall.Call;
    this.callee = server;
    yield;
    server.account.wakeups++;
    if (this.work(cycles)) yield;
    this.syscall = Syscall.Call;
    this.callee = this;
    yield;
  }
}
