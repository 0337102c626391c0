import type { ClockEvent, Clock, EventHandler } from '../engine/clock.js';
import type { Buffer } from '../net/buffer.js';
import { type Flow, Stage } from '../net/flow.js';
import { Host, type HostDelays } from '../net/host.js';
import type { Switch } from '../net/switch.js';
import { LARGEST_WINDOW_BYTES } from './socket.js';
import { Receiver } from './receiver.js';
import { frameBytesOf, MSS, type Segment } from './segment.js';
import { TcpSender } from './sender.js';

const DELAYED_ACK_US = 40_000;
const TIMEOUT_US = 200_000;

export interface GeneratorParts {
  readonly clock: Clock;
  readonly port: Switch;
  /** Counts messages, where the host's own flow counts frames. */
  readonly messages: Flow;
  /** Undefined where a message is echoed. */
  readonly replyBytes?: number;
  readonly clockMhz: number;
  readonly sendBufferBytes: number;
  /** The board's first window. */
  readonly windowBytes: number;
}

/** A message between the socket taking its last byte and all of it being read back. */
interface Message {
  readonly takenAt: number;
  /** Where it ends in the stream to the board, and its reply in the stream back. */
  readonly end: number;
  readonly replyEnd: number;
  readonly replyBytes: number;
  /** When its last byte first reached the board. */
  arrivedAt: number;
}

/** ipbench on one Linux connection. It never skips a message: where the socket is full it falls behind, and catches up. */
export class TcpGenerator extends Host implements EventHandler {
  readonly sender: TcpSender;
  readonly receiver = new Receiver();
  /** When the next message is due. */
  dueAt = Infinity;
  private readonly event: ClockEvent;
  private readonly inbox: { readonly segment: Segment; readonly leftAt: number; readonly seenAt: number }[] = [];
  private readonly outbox: { readonly segment: Segment; readonly at: number }[] = [];
  private readonly unanswered: Message[] = [];
  private answered = 0;
  private arrived = 0;
  private nextBytes = 0;
  private askedBytes = 0;
  /** Where the last short segment ended. */
  private shortEnd = 0;
  private ackAt = Infinity;
  private probeAt = Infinity;
  private linkFreeAt = 0;

  constructor(
    frames: Flow,
    delays: HostDelays,
    private readonly parts: GeneratorParts,
  ) {
    super(frames, delays);
    const recovery = { firstWindowBytes: 10 * MSS, duplicates: 1, readsSacks: true, backOff: 0.7 };
    this.sender = new TcpSender({ ...recovery, timeoutCycles: TIMEOUT_US * parts.clockMhz }, parts.windowBytes);
    this.event = parts.clock.event(this);
  }

  override start(port: Switch | null, at: number): void {
    super.start(port, Infinity);
    this.nextBytes = this.payloadBytes;
    this.dueAt = at;
    this.scheduleEvent();
  }

  /** At a change of load, it gives up the messages that it has fallen behind with. */
  override nextDueAt(now: number): number {
    return Math.max(now, this.dueAt);
  }

  override resume(_: Switch | null, at: number): void {
    this.dueAt = at;
    this.scheduleEvent();
  }

  override fill(buffer: Buffer, arrivesAt: number): void {
    const { segment } = this.outbox[0];
    buffer.segment = segment;
    for (; this.endOf(this.arrived) <= segment.seq + segment.length; this.arrived++)
      this.unanswered[this.arrived - this.answered].arrivedAt = arrivesAt;
  }

  /** Where a message ends, as the server's parser would find. Infinity for one that has not been written. */
  endOf(message: number): number {
    return this.unanswered.at(message - this.answered)?.end ?? Infinity;
  }

  override advance(): void {
    this.outbox.shift();
    this.sendAt = this.prepareFrame();
  }

  /** It answers what it hears, so it must know of a frame before the NIC gets round to saying that it has left. */
  override expect({ segment, live, tampered }: Buffer, leftAt: number): void {
    if (segment === null || !live || tampered) return;
    const seenAt = this.seenAt(leftAt);
    this.flow.stageCycles[Stage.Testbed] += seenAt - leftAt;
    this.inbox.push({ segment, leftAt: leftAt - this.flow.wireCyclesOf(frameBytesOf(segment)), seenAt });
    this.scheduleEvent();
  }

  override receive(): void {
    this.flow.delivered++;
  }

