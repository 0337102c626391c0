import { earlier, later, ZERO } from '../engine/numbers.js';
import { type Account, CoreUsage, type Tracer } from '../engine/usage.js';
import type { Kernel } from './kernel.js';

/** Books a core's time. From one kernel entry to the next it is lock wait, kernel, then user or idle. */
export class CoreTimeline {
  readonly usage = new CoreUsage();
  kernelUntil: number = ZERO;
  private lockedAt: number = ZERO;
  private bookedUntil: number = ZERO;
  private account: Account;

  constructor(
    private readonly kernel: Kernel,
    private readonly core: number,
  ) {
    this.account = kernel.toIdle;
  }

  /** Starts a kernel entry that holds the lock for `cycles` and ends `unlockedCycles` later. `account` pays from here on. */
  enter(cycles: number, unlockedCycles: number, account: Account): void {
    const { kernel } = this;
    const { now } = kernel.clock;
    if (this.bookedUntil === this.lockedAt && kernel.tracer === null) this.bookWhole(now);
    else this.book();
    this.lockedAt = later(now, kernel.lockFreeAt);
    kernel.lockFreeAt = this.lockedAt + cycles;
    this.kernelUntil = this.lockedAt + cycles + unlockedCycles;
    this.account = account;
    account.kernelEntries++;
  }

  /** An entry that finds the lock free and returns to its caller. Its time will be booked as user time, so it is moved over now. */
  enterInline(cycles: number): void {
    const { usage, account, kernel } = this;
    if (kernel.tracer !== null) {
      this.enter(cycles, 0, account);
      return;
    }
    usage.user -= cycles;
    usage.kernel += cycles;
    account.userCycles -= cycles;
    account.kernelCycles += cycles;
    account.kernelEntries++;
  }

  /** Brings the accounts up to now. */
  book(): void {
    const { usage, account, kernel, bookedUntil: from } = this;
    const { now } = kernel.clock;
    const locked = later(from, earlier(now, this.lockedAt));
    const left = later(from, earlier(now, this.kernelUntil));
    usage.lockWait += locked - from;
    usage.kernel += left - locked;
    account.kernelCycles += left - from;
    this.bookRun(now - left);
    this.bookedUntil = now;
    if (kernel.tracer !== null) this.report(kernel.tracer, from, locked, left);
  }

  /** The usual case: the last entry did not wait for the lock, is over, and none of it has been booked. */
  private bookWhole(now: number): void {
    const { usage, account, kernelUntil } = this;
    usage.kernel += kernelUntil - this.lockedAt;
    account.kernelCycles += kernelUntil - this.lockedAt;
    this.bookRun(now - kernelUntil);
    this.bookedUntil = now;
  }

  private bookRun(cycles: number): void {
    const { usage, account } = this;
    if (account === this.kernel.toIdle) usage.idle += cycles;
    else {
      usage.user += cycles;
      account.userCycles += cycles;
    }
  }

  private report(tracer: Tracer, from: number, locked: number, left: number): void {
    const { core, account } = this;
    tracer.slice(core, account.name, 'lock', from, locked);
    tracer.slice(core, account.name, 'kernel', locked, left);
    if (account !== this.kernel.toIdle) tracer.slice(core, account.name, 'user', left, this.kernel.clock.now);
  }
}
