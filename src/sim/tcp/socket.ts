import type { TcpSettings } from '../config.js';
import { Receiver } from './receiver.js';
import type { Segment } from './segment.js';
import { TcpSender } from './sender.js';

/** Neither side scales its window. */
export const LARGEST_WINDOW_BYTES = 65_535;
const LWIP_MSS = 1460;
/** A window that can open by this much is announced at once. */
const UPDATE_BYTES = 4 * LWIP_MSS;
/** lwIP counts its retransmission timer in half seconds, and the least that it comes to is two. */
const TIMEOUT_US = 1e6;

/** lwIP's side of one connection on the board. A subclass is the server above it. */
export abstract class Socket {
  readonly receiver = new Receiver();
  readonly sender: TcpSender;
  /** The right edge of the window, as last announced. */
  edge: number;
  private ackDelayed = false;

  constructor(
    protected readonly settings: TcpSettings,
    cycles: (us: number) => number,
  ) {
    const recovery = { firstWindowBytes: 3 * LWIP_MSS, duplicates: 3, readsSacks: false, backOff: 0.5 };
    this.sender = new TcpSender({ ...recovery, timeoutCycles: cycles(TIMEOUT_US) }, LARGEST_WINDOW_BYTES);
    this.edge = settings.windowBytes;
  }

  /** False where its data is dropped, as the server has yet to take earlier data. */
  receive(segment: Segment, now: number): boolean {
    const { receiver, sender } = this;
    sender.onAck(segment, now);
    const blocked = !this.copy() && segment.length > 0;
    if (!blocked) {
      receiver.accept(segment);
      this.copy();
      // Every second segment is acknowledged.
      if (segment.length > 0) {
        receiver.ackNow ||= this.ackDelayed;
        this.ackDelayed = true;
      }
    }
    if (segment.length > 0 || this.pushesOnAck) this.push();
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

  /** Whether an ACK alone makes the server write more. */
  protected abstract get pushesOnAck(): boolean;

  /** How far the window could reach. */
  protected abstract openEdge(): number;

  /** The server takes what it can of what has arrived. False if it refuses more for now. */
  protected abstract copy(): boolean;

  /** The server writes what it can. */
  protected abstract push(): void;
}
