import type { Buffer } from '../net/buffer.js';
import { BROADCAST, Drop } from '../net/flow.js';
import type { Thread } from '../sel4/thread.js';
import type { WiredPd } from '../wiring/types.js';
import type { ByFlow } from './by-flow.js';
import { Component, type Context } from './component.js';
import type { Queue } from './queue.js';

export interface RxMuxParts {
  readonly fromDriver: Queue;
  readonly outputs: readonly Queue[];
  readonly outputFor: ByFlow<Queue>;
  readonly broadcastsTo: readonly Queue[];
  /** Where the buffers of the packets that it drops go: to the driver, or to the PD that has its free half. */
  readonly dropped: Queue;
  /** Null where another PD has taken it over. */
  readonly freeHalf: RxFreeHalf | null;
}

/** Hands each received packet to whoever has its address, and free buffers back to the driver. */
export class RxMux extends Component {
  private invalidated = false;

  constructor(
    context: Context,
    { name, scheduling }: WiredPd,
    private readonly parts: RxMuxParts,
  ) {
    super(context, name, scheduling);
  }

  onWakeup(): boolean {
    const { thread } = this;
    const { outputs, fromDriver, freeHalf, dropped } = this.parts;
    if (thread.atStep(1) && !this.forward()) return false;
    if (thread.atStep(2) && !(this.signalAll(outputs) && thread.signal(fromDriver.takeRoomSignal()))) return false;
    if (thread.atStep(3) && freeHalf !== null && !freeHalf.run(thread)) return false;
    return thread.wait(dropped.takeSignal());
  }

  private forward(): boolean {
    const { thread, costs } = this;
    const used = this.parts.fromDriver;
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

  private route(buffer: Buffer): void {
    const { outputFor, broadcastsTo, dropped } = this.parts;
    buffer.references = 0;
    if (buffer.flow.client === BROADCAST) for (const output of broadcastsTo) lend(buffer, output);
    else lend(buffer, outputFor.get(buffer));
    if (buffer.references > 0) return;
    buffer.drop(Drop.RxUsed);
    dropped.enqueue(buffer);
  }
}

function lend(buffer: Buffer, output: Queue): void {
  if (output.full) return;
  buffer.references++;
  output.send(buffer);
}

/** The part of an Rx mux that gives the driver its buffers back. */
export class RxFreeHalf {
  constructor(
    private readonly returnCycles: number,
    private readonly inputs: readonly Queue[],
    readonly toDriver: Queue,
  ) {}

  run(thread: Thread): boolean {
    for (const free of this.inputs) {
      while (!free.empty) {
        if (!thread.work(this.returnCycles + free.missCycles)) return false;
        this.release(free.shift());
      }
      free.wantsSignal = true;
      if (!thread.signal(free.takeRoomSignal())) return false;
    }
    return true;
  }

  /** A packet that nobody took out of the buffer was dropped for want of room. */
  private release(buffer: Buffer): void {
    if (--buffer.references > 0) return;
    buffer.drop(Drop.RxUsed);
    this.toDriver.enqueue(buffer);
  }
}

/** That part as a PD of its own. */
export class RxFreeMux extends Component {
  constructor(
    context: Context,
    { name, scheduling }: WiredPd,
    private readonly half: RxFreeHalf,
  ) {
    super(context, name, scheduling);
  }

  onWakeup(): boolean {
    const { thread, half } = this;
    return half.run(thread) && thread.wait(half.toDriver.takeSignal());
  }
}
