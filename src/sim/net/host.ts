import { earlier, ZERO } from '../engine/numbers.js';
import type { Gaps } from './arrivals.js';
import type { Buffer } from './buffer.js';
import { type Flow, Stage, udpFrameBytes } from './flow.js';
import type { Sizes } from './sizes.js';
import type { Switch } from './switch.js';

export interface Listener {
  /** A packet has reached the host. */
  hear(host: Host, at: number): void;
}

/** What holds a packet up between the board's wire and the program that waits for it. */
export interface HostDelays {
  readonly fixedCycles: number;
  readonly moderationCycles: number;
  readonly wakeCycles: number;
}

/** A machine of the test bed: it sends packets whatever becomes of them, and times the replies. */
export class Host {
  /** When it next sends; Infinity if it has nothing to send. */
  sendAt = Infinity;
  gapCycles = Infinity;
  /** Null where every gap is `gapCycles`. */
  gaps: Gaps | null = null;
  /** When its pace next changes, and what gives the new time of a packet that was due after that. */
  repaceAt = Infinity;
  repace: ((due: number) => number) | null = null;
  /** Null where all its packets have the flow's size. */
  sizes: Sizes | null = null;
  /** Of the frame that it sends next. */
  payloadBytes = 0;
  frameBytes = 0;
  wireCycles: number = ZERO;
  /** Whether what reaches it are replies to its own packets, which have an RTT. */
  timesReplies = false;
  listener: Listener | null = null;
  private interruptAt: number = ZERO;

  constructor(
    readonly flow: Flow,
    private readonly delays: HostDelays,
  ) {
    this.prepare(Math.round(flow.payloadBytes));
  }

  /** Without a port it only keeps time, for a client that makes its own load. */
  start(port: Switch | null, at: number): void {
    if (this.sizes !== null) this.prepare(this.sizes());
    if (port === null) this.sendAt = at;
    else port.add(this, at);
  }

  /** When its next packet is due. That has passed where the packet waits in the switch. */
  nextDueAt(_now: number): number {
    return this.sendAt;
  }

  /** Its pace has changed, and it next sends at this time. */
  resume(port: Switch | null, at: number): void {
    if (port === null) this.sendAt = at;
    else port.schedule(this, at);
  }

  /** Puts into a buffer whatever its next frame holds besides its size, where that matters. */
  fill?(buffer: Buffer, arrivesAt: number): void;

  /** Hears, ahead of time, that a frame is to leave the board for it. */
  expect?(buffer: Buffer, leftAt: number): void;

  /** Its frame has gone, to the board or to waste. */
  advance(): void {
    this.sendAt += this.nextGap();
    if (this.sendAt > this.repaceAt && this.repace !== null) this.sendAt = this.repace(this.sendAt);
    if (this.sizes !== null) this.prepare(this.sizes());
  }

  /** A packet has left the board, after `wireCycles` on its wire. */
  receive(buffer: Buffer, leftAt: number, wireCycles: number): void {
    const { sentAt, arrivedAt, payloadBytes } = buffer;
    const seenAt = this.seenAt(leftAt);
    const { flow } = this;
    flow.deliver(payloadBytes);
    if (this.timesReplies) {
      buffer.bookStages();
      flow.stageCycles[Stage.Testbed] += seenAt - leftAt;
      flow.rtts.add(seenAt - sentAt);
      flow.latencies.add(leftAt - wireCycles - arrivedAt);
    }
    this.listener?.hear(this, seenAt);
  }

  private prepare(payloadBytes: number): void {
    this.payloadBytes = payloadBytes;
    this.frameBytes = udpFrameBytes(payloadBytes);
    this.wireCycles = this.flow.wireCyclesOf(this.frameBytes);
  }

  protected nextGap(): number {
    return this.gaps === null ? this.gapCycles : this.gaps();
  }

  protected seenAt(leftAt: number): number {
    const { fixedCycles, moderationCycles, wakeCycles } = this.delays;
    // Its NIC moderates interrupts: a packet starts a timer, and all that arrive before it ends come up together.
    // The core that takes them sleeps deeper the longer it is idle: a governor accepts a wake-up of half that time.
    const idle = leftAt - this.interruptAt;
    if (idle > 0) this.interruptAt = leftAt + moderationCycles + earlier(wakeCycles, idle / 2);
    return this.interruptAt + fixedCycles;
  }
}