  onEvent(): void {
    const { inbox, sender, receiver } = this;
    const { now } = this.parts.clock;
    // Segments that come up in one interrupt get one ACK.
    for (; inbox.length > 0 && inbox[0].seenAt <= now; inbox.shift()) {
      sender.onAck(inbox[0].segment, now);
      receiver.accept(inbox[0].segment);
      this.read(inbox[0].leftAt, now);
    }
    if (now >= sender.timeoutAt) sender.onTimeout();
    this.transmit(now);
    const unacknowledged = receiver.next - receiver.acknowledged;
    if (receiver.ackNow || unacknowledged > MSS || now >= this.ackAt) this.emit(sender.sent, 0, now);
    else if (unacknowledged > 0) this.ackAt = Math.min(this.ackAt, now + DELAYED_ACK_US * this.parts.clockMhz);
    this.write(now);
    this.probe(now);
    this.scheduleEvent();
  }

  private get hasRoom(): boolean {
    const { sender, parts } = this;
    return sender.written === sender.acked || sender.written + this.nextBytes - sender.acked <= parts.sendBufferBytes;
  }

  private write(now: number): void {
    const { messages } = this.parts;
    for (; this.dueAt <= now && this.hasRoom; this.dueAt += this.nextGap()) {
      const bytes = this.nextBytes;
      const { replyBytes = bytes } = this.parts;
      const end = (this.sender.written += bytes);
      const replyEnd = (this.askedBytes += replyBytes);
      this.unanswered.push({ takenAt: now, arrivedAt: now, end, replyEnd, replyBytes });
      messages.send(bytes);
      if (this.sizes !== null) this.nextBytes = this.sizes();
      this.transmit(now);
    }
  }

  private read(leftAt: number, now: number): void {
    const { unanswered } = this;
    const { messages } = this.parts;
    if (this.receiver.next > this.askedBytes) throw new Error('more came back than was asked for');
    for (; unanswered.length > 0 && unanswered[0].replyEnd <= this.receiver.next; this.answered++) {
      const message = unanswered[0];
      unanswered.shift();
      messages.deliver(message.replyBytes);
      messages.rtts.add(now - message.takenAt);
      messages.latencies.add(leftAt - message.arrivedAt);
    }
  }

  private transmit(now: number): void {
    const { sender } = this;
    // Linux holds back until it can hand its NIC a large piece to cut up, and acknowledges with bare ACKs meanwhile.
    if (sender.nearlyShut) return;
    for (let bytes = sender.nextBytes(); bytes > 0; bytes = sender.nextBytes()) {
      if (bytes < MSS && !sender.resending) {
        // Nagle: a short segment waits until the last one has been acknowledged.
        if (this.shortEnd > sender.acked && this.shortEnd <= sender.sent) return;
        this.shortEnd = sender.sent + bytes;
      }
      this.emit(sender.take(bytes, now), bytes, now);
    }
  }

  /** With data waiting and none outstanding, a lost window update would stop it for good. An old byte's number draws another. */
  private probe(now: number): void {
    const { acked, sent, written } = this.sender;
    if (now >= this.probeAt) this.emit(acked - 1, 0, now);
    if (acked < sent || sent === written) this.probeAt = Infinity;
    else if (this.probeAt === Infinity || now >= this.probeAt) this.probeAt = now + TIMEOUT_US * this.parts.clockMhz;
  }

  private emit(seq: number, length: number, now: number): void {
    const { receiver, outbox } = this;
    const ack = receiver.takeAck();
    const segment = { seq, length, ack, edge: ack + LARGEST_WINDOW_BYTES, sack: receiver.sack };
    const at = Math.max(now, this.linkFreeAt);
    this.ackAt = Infinity;
    this.linkFreeAt = at + this.flow.wireCyclesOf(frameBytesOf(segment));
    if (outbox.push({ segment, at }) === 1) this.parts.port.schedule(this, this.prepareFrame());
  }

  /** Returns when the next frame goes. */
  private prepareFrame(): number {
    const next = this.outbox.at(0);
    if (next === undefined) return Infinity;
    this.frameBytes = frameBytesOf(next.segment);
    this.wireCycles = this.flow.wireCyclesOf(this.frameBytes);
    return next.at;
  }

  private scheduleEvent(): void {
    const heardAt = this.inbox.at(0)?.seenAt ?? Infinity;
    const at = Math.min(heardAt, this.hasRoom ? this.dueAt : Infinity, this.ackAt, this.probeAt, this.sender.timeoutAt);
    this.parts.clock.schedule(this.event, Math.ceil(at));
  }
}
