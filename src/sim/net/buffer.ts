import { ZERO } from '../engine/numbers.js';
import type { Segment } from '../tcp/segment.js';
import { type Drop, type Flow, Stage, udpFrameBytes } from './flow.js';
import type { Host } from './host.js';

/** A packet buffer. All are made at the start: nothing is allocated per packet. */
export class Buffer {
  /** The machine that sent the packet, or is to get it. */
  host: Host;
  /** The host's, kept at hand as every step of the way needs them. */
  flow: Flow;
  private stageCycles: Float64Array;
  /** For the flows that book their stages on arrival. */
  private ownStageCycles: Float64Array | null = null;
  /** Holds a packet that has been neither delivered nor dropped. */
  live = false;
  frameBytes = 0;
  /** Of a datagram. */
  payloadBytes = 0;
  /** Null for anything but TCP. */
  segment: Segment | null = null;
  sentAt: number = ZERO;
  /** When its last bit reached the board. */
  arrivedAt: number = ZERO;
  /** When the packet entered its present stage. */
  since: number = ZERO;
  /** Clients that have still to return a broadcast. */
  references = 0;
  /** Its descriptor points outside its owner's region. */
  badAddress = false;
  /** Its owner writes to it after handing it over. */
  tampered = false;
  /** Where the Tx mux, and the virtual switch, are to return it: each one's own number for a queue. */
  txHome = 0;
  switchHome = 0;

  constructor(
    /** It stands for a part of lwIP's heap, and never leaves its client. */
    readonly onHeap: boolean,
    placeholder: Host,
  ) {
    this.host = placeholder;
    this.flow = placeholder.flow;
    this.stageCycles = placeholder.flow.stageCycles;
  }

  /** Ends a stage of the packet's round trip. */
  pass(stage: Stage, now: number): void {
    this.stageCycles[stage] += now - this.since;
    this.since = now;
  }

  /** Starts a packet in this buffer. */
  originate(host: Host, now: number): void {
    host.flow.send(host.payloadBytes);
    this.belongTo(host);
    this.ownStageCycles?.fill(0);
    this.live = true;
    this.sentAt = this.since = now;
    this.frameBytes = host.frameBytes;
    this.payloadBytes = host.payloadBytes;
    this.segment = null;
  }

  /** Takes over the packet in another buffer. */
  copyFrom(source: Buffer): void {
    this.belongTo(source.host);
    this.ownStageCycles?.set(source.stageCycles);
    this.live = source.live;
    this.frameBytes = source.frameBytes;
    this.payloadBytes = source.payloadBytes;
    this.segment = source.segment;
    this.sentAt = source.sentAt;
    this.arrivedAt = source.arrivedAt;
    this.since = source.since;
    source.live = false;
  }

  /** Turns a datagram into one of another size. */
  resize(payloadBytes: number): void {
    this.payloadBytes = payloadBytes;
    this.frameBytes = udpFrameBytes(payloadBytes);
  }

  /** The packet has reached its end on the board. */
  consume(): void {
    if (this.live) this.flow.deliver(this.payloadBytes);
    this.live = false;
  }

  drop(where: Drop): void {
    if (this.live) this.flow.drop(where);
    this.live = false;
  }

  overflow(queue: string): void {
    if (this.live) this.flow.overflow(queue);
    this.live = false;
  }

  filter(): void {
    if (this.live) this.flow.filtered++;
    this.live = false;
  }

  /** The packet's trip is over, and its stages count. */
  bookStages(): void {
    const { flow, stageCycles } = this;
    if (flow.booksOnArrival) for (let i = 0; i < stageCycles.length; i++) flow.stageCycles[i] += stageCycles[i];
  }

  /** The only way to change `host`. */
  belongTo(host: Host): void {
    const { flow } = host;
    this.host = host;
    this.flow = flow;
    this.stageCycles = flow.booksOnArrival
      ? (this.ownStageCycles ??= new Float64Array(Stage.None + 1))
      : flow.stageCycles;
  }
}
