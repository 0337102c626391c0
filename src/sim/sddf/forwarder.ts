import type { ForwarderConfig } from '../composition.js';
import { forBytes } from '../config.js';
import type { Buffer } from '../net/buffer.js';
import { BROADCAST } from '../net/flow.js';
import type { ByFlow } from './by-flow.js';
import { Component, type Context } from './component.js';
import type { Link, Queue } from './queue.js';

/** How one client's or flow's packets go through a forwarder. */
export class Passage {
  /** For each flow, how far it has come towards the next packet to filter, in percent. Several can send to one client. */
  readonly filterCredits: number[] = [];

  constructor(
    /** Where their buffers go back to. */
    readonly back: Queue,
    readonly next: Link,
    /** A client's packets wait for room. A flow's are dropped, as other flows stand behind them. */
    readonly waits: boolean,
    /** The cache misses for each KiB, where another core wrote the data and this PD reads it. */
    readonly remoteKibCycles: number,
  ) {}
}

export interface ForwarderParts {
  readonly inputs: readonly { readonly used: Queue; readonly passages: ByFlow<Passage> }[];
  /** The queues on which buffers come back that are not its own. */
  readonly returns: readonly { readonly free: Queue; readonly backFor: ByFlow<Queue> }[];
  /** All the queues that it fills: those of packets, and then those of free buffers. */
  readonly outputs: readonly Queue[];
}

/** A PD of the user's own: it drains its inputs in order, works on each packet, and passes it on or filters it. */
export class Forwarder extends Component {
  private readonly signalledAtOnce: readonly Queue[];
  private readonly signalledLast: Queue;
  private draining = 0;

  constructor(
    context: Context,
    private readonly config: ForwarderConfig,
    private readonly parts: ForwarderParts,
  ) {
    super(context, config.name, config);
    this.signalledAtOnce = parts.outputs.slice(0, -1);
    this.signalledLast = parts.outputs[parts.outputs.length - 1];
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !this.returnFree()) return false;
    if (thread.atStep(2) && !this.forward()) return false;
    return thread.atStep(3) && this.signalAll(this.signalledAtOnce) && thread.wait(this.signalledLast.takeSignal());
  }

  private returnFree(): boolean {
    for (const { free, backFor } of this.parts.returns) {
      while (!free.empty) {
        if (!this.thread.work(this.costs.returnCycles + free.missCycles)) return false;
        const buffer = free.shift();
        backFor.get(buffer).enqueue(buffer);
      }
      free.wantsSignal = true;
    }
    return true;
  }

  private forward(): boolean {
    const { inputs } = this.parts;
    for (; this.draining < inputs.length; this.draining++) {
      const { used, passages } = inputs[this.draining];
      while (!used.empty) {
        const passage = passages.get(used.first);
        if (passage.waits && !this.hasRoom(passage)) {
          passage.next.free.wantsSignal = true;
          break;
        }
        if (!this.thread.work(this.cyclesFor(used.serve(), passage) + used.missCycles)) return false;
        this.pass(used.shift(), passage);
        this.thread.account.packets++;
      }
      used.wantsSignal = true;
    }
    this.draining = 0;
    return true;
  }

  private hasRoom({ next }: Passage): boolean {
    return !next.used.full && !(this.config.copies && next.free.empty);
  }

  /** Passing a descriptor on costs what it does in a copier. */
  private cyclesFor(buffer: Buffer, passage: Passage): number {
    const { config, costs } = this;
    const payloadBytes = buffer.segment?.length ?? buffer.payloadBytes;
    const work = config.workCycles + Math.round(config.workCyclesPerByte * payloadBytes);
    const copies = config.copies && !this.filters(buffer, passage);
    const copy = copies ? forBytes(costs.copyKibCycles, buffer.frameBytes) + passage.next.free.missCycles : 0;
    return costs.copierCycles + work + copy + forBytes(passage.remoteKibCycles, payloadBytes);
  }

  /** The packets that it filters are spread evenly over each flow. */
  private filters({ flow: { client } }: Buffer, { filterCredits }: Passage): boolean {
    return client !== BROADCAST && (filterCredits[client] ?? 0) + this.config.filterPct >= 100;
  }

  private pass(buffer: Buffer, passage: Passage): void {
    const { back, next, filterCredits } = passage;
    const { client } = buffer.flow;
    const { copies, filterPct } = this.config;
    const filters = this.filters(buffer, passage);
    if (client !== BROADCAST) filterCredits[client] = (filterCredits[client] ?? 0) + filterPct - (filters ? 100 : 0);
    if (filters) buffer.filter();
    else if (!this.hasRoom(passage)) buffer.overflow(next.used.name);
    else if (copies) {
      const copy = next.free.shift();
      copy.copyFrom(buffer);
      next.used.send(copy);
    } else {
      next.used.send(buffer);
      return;
    }
    back.enqueue(buffer);
  }
}
