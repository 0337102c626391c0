import { ZERO } from '../engine/clock.js';
import { type Account, CoreUsage } from '../engine/usage.js';
import type { Kernel } from './kernel.js';

/** Books a core's time. From one kernel entry to the next it is lock wait, kernel, then user or idle. */
export class Timeline {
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

  /** Starts a kernel entry of `cycles` now, once the lock is free, and charges `account` from here on. */
  enter(cycles: number, account: Account): void {
    const { kernel } = this;
    this.book();
    this.lockedAt = Math.max(kernel.clock.now, kernel.lockFreeAt);
    kernel.lockFreeAt = this.kernelUntil = this.lockedAt + cycles;
    this.account = account;
    account.kernelEntries++;
  }

  /** Brings the accounts up to now. */
  book(): void {
    const { usage, account, kernel, bookedUntil: from } = this;
    const { now } = kernel.clock;
    const locked = Math.max(from, Math.min(now, this.lockedAt));
    const left = Math.max(from, Math.min(now, this.kernelUntil));
    usage.lockWait += locked - from;
    usage.kernel += left - locked;
    account.kernelCycles += left - from;
    if (account === kernel.toIdle) usage.idle += now - left;
    else {
      usage.user += now - left;
      account.userCycles += now - left;
    }
    this.bookedUntil = now;
    if (kernel.tracer === null) return;
    kernel.tracer.slice(this.core, account.name, 'lock', from, locked);
    kernel.tracer.slice(this.core, account.name, 'kernel', locked, left);
    if (account !== kernel.toIdle) kernel.tracer.slice(this.core, account.name, 'user', left, now);
  }
}
