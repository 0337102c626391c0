import type { Scheduling } from '../config.js';
import type { Buffer } from '../net/buffer.js';
import { BROADCAST, Drop } from '../net/flow.js';
import type { Program } from '../sel4/thread.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/** Hands each received packet to the client with its MAC address, and free buffers back to the driver. */
export class RxMux extends Component {
  /** In the thesis's protocol, the last of `clients` is the ARP component. */
  constructor(
    context: Context,
    scheduling: Scheduling,
    private readonly driver: Link,
    private readonly clients: readonly Link[],
  ) {
    super(context, 'rx_mux', scheduling);
  }

  protected *run(): Program {
    const { driver, clients, costs, account } = this;
    for (;;) {
      this.takeNotification();
      if (this.work(costs.wakeupCycles)) yield;

      while (!driver.used.empty) {
        driver.used.serve();
        if (this.upstream ? this.work(costs.invalidateCycles) : this.systemCall(costs.invalidateCycles)) yield;
        if (this.work(costs.rxMuxCycles + driver.used.missCycles)) yield;
        this.route(driver.used.shift());
        account.packets++;
      }
      driver.used.wantsSignal = true;
      if (this.notify(driver.used.takeRoomSignal())) yield;
      for (let i = 0; i < clients.length; i++) if (this.notify(clients[i].used.takeSignal())) yield;

      for (let i = 0; i < clients.length; i++) {
        const { free } = clients[i];
        while (!free.empty) {
          if (this.work(costs.returnCycles + free.missCycles)) yield;
          this.release(free.shift());
        }
        free.wantsSignal = true;
        if (this.notify(free.takeRoomSignal())) yield;
      }
      yield this.wait(driver.free.takeSignal());
    }
  }

  private route(buffer: Buffer): void {
    const { clients } = this;
    const { client } = buffer.host.flow;
    buffer.references = 1;
    if (client === BROADCAST && this.upstream) {
      for (const { used } of clients) {
        if (used.full) continue;
        buffer.references++;
        used.send(buffer);
      }
    } else {
      const { used } = clients[client === BROADCAST ? clients.length - 1 : client];
      if (!used.full) {
        used.send(buffer);
        return;
      }
    }
    this.release(buffer);
  }

  /** A packet that nobody took out of the buffer was dropped for want of room in RxU. */
  private release(buffer: Buffer): void {
    if (--buffer.references > 0) return;
    buffer.drop(Drop.RxUsed);
    this.driver.free.enqueue(buffer);
  }

  hasWork(): boolean {
    return this.driver.used.signalled || this.clients.some(({ free }) => free.signalled);
  }
}
