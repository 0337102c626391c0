import type { Segment } from './segment.js';

/** The receiving half of a connection: it puts bytes in order, and knows when they want acknowledging. */
export class Receiver {
  /** All before this has arrived. */
  next = 0;
  /** What the last segment sent acknowledged. */
  acknowledged = 0;
  /** Something has come that calls for an ACK without delay. */
  ackNow = false;
  /** What has come out of order, sorted. */
  private readonly early: Segment[] = [];

  get sack(): number {
    return this.early.length === 0 ? 0 : this.early[0].seq;
  }

  accept(segment: Segment): void {
    const { early } = this;
    const { seq, length } = segment;
    // A gap, its repair, a repeat and a probe are all answered at once.
    if (seq < this.next || (length > 0 && (seq > this.next || early.length > 0))) this.ackNow = true;
    if (length === 0) return;
    if (seq > this.next) {
      early.splice(early.findLastIndex((each) => each.seq <= seq) + 1, 0, segment);
      return;
    }
    this.next = Math.max(this.next, seq + length);
    for (; early.length > 0 && early[0].seq <= this.next; early.shift())
      this.next = Math.max(this.next, early[0].seq + early[0].length);
  }

  /** Any segment that goes out carries the ACK. */
  takeAck(): number {
    this.ackNow = false;
    return (this.acknowledged = this.next);
  }
}
