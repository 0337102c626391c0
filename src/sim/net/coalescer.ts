import { maskFor } from '../engine/numbers.js';

export interface Coalescing {
  readonly frames: number;
  readonly timerCycles: number;
}

/** Raises an event after so many frames, or so long after the first of them, whichever is sooner. */
export class Coalescer {
  /** The earliest event that has not been taken. */
  nextAt = Infinity;
  /** Later events, as a ring: a transmit ring's frames are known before they leave. */
  private readonly queued: Float64Array;
  private readonly mask: number;
  private head = 0;
  private tail = 0;
  private deadline = -Infinity;
  private count = 0;

  /** No more than `descriptors` frames are ever known ahead of their time. */
  constructor(
    private readonly setting: Coalescing,
    descriptors: number,
  ) {
    this.mask = maskFor(descriptors + 2);
    this.queued = new Float64Array(this.mask + 1);
  }

  /** A frame finishes at `at`, which is no earlier than the one before. */
  add(at: number, now: number): void {
    const { setting } = this;
    if (at > this.deadline || this.count === 0) {
      this.count = 0;
      this.deadline = at + setting.timerCycles;
      if (this.nextAt === Infinity) this.nextAt = this.deadline;
      else if (this.deadline > now) this.queueDeadline(now);
    }
    if (++this.count < setting.frames) return;
    this.count = 0;
    const last = (this.tail - 1) & this.mask;
    if (this.nextAt === this.deadline) this.nextAt = at;
    else if (this.head !== this.tail && this.queued[last] === this.deadline) this.queued[last] = at;
  }

  /** Clears the events up to now, and tells whether there were any. */
  take(now: number): boolean {
    if (this.nextAt > now) return false;
    while (this.nextAt <= now) this.nextAt = this.head === this.tail ? Infinity : this.shift();
    return true;
  }

  private queueDeadline(now: number): void {
    // An event that is already past merges with the one that is waiting to be taken.
    while (this.head !== this.tail && this.queued[this.head] <= now) this.shift();
    this.queued[this.tail] = this.deadline;
    this.tail = (this.tail + 1) & this.mask;
    if (this.tail === this.head) throw new Error('more frames are on their way than the NIC has descriptors');
  }

  private shift(): number {
    const at = this.queued[this.head];
    this.head = (this.head + 1) & this.mask;
    return at;
  }
}
