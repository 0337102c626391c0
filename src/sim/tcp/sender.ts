import { MSS, type Segment } from './segment.js';

/** How one stack's congestion control and loss recovery differ from another's. */
export interface Recovery {
  readonly firstWindowBytes: number;
  /** ACKs that show a gap before it counts as a loss. */
  readonly duplicates: number;
  /** Whether it reads SACKs, and so repairs a whole gap at once, not a segment of it. */
  readonly readsSacks: boolean;
  /** The share of the congestion window that a loss leaves. */
  readonly backOff: number;
  readonly timeoutCycles: number;
}

const MAX_DOUBLINGS = 7;

/** The sending half of a connection: windows, congestion control and retransmission. */
export class TcpSender {
  /** All before this has been acknowledged. */
  acked = 0;
  /** All before this has been sent. */
  sent = 0;
  /** All before this has been written to the socket. */
  written = 0;
  /** When what is outstanding counts as lost. */
  timeoutAt = Infinity;
  private windowBytes: number;
  private thresholdBytes = Infinity;
  private duplicates = 0;
  /** Timeouts since anything was last acknowledged. Each doubles the next. */
  private tries = 0;
  /** A loss is being repaired until this has been acknowledged. */
  private recoveredAt = 0;
  private resendFrom = 0;
  private resendTo = 0;

  constructor(
    private readonly recovery: Recovery,
    /** The right edge of the peer's window. */
    public edge: number,
  ) {
    this.windowBytes = recovery.firstWindowBytes;
  }

  get resending(): boolean {
    return this.resendFrom < this.resendTo;
  }

  /** The length of the segment that could go next, or 0 if there is none or the windows have no room for all of it. */
  nextBytes(): number {
    if (this.resending) return Math.min(MSS, this.resendTo - this.resendFrom);
    const bytes = Math.min(MSS, this.written - this.sent);
    return this.sent + bytes <= Math.min(this.edge, this.acked + this.windowBytes) ? bytes : 0;
  }

  /** Whether more waits than the windows allow, while under a third of them is open. An ACK to come will open more. */
  get nearlyShut(): boolean {
    const limit = Math.min(this.edge, this.acked + this.windowBytes);
    return this.written > limit && this.acked >= this.recoveredAt && limit - this.sent < (limit - this.acked) / 3;
  }

  /** Sends so many bytes, and returns where they start. */
  take(bytes: number, now: number): number {
    if (bytes === 0) return this.sent;
    if (this.timeoutAt === Infinity) this.timeoutAt = now + this.recovery.timeoutCycles * 2 ** this.tries;
    return (this.resending ? (this.resendFrom += bytes) : (this.sent += bytes)) - bytes;
  }

  onAck({ ack, edge, sack }: Segment, now: number): void {
    this.edge = Math.max(this.edge, edge);
    if (ack > this.acked) {
      if (ack >= this.recoveredAt) this.grow(ack - this.acked);
      this.acked = ack;
      this.sent = Math.max(this.sent, ack);
      this.resendFrom = Math.max(this.resendFrom, ack);
      this.duplicates = this.tries = 0;
      this.timeoutAt = ack === this.sent ? Infinity : now + this.recovery.timeoutCycles;
    }
    if (sack > 0 && ack === this.acked && this.resendTo <= ack) this.onGap(sack);
  }

  /** Starts again from the first byte that is not known to have arrived. */
  onTimeout(): void {
    this.thresholdBytes = this.reduced();
    this.windowBytes = MSS;
    this.tries = Math.min(this.tries + 1, MAX_DOUBLINGS);
    this.sent = this.resendFrom = this.resendTo = this.recoveredAt = this.acked;
    this.timeoutAt = Infinity;
  }

  private onGap(end: number): void {
    const { acked, recovery } = this;
    if (acked >= this.recoveredAt) {
      if (++this.duplicates < recovery.duplicates) return;
      this.windowBytes = this.thresholdBytes = this.reduced();
      this.recoveredAt = this.sent;
    }
    this.resendFrom = acked;
    this.resendTo = Math.min(this.sent, recovery.readsSacks ? end : Math.min(end, acked + MSS));
  }

  private reduced(): number {
    return Math.max(2 * MSS, this.recovery.backOff * (this.sent - this.acked));
  }

  /** Slow start, and then a segment for each window. */
  private grow(ackedBytes: number): void {
    this.windowBytes += this.windowBytes < this.thresholdBytes ? ackedBytes : (MSS * ackedBytes) / this.windowBytes;
  }
}
