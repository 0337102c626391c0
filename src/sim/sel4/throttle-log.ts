import { later } from '../engine/numbers.js';

const KEPT = 256;

/** A thread's recent sleeps for want of budget, to tell how much of a packet's wait they explain. */
export class ThrottleLog {
  lastEnd = -Infinity;
  private readonly starts = new Float64Array(KEPT);
  private readonly ends = new Float64Array(KEPT);
  private next = 0;

  add(start: number, end: number): void {
    this.starts[this.next] = start;
    this.ends[this.next] = end;
    this.next = (this.next + 1) & (KEPT - 1);
    this.lastEnd = end;
  }

  /** Cycles asleep since `time`. Ask only while the thread is awake. */
  since(time: number): number {
    let asleep = 0;
    for (let i = this.next - 1; i >= this.next - KEPT; i--) {
      const end = this.ends[i & (KEPT - 1)];
      if (end <= time) break;
      asleep += end - later(time, this.starts[i & (KEPT - 1)]);
    }
    return asleep;
  }
}
