import type { Scheduling } from '../config.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/** One IPv4 address for each client (§6.2.1). Each operation tells whether it was allowed. */
export class AddressTable {
  private readonly addresses = new Map<number, number>();

  register(client: number, address: number): boolean {
    if (this.has(address) || this.addresses.has(client)) return false;
    this.addresses.set(client, address);
    return true;
  }

  change(client: number, from: number, to: number): boolean {
    return !this.has(to) && this.remove(client, from) && this.register(client, to);
  }

  remove(client: number, address: number): boolean {
    return this.addresses.get(client) === address && this.addresses.delete(client);
  }

  has(address: number): boolean {
    return [...this.addresses.values()].includes(address);
  }
}

/** Takes all broadcast traffic, and answers requests for the addresses that clients have registered. */
export class Arp extends Component {
  readonly table = new AddressTable();
  private asked = 0;

  /** Requests ask in turn for the address that each of the `clients` starts with, which is its index. */
  constructor(
    context: Context,
    scheduling: Scheduling,
    private readonly rx: Link,
    private readonly tx: Link,
    private readonly clients: number,
  ) {
    super(context, 'arp', scheduling);
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !this.answer()) return false;
    if (thread.atStep(2) && !thread.signal(this.tx.used.takeSignal())) return false;
    return thread.wait(this.rx.free.takeSignal());
  }

  private answer(): boolean {
    const { thread, rx, tx } = this;
    while (!rx.used.empty) {
      const request = rx.used.serve();
      if (!thread.work(this.costs.arpCycles + rx.used.missCycles)) return false;
      if (this.table.has(this.asked++ % this.clients) && !tx.free.empty) {
        const reply = tx.free.shift();
        reply.copyFrom(request);
        tx.used.send(reply);
      } else request.consume();
      rx.free.enqueue(rx.used.shift());
      thread.account.packets++;
    }
    rx.used.wantsSignal = true;
    return true;
  }
}
