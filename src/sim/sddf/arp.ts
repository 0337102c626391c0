import type { Scheduling } from '../config.js';
import type { Step } from '../sel4/thread.js';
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

  protected onWakeup(): Step[] {
    return [
      () => this.answer(),
      () => this.thread.signal(this.tx.used.takeSignal()),
      () => this.thread.wait(this.rx.free.takeSignal()),
    ];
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
