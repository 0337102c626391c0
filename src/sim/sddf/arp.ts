import type { Scheduling } from '../config.js';
import type { Program } from '../sel4/thread.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/** One IPv4 address for each client (§6.2.1). Each operation tells whether it was allowed. */
export class AddressTable {
  private readonly owners = new Map<number, number>();

  register(client: number, address: number): boolean {
    if (this.owners.has(address) || [...this.owners.values()].includes(client)) return false;
    this.owners.set(address, client);
    return true;
  }

  change(client: number, from: number, to: number): boolean {
    return !this.owners.has(to) && this.remove(client, from) && this.register(client, to);
  }

  remove(client: number, address: number): boolean {
    return this.owners.get(address) === client && this.owners.delete(address);
  }

  has(address: number): boolean {
    return this.owners.has(address);
  }
}

/** Takes all broadcast traffic, and answers requests for the addresses that clients have registered. */
export class Arp extends Component {
  readonly table = new AddressTable();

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

  protected *run(): Program {
    const { rx, tx, costs } = this;
    let asked = 0;
    for (;;) {
      this.takeNotification();
      if (this.work(costs.wakeupCycles)) yield;

      while (!rx.used.empty) {
        const request = rx.used.serve();
        if (this.work(costs.arpCycles + rx.used.missCycles)) yield;
        if (this.table.has(asked++ % this.clients) && !tx.free.empty) {
          const reply = tx.free.shift();
          reply.copyFrom(request);
          tx.used.send(reply);
        } else request.consume();
        rx.free.enqueue(rx.used.shift());
        this.account.packets++;
      }
      rx.used.wantsSignal = true;

      if (this.notify(tx.used.takeSignal())) yield;
      yield this.wait(rx.free.takeSignal());
    }
  }

  hasWork(): boolean {
    return this.rx.used.signalled;
  }
}
