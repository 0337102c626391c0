import { forBytes, type SddfSystem } from '../config.js';
import { Drop } from '../net/flow.js';
import { Component, type Context } from './component.js';
import { Bandwidth } from './policies/bandwidth.js';
import { type Policy, TxClient } from './policies/policy.js';
import type { Link } from './queue.js';
import type { Timeout, Timer } from './timer.js';

/** Returns sent buffers to their owners, and forwards the clients' packets to the driver by its policy. */
export class TxMux extends Component {
  private readonly clients: readonly TxClient[];

  private readonly limiter: Bandwidth | null;
  private readonly forwardCycles: number;
  private readonly cleanKibCycles: number;
  private readonly timeout: Timeout;
  private chosen: TxClient | null = null;
  private timeoutAt = Infinity;
  private refused = false;

  constructor(
    context: Context,
    system: SddfSystem,
    private readonly policy: Policy,
    private readonly driver: Link,
    private readonly links: readonly Link[],
    private readonly timer: Timer,
  ) {
    super(context, 'tx_mux', system.txMux);
    const { windowUs } = system.txMux;
    this.timeout = timer.connect(this.channel());
    this.clients = links.map(({ used }) => new TxClient(used));

    const arbitrates = this.policy.arbitrates && system.kernel === 'smp';
    this.forwardCycles = context.costs.txMuxCycles + (arbitrates ? context.costs.smpArbitrationCycles : 0);
    this.cleanKibCycles = context.protocol.cleanedBy === 'tx-mux' ? context.costs.cleanKibCycles : 0;
    const limitsBytes = Float64Array.from(
      links,
      (_, i) => ((system.clients.at(i)?.limitMbps ?? Infinity) * (windowUs ?? 1)) / 8,
    );
    this.limiter = windowUs === null ? null : new Bandwidth(this.clients, limitsBytes, context.kernel.cycles(windowUs));
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !this.returnFree()) return false;
    if (thread.atStep(2) && !(this.signalClients() && this.readTime())) return false;
    if (thread.atStep(3) && !this.forward()) return false;
    return thread.atStep(4) && this.sleep();
  }

  /** The mux trusts a TxF queue to have room. One that has none blocks every buffer behind (§5.5). */
  private returnFree(): boolean {
    const { free } = this.driver;
    while (this.canReturn()) {
      if (!this.thread.work(this.costs.returnCycles + free.missCycles)) return false;
      const buffer = free.shift();
      this.links[buffer.owner].free.enqueue(buffer);
    }
    free.wantsSignal = true;
    return true;
  }

  private signalClients(): boolean {
    for (const { free } of this.links) if (!this.thread.signal(free.takeSignal())) return false;
    return true;
  }

  private readTime(): boolean {
    const { thread, limiter } = this;
    if (limiter === null) return true;
    if (!thread.call(this.timer.thread, this.costs.timerCycles)) return false;
    limiter.tick(thread.clock.now);
    return true;
  }

  private forward(): boolean {
    const { thread, driver, links } = this;
    while (!driver.used.full) {
      const client = (this.chosen ??= this.policy.next(this.clients));
      if (client === null) break;
      const buffer = client.used.serve();
      const { frameBytes } = buffer;
      if (!thread.work(this.forwardCycles + forBytes(this.cleanKibCycles, frameBytes) + this.missCycles(client)))
        return false;
      this.chosen = null;
      client.used.shift();
      thread.account.packets++;
      if (buffer.badAddress) {
        buffer.drop(Drop.Refused);
        buffer.badAddress = false;
        links[buffer.owner].free.enqueue(buffer);
        this.refused = true;
      } else {
        client.allowanceBytes -= frameBytes;
        driver.used.send(buffer);
      }
    }
    for (const { used } of links) used.wantsSignal = true;
    if (this.limiter !== null) this.timeoutAt = this.limiter.takeTimeout();
    return true;
  }

  /** Reading or writing a queue costs a cache miss where its client is on another core. */
  private missCycles(chosen: TxClient): number {
    // A policy that chooses for each packet also writes that client's signal flag after each.
    return chosen.used.missCycles * (this.policy.arbitrates ? 2 : 1) + this.policy.choiceCycles;
  }

  private sleep(): boolean {
    if (this.timeoutAt < Infinity && !this.timer.set(this.timeout, this.timeoutAt)) return false;
    this.timeoutAt = Infinity;
    if (this.refused && !this.signalClients()) return false;
    this.refused = false;
    return this.thread.wait(this.driver.used.takeSignal());
  }

  private canReturn(): boolean {
    const { free } = this.driver;
    return !free.empty && !this.links[free.first.owner].free.full;
  }
}
