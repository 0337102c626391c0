import type { Scheduling } from '../config.js';
import type { Buffer } from '../net/buffer.js';
import { BROADCAST, Drop } from '../net/flow.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/** Hands each received packet to the client with its MAC address, and free buffers back to the driver. */
export class RxMux extends Component {
  private invalidated = false;

  /** Where there is an ARP component, it is the last of `clients`. */
  constructor(
    context: Context,
    scheduling: Scheduling,
    private readonly driver: Link,
    private readonly clients: readonly Link[],
  ) {
    super(context, 'rx_mux', scheduling);
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !this.forward()) return false;
    if (thread.atStep(2) && !this.signalClients()) return false;
    if (thread.atStep(3) && !this.returnFree()) return false;
    return thread.wait(this.driver.free.takeSignal());
  }

  private forward(): boolean {
    const { thread, costs } = this;
    const { used } = this.driver;
    const { invalidatesBySystemCall } = this.protocol;
    const cycles = costs.rxMuxCycles + (invalidatesBySystemCall ? 0 : costs.invalidateCycles) + used.missCycles;
    while (!used.empty) {
      used.serve();
      if (invalidatesBySystemCall && !this.invalidated) {
        this.invalidated = true;
        if (!thread.systemCall(costs.invalidateCycles)) return false;
      }
      if (!thread.work(cycles)) return false;
      this.invalidated = false;
      this.route(used.shift());
      thread.account.packets++;
    }
    used.wantsSignal = true;
    return true;
  }

  private signalClients(): boolean {
    const { thread, clients } = this;
    for (const { used } of clients) if (!thread.signal(used.takeSignal())) return false;
    return thread.signal(this.driver.used.takeRoomSignal());
  }

  private returnFree(): boolean {
    const { thread, clients } = this;
    for (const { free } of clients) {
      while (!free.empty) {
        if (!thread.work(this.costs.returnCycles + free.missCycles)) return false;
        this.release(free.shift());
      }
      free.wantsSignal = true;
      if (!thread.signal(free.takeRoomSignal())) return false;
    }
    return true;
  }

  private route(buffer: Buffer): void {
    const { clients } = this;
    const { client } = buffer.flow;
    buffer.references = 1;
    if (client === BROADCAST && this.protocol.broadcastsGoTo === 'every-client') {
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
}
