import type { Buffer } from '../net/buffer.js';
import { BROADCAST } from '../net/flow.js';
import type { WiredPd } from '../wiring/types.js';
import { ByFlow } from './by-flow.js';
import { Component, type Context } from './component.js';
import type { Link, Queue } from './queue.js';

/** A client's place on the switch. The two muxes together are one too. */
export class SwitchPort {
  /** Where the packets that it sends go. */
  readonly destinations = new ByFlow<SwitchPort>();
  /** The buffers that it has been given, and has not returned. */
  held = 0;

  constructor(
    readonly sends: Link,
    readonly receives: Link,
  ) {}

  get hasRoom(): boolean {
    const { used, free } = this.receives;
    return this.held < used.capacity && this.held < free.capacity;
  }
}

/**
 * sDDF's virtual switch. It passes descriptors and copies nothing, serves only the queues that it was signalled
 * about, and drops a packet whose receiver has no room. A packet costs it what it costs the Rx mux to look one up.
 */
export class Vswitch extends Component {
  private readonly outputs: readonly Queue[];
  /** Each port has two turns: for what it sent, and for what it returned. */
  private turn = 0;

  constructor(
    context: Context,
    { name, scheduling }: WiredPd,
    private readonly ports: readonly SwitchPort[],
  ) {
    super(context, name, scheduling);
    this.outputs = ports.flatMap(({ sends, receives }) => [receives.used, sends.free]);
  }

  onWakeup(): boolean {
    for (; this.turn < 2 * this.ports.length; this.turn++) {
      const index = Math.floor(this.turn / 2);
      const served = this.turn % 2 === 0 ? this.forward(index) : this.takeBack(this.ports[index]);
      if (!served) return false;
    }
    this.turn = 0;
    return this.thread.wait(null);
  }

  private forward(from: number): boolean {
    const { thread } = this;
    const { used, free } = this.ports[from].sends;
    if (!used.signalled) return true;
    while (!used.empty) {
      used.serve();
      if (!thread.work(this.costs.rxMuxCycles + used.missCycles)) return false;
      const buffer = used.shift();
      buffer.switchHome = from;
      if (!this.deliver(buffer, this.ports[from])) free.enqueue(buffer);
      thread.account.packets++;
    }
    return this.finish(used);
  }

  /** False if nobody took it. */
  private deliver(buffer: Buffer, from: SwitchPort): boolean {
    if (buffer.flow.client === BROADCAST) {
      const receivers = this.ports.filter((port) => port !== from && port.hasRoom);
      for (const port of receivers) lend(buffer, port);
      // The Rx mux has counted one already.
      buffer.references += Math.max(0, receivers.length - 1);
      return receivers.length > 0;
    }
    const to = from.destinations.get(buffer);
    if (!to.hasRoom) {
      buffer.overflow(to.receives.used.name);
      return false;
    }
    lend(buffer, to);
    return true;
  }

  private takeBack(port: SwitchPort): boolean {
    const { free } = port.receives;
    if (!free.signalled) return true;
    while (!free.empty) {
      if (!this.thread.work(this.costs.returnCycles + free.missCycles)) return false;
      const buffer = free.shift();
      port.held--;
      if (buffer.references > 1) buffer.references--;
      else this.ports[buffer.switchHome].sends.free.enqueue(buffer);
    }
    return this.finish(free);
  }

  private finish(queue: Queue): boolean {
    if (!this.signalAll(this.outputs)) return false;
    queue.signalled = false;
    queue.wantsSignal = true;
    return true;
  }
}

function lend(buffer: Buffer, to: SwitchPort): void {
  to.held++;
  to.receives.used.send(buffer);
}
