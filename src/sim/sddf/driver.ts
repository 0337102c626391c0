import type { Scheduling } from '../config.js';
import type { Buffer } from '../net/buffer.js';
import { Stage } from '../net/flow.js';
import { type Nic, RECEIVED, SENT } from '../net/nic.js';
import type { Irq } from '../sel4/irq.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/** Notification bits. With the NIC's two events, they make up the driver's jobs. */
export const IRQ = 4;
export const REFILL = 8;
export const TRANSMIT = 16;

/**
 * The Ethernet driver. The two-threaded driver (§5.4.1) is two of these, one of which is only ever
 * told to transmit.
 */
export class Driver extends Component {
  /** Set by the wiring. */
  irq: Irq | null = null;
  /** The thread that fills the NIC's Tx ring. */
  transmitter: Driver = this;
  private txRingWasFull = false;
  private rxUsedWasFull = false;
  private interrupted = false;
  private jobs = 0;
  /** Frames whose descriptors it is filling, before one doorbell for them all. */
  private batch = 0;
  private refilled = false;
  private readonly onePass: boolean;
  /** Null where each packet has its own doorbell, which is then part of its descriptor's cost. */
  private readonly doorbellCycles: number | null;

  constructor(
    context: Context,
    name: string,
    scheduling: Scheduling,
    private readonly nic: Nic,
    private readonly rx: Link,
    private readonly tx: Link,
  ) {
    super(context, name, scheduling, context.costs.driverWakeupCycles);
    this.onePass = context.nic.handler === 'one-pass';
    this.doorbellCycles = context.nic.doorbell === 'batch' ? context.costs.doorbellCycles : null;
  }

  onWakeup(): boolean {
    return this.doJobs() && this.sleep();
  }

  /** The NIC's events come first, once or for as long as it has any; then the muxes' requests. */
  private doJobs(): boolean {
    const { thread, nic } = this;
    if (thread.badge & IRQ && !this.interrupted) {
      if (!thread.work(this.costs.driverIrqCycles)) return false;
      this.interrupted = true;
      nic.noteInterrupt();
      if (this.onePass) {
        nic.takeEvents();
        this.jobs |= SENT | RECEIVED;
        thread.badge &= ~IRQ;
      }
    }
    for (;;) {
      if (this.jobs & SENT && !this.returnSent()) return false;
      if (this.jobs & TRANSMIT && !this.transmit()) return false;
      if (this.jobs & RECEIVED && !this.passReceived()) return false;
      if (this.jobs & REFILL && !this.refill()) return false;
      if (thread.badge & IRQ) this.jobs |= nic.takeEvents();
      if (this.jobs !== 0) continue;
      if (thread.badge === 0) return true;
      this.jobs = thread.badge & ~IRQ;
      thread.badge = 0;
    }
  }

  private returnSent(): boolean {
    const { thread, nic, tx, transmitter } = this;
    while (nic.hasSent()) {
      if (!thread.work(this.costs.driverTxCycles)) return false;
      tx.free.enqueue(nic.txDone.shift());
    }
    this.jobs &= ~SENT;
    // The thesis's transmit side stops asking for signals when the NIC's ring is full, and relies on this.
    if (this.protocol.transmitsOnCompletion || transmitter.txRingWasFull) this.jobs |= TRANSMIT;
    return thread.signal(tx.free.takeSignal());
  }

  private passReceived(): boolean {
    const { thread, nic, rx } = this;
    while (nic.hasReceived() && !rx.used.full) {
      this.endWait(nic.rxFilled.first, Stage.BudgetRx, Stage.NicRx);
      if (!thread.work(this.costs.driverRxCycles)) return false;
      rx.used.send(nic.rxFilled.shift());
      thread.account.packets++;
    }
    rx.used.wantsRoom = this.rxUsedWasFull = !nic.rxFilled.empty;
    this.jobs = (this.jobs & ~RECEIVED) | REFILL;
    return thread.signal(rx.used.takeSignal());
  }

  private refill(): boolean {
    const { thread, nic, rx } = this;
    while (!nic.rxRingFull && !rx.free.empty) {
      if (!thread.work(this.costs.driverRxCycles + rx.free.missCycles)) return false;
      nic.provide(rx.free.shift());
      this.refilled = true;
    }
    if (this.doorbellCycles !== null && this.refilled && !thread.work(this.doorbellCycles)) return false;
    this.refilled = false;
    rx.free.wantsSignal = !nic.rxRingFull;
    nic.rxMasked = (this.rxUsedWasFull && rx.used.full) || nic.rxRingEmpty;
    this.jobs &= ~REFILL;
    // Frames that were left in the NIC's ring raise no second event.
    if (this.rxUsedWasFull && !rx.used.full) this.jobs |= RECEIVED;
    return true;
  }

  private transmit(): boolean {
    const { thread, nic, tx } = this;
    if (this.transmitter !== this) {
      this.jobs &= ~TRANSMIT;
      return thread.signal(tx.used.consumer);
    }
    if (this.doorbellCycles !== null && !this.transmitBatches(this.doorbellCycles)) return false;
    while (!nic.txRingFull && !tx.used.empty) {
      this.endWait(tx.used.first, Stage.BudgetTx, Stage.DriverTx);
      if (!thread.work(this.costs.driverTxCycles + tx.used.missCycles)) return false;
      if (nic.transmit(tx.used.shift())) this.irq?.update();
      thread.account.packets++;
    }
    tx.used.wantsSignal = tx.used.empty || this.protocol.alwaysAsksForTx;
    this.txRingWasFull = !tx.used.empty;
    this.jobs &= ~TRANSMIT;
    return true;
  }

  /** The NIC learns of no frame before the doorbell that ends its batch. */
  private transmitBatches(doorbellCycles: number): boolean {
    const { thread, nic, tx } = this;
    while (!nic.txRingFull && !tx.used.empty) {
      this.batch ||= Math.min(tx.used.length, nic.txRoom);
      if (!thread.work(this.batch * (this.costs.driverTxCycles + tx.used.missCycles) + doorbellCycles)) return false;
      for (; this.batch > 0; this.batch--) {
        this.endWait(tx.used.first, Stage.BudgetTx, Stage.DriverTx);
        if (nic.transmit(tx.used.shift())) this.irq?.update();
        thread.account.packets++;
      }
    }
    return true;
  }

  private sleep(): true {
    const { interrupted, irq } = this;
    this.interrupted = false;
    irq?.update();
    return this.thread.wait(null, interrupted ? irq : null);
  }

  /** Books a packet's wait, telling the part for which the driver had no budget from the rest. */
  private endWait(buffer: Buffer, forBudget: Stage, inQueue: Stage): void {
    const { throttles, clock } = this.thread;
    if (throttles.lastEnd > buffer.since) buffer.pass(forBudget, buffer.since + throttles.since(buffer.since));
    buffer.pass(inQueue, clock.now);
  }
}
