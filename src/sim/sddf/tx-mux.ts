import { forBytes } from '../config.js';
import { Drop } from '../net/flow.js';
import type { WiredPd } from '../wiring/types.js';
import type { ByFlow } from './by-flow.js';
import { Component, type Context } from './component.js';
import { Bandwidth } from './policies/bandwidth.js';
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
    readonly limitMbps: number | null,
  ) {
    super(used);
  }
}

export interface TxMuxParts {
  readonly inputs: readonly TxInput[];
  readonly toDriver: Queue;
  readonly policy: Policy;
  /** The bandwidth limiter's window; null where there is no limiter. */
  readonly windowUs: number | null;
  readonly smp: boolean;
  readonly timer: Timer;
  readonly freeHalf: TxFreeHalf;
  /** The way to the PD that has taken the free half over; null where none has. */
  readonly dropped: Queue | null;
}

/** Returns sent buffers to their owners, and forwards the clients' packets to the driver by its policy. */
export class TxMux extends Component {
  /** Whether its policy has had two senders to choose between. */
  hadChoice = false;
  private readonly limiter: Bandwidth | null;
  private readonly forwardCycles: number;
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
  ) {
    super(context, name, scheduling);
    const { inputs, policy, windowUs, smp, timer, freeHalf, dropped } = parts;
    const { costs, kernel } = context;
    this.timeout = timer.connect(this.channel());
    this.returns = dropped === null ? freeHalf.homes : [dropped];
    this.forwardCycles = costs.txMuxCycles + (policy.arbitrates && smp ? costs.smpArbitrationCycles : 0);
    const limitsBytes = Float64Array.from(inputs, ({ limitMbps }) => ((limitMbps ?? Infinity) * (windowUs ?? 1)) / 8);
    this.limiter = windowUs === null ? null : new Bandwidth(inputs, limitsBytes, kernel.cycles(windowUs));
  }

  get arbitrates(): boolean {
    return this.parts.policy.arbitrates;
  }

  onWakeup(): boolean {
    const { thread, parts } = this;
    if (thread.atStep(1) && parts.dropped === null && !parts.freeHalf.run(thread)) return false;
    if (thread.atStep(2) && !(this.signalAll(this.returns) && this.readTime())) return false;
    if (thread.atStep(3) && !this.forward()) return false;
    return thread.atStep(4) && this.sleep();
  }

  private readTime(): boolean {
    const { thread, limiter } = this;
    if (limiter === null) return true;
    if (!thread.call(this.parts.timer.thread, this.costs.timerCycles)) return false;
    limiter.tick(thread.clock.now);
    return true;
  }

  private forward(): boolean {
    const { thread } = this;
    const { inputs, toDriver, freeHalf, dropped } = this.parts;
    while (!toDriver.full) {
      const input = (this.chosen ??= this.choose());
      if (input === null) break;
      const buffer = input.used.serve();
      const { frameBytes } = buffer;
      if (!thread.work(this.forwardCycles + forBytes(input.cleanKibCycles, frameBytes) + this.missCycles(input)))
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
    if (this.limiter !== null) this.timeoutAt = this.limiter.takeTimeout();
    return true;
  }

  private choose(): TxInput | null {
    const { policy, inputs } = this.parts;
    if (policy.arbitrates && !this.hadChoice) {
      let waiting = 0;
      for (const input of inputs) if (input.canSend) waiting++;
      this.hadChoice = waiting > 1;
    }
    return policy.next(inputs);
  }

  /** Reading or writing a queue costs a cache miss where its client is on another core. */
  private missCycles(chosen: TxInput): number {
    const { policy } = this.parts;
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
