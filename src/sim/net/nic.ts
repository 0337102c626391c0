import type { Clock } from '../engine/clock.js';
import { earlier, later, ZERO } from '../engine/numbers.js';
import type { Buffer } from './buffer.js';
import { Coalescer, type Coalescing } from './coalescer.js';
import { Drop, FRAMING_BYTES, Stage } from './flow.js';
import { Ring } from './ring.js';
import type { Switch } from './switch.js';

export const RECEIVED = 1;
export const SENT = 2;

/** Where a NIC is plugged in, and what its rings' names begin with. */
export interface Attachment {
  readonly port: Switch;
  readonly filler: Buffer;
  readonly prefix: string;
}

/** The network controller. It catches up with the wire when it is looked at, not frame by frame. */
export class Nic {
  /** The Rx ring: descriptors that wait for a frame, then those that wait for the driver. */
  readonly rxEmpty: Ring;
  readonly rxFilled: Ring;
  /** The Tx ring: frames that wait for the wire, then those that wait for the driver. */
  readonly txPending: Ring;
  readonly txDone: Ring;
  txWireCycles: number = ZERO;
  rxMasked = false;
  /** Its interrupt stays asserted, for a cause that the driver never clears. */
  irqStuck = false;
  /** The least time between two of its interrupts. */
  irqGapCycles = 0;
  private quietUntil: number = ZERO;
  private readonly port: Switch;
  private readonly rxEvents: Coalescer;
  private readonly txEvents: Coalescer;
  private wireFreeAt: number = ZERO;
  private nextSentAt = Infinity;

  constructor(
    private readonly clock: Clock,
    { port, filler, prefix }: Attachment,
    private readonly descriptors: number,
    rx: Coalescing,
    tx: Coalescing,
  ) {
    const ring = (name: string): Ring => new Ring(clock, prefix + name, descriptors, filler);
    this.port = port;
    this.rxEmpty = ring('nic_rx_free');
    this.rxFilled = ring('nic_rx');
    this.txPending = ring('nic_tx');
    this.txDone = ring('nic_tx_done');
    this.rxEvents = new Coalescer(rx, descriptors);
    this.txEvents = new Coalescer(tx, descriptors);
  }

  get rings(): readonly Ring[] {
    return [this.rxEmpty, this.rxFilled, this.txPending, this.txDone];
  }

  get rxRingFull(): boolean {
    return this.rxEmpty.length + this.rxFilled.length === this.descriptors;
  }

  get rxRingEmpty(): boolean {
    return this.rxEmpty.empty && this.rxFilled.empty;
  }

  get txRoom(): number {
    return this.descriptors - this.txPending.length - this.txDone.length;
  }

  get txRingFull(): boolean {
    return this.txPending.length + this.txDone.length === this.descriptors;
  }

  hasReceived(): boolean {
    if (this.rxFilled.empty && this.port.nextArrivalAt <= this.clock.now) this.catchUpRx();
    return !this.rxFilled.empty;
  }

  hasSent(): boolean {
    if (this.txDone.empty && this.nextSentAt <= this.clock.now) this.catchUpTx();
    return !this.txDone.empty;
  }

  provide(buffer: Buffer): void {
    if (this.port.nextArrivalAt <= this.clock.now) this.catchUpRx();
    this.rxEmpty.push(buffer);
  }

  /** True if that changes when the next interrupt falls. */
  transmit(buffer: Buffer): boolean {
    const { now } = this.clock;
    const start = later(now, this.wireFreeAt);
    this.wireFreeAt = start + this.wireCyclesOf(buffer);
    const sentAt = Math.ceil(this.wireFreeAt);
    buffer.pass(Stage.Service, now);
    buffer.pass(Stage.NicTx, start);
    buffer.since = sentAt;
    if (this.txPending.empty) this.nextSentAt = sentAt;
    this.txPending.push(buffer);
    buffer.host.expect?.(buffer, sentAt);
    const before = this.txEvents.nextAt;
    this.txEvents.add(sentAt, now);
    return this.txEvents.nextAt !== before;
  }

  /** Reads and clears the event register. */
  takeEvents(): number {
    const { now } = this.clock;
    this.catchUp();
    return (!this.rxMasked && this.rxEvents.take(now) ? RECEIVED : 0) | (this.txEvents.take(now) ? SENT : 0);
  }

  /** The earliest event that is known of, taken or not. */
  nextEventAt(): number {
    return this.rxMasked ? this.txEvents.nextAt : earlier(this.txEvents.nextAt, this.rxEvents.nextAt);
  }

  /** When the next interrupt falls if receive events are not coalesced, and the earliest it can if they are. */
  nextInterruptAt(): number {
    if (this.irqStuck) return 0;
    const deaf = this.rxMasked || this.rxEmpty.empty;
    return later(this.quietUntil, deaf ? this.nextEventAt() : earlier(this.nextEventAt(), this.port.nextArrivalAt));
  }

  /** Its interrupt is being handled. */
  noteInterrupt(): void {
    if (this.irqGapCycles > 0) this.quietUntil = this.clock.now + this.irqGapCycles;
  }

  catchUp(): void {
    const { now } = this.clock;
    if (this.nextSentAt <= now) this.catchUpTx();
    if (this.port.nextArrivalAt <= now) this.catchUpRx();
  }

  private wireCyclesOf({ frameBytes }: Buffer): number {
    return (frameBytes + FRAMING_BYTES) * this.port.cyclesPerByte;
  }

  private catchUpRx(): void {
    const { now } = this.clock;
    const { port } = this;
    while (port.nextArrivalAt <= now) {
      if (this.rxEmpty.empty) {
        port.deliver(null);
        continue;
      }
      const late = now - port.nextArrivalAt;
      const buffer = this.rxEmpty.shift();
      this.rxEvents.add(port.nextArrivalAt, now);
      port.deliver(buffer);
      this.rxFilled.push(buffer);
      this.rxEmpty.backdate(-late);
      this.rxFilled.backdate(late);
    }
  }

  private catchUpTx(): void {
    const { now } = this.clock;
    while (this.nextSentAt <= now) {
      const buffer = this.txPending.shift();
      this.txDone.push(buffer);
      this.txPending.backdate(buffer.since - now);
      this.txDone.backdate(now - buffer.since);
      const wireCycles = this.wireCyclesOf(buffer);
      this.txWireCycles += wireCycles;
      this.nextSentAt = this.txPending.empty ? Infinity : this.txPending.first.since;
      if (buffer.tampered) buffer.drop(Drop.Corrupt);
      else if (buffer.live) buffer.host.receive(buffer, buffer.since, wireCycles);
      buffer.live = buffer.tampered = false;
    }
  }
}
