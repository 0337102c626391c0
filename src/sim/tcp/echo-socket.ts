import type { TcpSettings } from '../config.js';
import { Receiver } from './receiver.js';
import type { Segment } from './segment.js';
import { Sender } from './sender.js';

/** Neither side scales its window. */
export const LARGEST_WINDOW_BYTES = 65_535;
const LWIP_MSS = 1460;
/** A window that can open by this much is announced at once. */
const UPDATE_BYTES = 4 * LWIP_MSS;
/** lwIP counts its retransmission timer in half seconds, and the least that it comes to is two. */
const TIMEOUT_US = 1e6;

/** One connection on the board: lwIP's side of it, and the echo server's ring. */
export class EchoSocket {
  readonly receiver = new Receiver();
  readonly sender: Sender;
  /** The right edge of the window, as last announced. */
  edge: number;
  /** All before this has been copied into the ring. What has arrived beyond it, lwIP holds. */
  private copied = 0;
  private ackDelayed = false;

  constructor(
    private readonly settings: TcpSettings,
    cycles: (us: number) => number,
  ) {
    const recovery = { firstWindowBytes: 3 * LWIP_MSS, duplicates: 3, readsSacks: false, backOff: 0.5 };
    this.sender = new Sender({ ...recovery, timeoutCycles: cycles(TIMEOUT_US) }, LARGEST_WINDOW_BYTES);
    this.edge = settings.windowBytes;
  }

  /** False where its data is dropped, as earlier data still waits for room in the ring. */
  receive(segment: Segment, now: number): boolean {
    const { receiver, sender } = this;
    sender.onAck(segment, now);
    const blocked = !this.copy() && segment.length > 0;
    if (!blocked) {
      receiver.accept(segment);
      this.copy();
      // Every second segment is acknowledged.
      if (segment.length > 0) [receiver.ackNow, this.ackDelayed] = [receiver.ackNow || this.ackDelayed, true];
    }
    if (segment.length > 0 || this.settings.push === 'on-ack') this.push();
    return !blocked;
  }

  onTimer(now: number): void {
    if (now >= this.sender.timeoutAt) this.sender.onTimeout();
    this.receiver.ackNow ||= this.ackDelayed;
    this.copy();
    this.push();
  }

  /** The payload of the segment to send next: 0 for a bare ACK, and null if there is nothing to send. */
  nextBytes(): number | null {
    const bytes = this.sender.nextBytes();
    const step = Math.min(UPDATE_BYTES, this.settings.windowBytes / 4);
    return bytes > 0 || this.receiver.ackNow || this.openEdge() - this.edge >= step ? bytes : null;
  }

  send(now: number): Segment {
    const { receiver, sender } = this;
    const length = sender.nextBytes();
    this.ackDelayed = false;
    // The edge moves by a whole segment or not at all.
    if (this.openEdge() - this.edge >= Math.min(LWIP_MSS, this.settings.windowBytes / 4)) this.edge = this.openEdge();
    return { seq: sender.take(length, now), length, ack: receiver.takeAck(), edge: this.edge, sack: receiver.sack };
  }

  /** How far the window could reach. */
  private openEdge(): number {
    return (this.settings.windowReopens === 'on-ack' ? this.sender.acked : this.copied) + this.settings.windowBytes;
  }

  /** True if the ring has taken all that has arrived. Bytes leave it when their echo is acknowledged. */
  private copy(): boolean {
    this.copied = Math.min(this.receiver.next, this.sender.acked + this.settings.ringBytes);
    return this.copied === this.receiver.next;
  }

  private push(): void {
    this.sender.written = Math.min(this.copied, this.sender.acked + this.settings.sendBufferBytes);
  }
}
