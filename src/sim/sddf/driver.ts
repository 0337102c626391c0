import type { Scheduling } from '../config.js';
import { Stage } from '../net/flow.js';
import { type Nic, RECEIVED, SENT } from '../net/nic.js';
import type { Irq } from '../sel4/irq.js';
import type { Program } from '../sel4/thread.js';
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

  constructor(
    context: Context,
    name: string,
    scheduling: Scheduling,
    private readonly nic: Nic,
    private readonly rx: Link,
    private readonly tx: Link,
  ) {
    super(context, name, scheduling);
  }

  protected *run(): Program {
    const { nic, rx, tx, costs, clock, account, throttles } = this;
    for (;;) {
      let requests = this.takeNotification();
      const interrupted = (requests & IRQ) !== 0;
      if (this.work(costs.driverWakeupCycles + (interrupted ? costs.driverIrqCycles : 0))) yield;

      for (;;) {
        // The NIC's events come first, for as long as it has any.
        let jobs = (requests & IRQ) === 0 ? 0 : nic.takeEvents();
        if (jobs === 0) {
          jobs = requests & ~IRQ;
          requests = 0;
          if (jobs === 0) break;
        }

        if (jobs & SENT) {
          while (nic.hasSent() && !tx.free.full) {
            if (this.work(costs.driverTxCycles)) yield;
            tx.free.enqueue(nic.txDone.shift());
          }
          if (this.notify(tx.free.takeSignal())) yield;
          // The transmit side stops asking for signals when the NIC's ring is full, and relies on this.
          const { transmitter } = this;
          if (transmitter === this) jobs |= this.upstream || this.txRingWasFull ? TRANSMIT : 0;
          else if (transmitter.txRingWasFull && this.notify(tx.used.consumer)) yield;
        }

        if (jobs & RECEIVED) {
          while (nic.hasReceived() && !rx.used.full) {
            const buffer = nic.rxFilled.first;
            buffer.pass(Stage.BudgetRx, buffer.since + throttles.since(buffer.since));
            buffer.pass(Stage.NicRx, clock.now);
            if (this.work(costs.driverRxCycles)) yield;
            rx.used.send(nic.rxFilled.shift());
            account.packets++;
          }
          rx.used.wantsRoom = !nic.rxFilled.empty;
          if (this.notify(rx.used.takeSignal())) yield;
        }

        if (jobs & (RECEIVED | REFILL)) {
          while (!nic.rxRingFull && !rx.free.empty) {
            if (this.work(costs.driverRxCycles + rx.free.missCycles)) yield;
            nic.provide(rx.free.shift());
          }
          rx.free.wantsSignal = !nic.rxRingFull;
          nic.maskRx(rx.used.wantsRoom || nic.rxRingEmpty);
        }

        if (jobs & TRANSMIT) {
          while (!nic.txRingFull && !tx.used.empty) {
            const buffer = tx.used.first;
            buffer.pass(Stage.BudgetTx, buffer.since + throttles.since(buffer.since));
            tx.used.serve();
            if (this.work(costs.driverTxCycles + tx.used.missCycles)) yield;
            nic.transmit(tx.used.shift());
            this.irq?.update();
            account.packets++;
          }
          tx.used.wantsSignal = tx.used.empty;
          this.txRingWasFull = !tx.used.empty;
        }
      }

      this.irq?.update();
      yield this.wait(null, interrupted ? this.irq : null);
    }
  }

  hasWork(): boolean {
    const { nic, rx, tx } = this;
    const canTransmit = tx.used.signalled && !nic.txRingFull;
    const canRefill = rx.free.signalled && !nic.rxRingFull;
    return (tx.used.consumer?.thread === this && canTransmit) || (rx.free.consumer?.thread === this && canRefill);
  }
}
