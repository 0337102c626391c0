import { ZERO } from './numbers.js';

/** Where one core's time went, in cycles. */
export class CoreUsage {
  user: number = ZERO;
  kernel: number = ZERO;
  lockWait: number = ZERO;
  idle: number = ZERO;

  clear(): void {
    this.user = this.kernel = this.lockWait = this.idle = 0;
  }
}

/** What one component cost and did. */
export class Account {
  userCycles: number = ZERO;
  /** Includes waiting for the kernel's lock. */
  kernelCycles: number = ZERO;
  throttledCycles: number = ZERO;
  kernelEntries = 0;
  wakeups = 0;
  packets = 0;

  constructor(
    readonly name: string,
    readonly core: number | null,
  ) {}

  clear(): void {
    this.userCycles = this.kernelCycles = this.throttledCycles = 0;
    this.kernelEntries = this.wakeups = this.packets = 0;
  }
}

/** Watches a simulation. Times are in cycles. */
export interface Tracer {
  slice(core: number, component: string, mode: 'user' | 'kernel' | 'lock', from: number, to: number): void;
  signal(fromCore: number, toComponent: string, at: number): void;
}
