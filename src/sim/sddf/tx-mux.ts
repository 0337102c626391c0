import { forBytes } from '../config.js';
import { Drop } from '../net/flow.js';
import type { Thread } from '../sel4/thread.js';
import type { WiredPd } from '../wiring/types.js';
import type { ByFlow } from './by-flow.js';
import { Component, type Context, QUEUES } from './component.js';
import type { Bandwidth } from './policies/bandwidth.js';
import { type Policy, TxClient } from './policies/policy.js';
import type { Queue } from './queue.js';
import type { Timeout, Timer } from './timer.js';
import type { TxFreeHalf } from './tx-free-mux.js';

/** One of the queues that a Tx mux chooses among. */
export class TxInput extends TxClient {
  constructor(
    used: Queue,
    /** For each buffer, which of the free half's homes it goes back to. */
    readonly homeFor: ByFlow<number>,
    /** What the mux spends on each KiB to clean the cache: nothing, where the sender has done so. */
    readonly cleanKibCycles: number,
  ) {
    super(used);
  }
}

/** What a swap replaces. The queues stay. */
export interface TxProgram {
  readonly policy: Policy;
  readonly limiter: Bandwidth | null;
  readonly forwardCycles: number;
}

interface Swap {
  readonly program: TxProgram;
  readonly swapper: Thread;
  readonly cycles: number;
}

export interface TxMuxParts {
  readonly inputs: readonly TxInput[];
  readonly toDriver: Queue;
  readonly timer: Timer;
  readonly freeHalf: TxFreeHalf;
  /** The way to the PD that has taken the free half over; null where none has. */
  readonly dropped: Queue | null;
}

/** Returns sent buffers to their owners, and forwards the clients' packets to the driver by its policy. */
export class TxMux extends Component {
  /** Whether its policy has had two senders to choose between. */
  hadChoice = false;
  /** Those that wait for it to finish its pass. */
  readonly swaps: Swap[] = [];
  private readonly timeout: Timeout;
  /** The queues of free buffers that it fills. */
  private readonly returns: readonly Queue[];
  private chosen: TxInput | null = null;
  private timeoutAt = Infinity;
  private refused = false;

  constructor(
    context: Context,
    { name, scheduling }: WiredPd,
    private readonly parts: TxMuxParts,
    private program: TxProgram,
  ) {
    super(context, name, scheduling);
    const { timer, freeHalf, dropped } = parts;
    this.timeout = timer.connect(this.channel());
    this.returns = dropped === null ? freeHalf.homes : [dropped];
  }

  get limiter(): Bandwidth | null {
    return this.program.limiter;
  }

  get inputs(): readonly TxInput[] {
    return this.parts.inputs;
  }

  get arbitrates(): boolean {
    return this.program.policy.arbitrates;
  }

  onWakeup(): boolean {
    const { thread, parts } = this;
    if (thread.atStep(1) && parts.dropped === null && !parts.freeHalf.run(thread)) return false;
    if (thread.atStep(2) && !(this.signalAll(this.returns) && this.readTime())) return false;
    if (thread.atStep(3) && !this.forward()) return false;
    if (this.swaps.length > 0 && thread.atStep(4) && !this.swap()) return false;
    return thread.atStep(5) && this.sleep();
  }

  /** It holds no buffer now. The new program starts afresh, and looks at the queues at once. */
  private swap(): boolean {
    const { thread, parts } = this;
    const [{ program, swapper, cycles }] = this.swaps;
    if (!thread.signal(parts.toDriver.takeSignal()) || !thread.call(swapper, cycles)) return false;
    this.swaps.shift();
    this.program = program;
    this.timeoutAt = Infinity;
    for (const input of parts.inputs) input.allowanceBytes = Infinity;
    thread.notification |= QUEUES;
    return true;
  }

  private readTime(): boolean {
    const { thread } = this;
    const { limiter } = this.program;
    if (limiter === null) return true;
    if (!thread.call(this.parts.timer.thread, this.costs.timerCycles)) return false;
    limiter.tick(thread.clock.now);
    return true;
  }

  private forward(): boolean {
    const { thread } = this;
    const { inputs, toDriver, freeHalf, dropped } = this.parts;
    const { forwardCycles, limiter } = this.program;
    while (!toDriver.full) {
      const input = (this.chosen ??= this.choose());
      if (input === null) break;
      const buffer = input.used.serve();
      const { frameBytes } = buffer;
      if (!thread.work(forwardCycles + forBytes(input.cleanKibCycles, frameBytes) + this.missCycles(input)))
        return false;
      this.chosen = null;
      input.used.shift();
      buffer.txHome = input.homeFor.get(buffer);
      thread.account.packets++;
      if (buffer.badAddress) {
        buffer.drop(Drop.Refused);
        buffer.badAddress = false;
        (dropped ?? freeHalf.homes[buffer.txHome]).enqueue(buffer);
        this.refused = true;
      } else {
        input.allowanceBytes -= frameBytes;
        toDriver.send(buffer);
      }
    }
    toDriver.wantsRoom = toDriver.full;
    for (const { used } of inputs) used.wantsSignal = true;
    if (limiter !== null) this.timeoutAt = limiter.takeTimeout();
    return true;
  }

  private choose(): TxInput | null {
    const { inputs } = this.parts;
    const { policy } = this.program;
    if (policy.arbitrates && !this.hadChoice) {
      let waiting = 0;
      for (const input of inputs) if (input.canSend) waiting++;
      this.hadChoice = waiting > 1;
    }
    return policy.next(inputs);
  }

  /** Reading or writing a queue costs a cache miss where its client is on another core. */
  private missCycles(chosen: TxInput): number {
    const { policy } = this.program;
    // A policy that chooses for each packet also writes that client's signal flag after each.
    return chosen.used.missCycles * (policy.arbitrates ? 2 : 1) + policy.choiceCycles;
  }

  private sleep(): boolean {
    const { timer, toDriver } = this.parts;
    if (this.timeoutAt < Infinity && !timer.set(this.timeout, this.timeoutAt)) return false;
    this.timeoutAt = Infinity;
    if (this.refused && !this.signalAll(this.returns)) return false;
    this.refused = false;
    return this.thread.wait(toDriver.takeSignal());
  }
}
