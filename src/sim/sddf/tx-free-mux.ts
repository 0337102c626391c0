import type { Thread } from '../sel4/thread.js';
import type { WiredPd } from '../wiring/types.js';
import { Component, type Context } from './component.js';
import type { Queue } from './queue.js';

/** The part of a Tx mux that returns sent buffers to their owners. */
export class TxFreeHalf {
  constructor(
    private readonly returnCycles: number,
    private readonly inputs: readonly Queue[],
    /** By a buffer's `txHome`. */
    readonly homes: readonly Queue[],
  ) {}

  /** It trusts a TxF queue to have room. One that has none blocks every buffer behind (§5.5). */
  run(thread: Thread): boolean {
    const { homes } = this;
    for (const free of this.inputs) {
      while (!free.empty && !homes[free.first.txHome].full) {
        if (!thread.work(this.returnCycles + free.missCycles)) return false;
        const buffer = free.shift();
        homes[buffer.txHome].enqueue(buffer);
      }
      free.wantsSignal = true;
    }
    return true;
  }
}

/** That part as a PD of its own. Only it hears of sent frames, so it tells the mux when the driver has room again. */
export class TxFreeMux extends Component {
  constructor(
    context: Context,
    { name, scheduling }: WiredPd,
    private readonly half: TxFreeHalf,
    private readonly toDriver: Queue,
  ) {
    super(context, name, scheduling);
  }

  onWakeup(): boolean {
    const { thread, half } = this;
    if (thread.atStep(1) && !half.run(thread)) return false;
    return thread.atStep(2) && this.signalAll(half.homes) && thread.wait(this.toDriver.takeRoomSignal());
  }
}
