export interface Coalescing {
  readonly frames: number;
  readonly timerCycles: number;
}

/** Raises an event after so many frames, or so long after the first of them, whichever is sooner. */
export class Coalescer {
  /** The earliest event that has not been taken. */
  nextAt = Infinity;
  /** Later events: a transmit ring's frames are known before they leave. */
  private readonly later: number[] = [];
  private deadline = -Infinity;
  private count = 0;

  constructor(private readonly setting: Coalescing) {}

  /** A frame finishes at `at`, which is no earlier than the one before. */
  add(at: number, now: number): void {
    const { later, setting } = this;
    if (at > this.deadline || this.count === 0) {
      this.count = 0;
      this.deadline = at + setting.timerCycles;
      if (this.nextAt === Infinity) this.nextAt = this.deadline;
      // An event that is already past merges with the one that is waiting to be taken.
      else if (this.deadline > now) later.push(this.deadline);
    }
    if (++this.count < setting.frames) return;
    this.count = 0;
    if (this.nextAt === this.deadline) this.nextAt = at;
    else if (later.length > 0 && later[later.length - 1] === this.deadline) later[later.length - 1] = at;
  }

  /** Clears the events up to now, and tells whether there were any. */
  take(now: number): boolean {
    if (this.nextAt > now) return false;
    while (this.nextAt <= now) this.nextAt = this.later.shift() ?? Infinity;
    return true;
  }
}
