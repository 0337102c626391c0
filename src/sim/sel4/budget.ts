import { earlier, ZERO } from '../engine/numbers.js';

/**
 * A scheduling context with room for two refills, a head and a tail. Times and amounts are in cycles.
 * docs/model.md has a worked example.
 */
export class Budget {
  headStart: number = ZERO;
  headAmount: number = ZERO;
  tailStart: number = ZERO;
  /** 0 where there is no tail. */
  tailAmount: number = ZERO;
  /** A budget that fills its period never throttles: it only takes turns with equal priorities. */
  readonly isTimeslice: boolean;
  /** The least that a thread may run on. */
  readonly minimum: number;

  constructor(
    readonly amount: number,
    readonly period: number,
    minimum: number,
  ) {
    this.headAmount = amount;
    this.isTimeslice = amount >= period;
    this.minimum = earlier(minimum, amount);
  }

  /** The thread is switched to. The head starts now, and a tail that starts by its end joins it. */
  activate(now: number): void {
    this.headStart = now;
    if (this.tailAmount > 0 && this.tailStart <= now + this.headAmount) {
      this.headAmount += this.tailAmount;
      this.tailAmount = 0;
    }
  }

  /**
   * The thread has run for `used` since it was activated. That moves to the tail, which ends one period after the use
   * did. A head that is too small to run on joins the tail, whose start moves earlier by as much.
   */
  charge(used: number): void {
    if (this.isTimeslice) {
      this.headAmount -= used;
      if (this.headAmount < this.minimum) this.headAmount = this.amount;
      return;
    }
    // A kernel entry cannot be cut short, so use may overrun the head and eat into the next refill.
    for (let left = used; left > 0;) {
      const taken = earlier(left, this.headAmount);
      left -= taken;
      this.headAmount -= taken;
      this.headStart += taken;
      this.tailAmount += taken;
      this.tailStart = this.headStart + this.period - this.tailAmount;
      if (this.headAmount === 0 || (left === 0 && this.headAmount < this.minimum)) this.fold();
    }
  }

  private fold(): void {
    this.headStart = this.tailStart - this.headAmount;
    this.headAmount += this.tailAmount;
    this.tailAmount = 0;
  }
}
