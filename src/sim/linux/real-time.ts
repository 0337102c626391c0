import { ZERO } from '../engine/numbers.js';

export const REAL_TIME_PERIOD_US = 1_000_000;
const RUNTIME_US = 950_000;

/** Linux stops a core's real-time tasks for the rest of any second in which they have run for 950 ms. */
export class RealTimeLimit {
  /** All that they have ever run. */
  totalCycles: number = ZERO;
  private usedCycles: number = ZERO;
  private periodEndsAt: number = ZERO;
  private readonly periodCycles: number;
  private readonly runtimeCycles: number;

  constructor(clockMhz: number) {
    this.periodCycles = Math.round(REAL_TIME_PERIOD_US * clockMhz);
    this.runtimeCycles = RUNTIME_US * clockMhz;
  }

  charge(cycles: number): void {
    this.usedCycles += cycles;
    this.totalCycles += cycles;
  }

  /** When they may next run: now, or at the end of the period. */
  allowedAt(now: number): number {
    if (now >= this.periodEndsAt) {
      this.periodEndsAt = (Math.floor(now / this.periodCycles) + 1) * this.periodCycles;
      this.usedCycles = 0;
    }
    return this.usedCycles < this.runtimeCycles ? now : this.periodEndsAt;
  }
}
