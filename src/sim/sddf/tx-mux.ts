import { forBytes, type SddfSystem } from '../config.js';
import { Drop } from '../net/flow.js';
import type { Program } from '../sel4/thread.js';
import { Component, type Context } from './component.js';
import { Bandwidth } from './policies/bandwidth.js';
import { POLICIES } from './policies/index.js';
import { type Policy, TxClient } from './policies/policy.js';
import type { Link } from './queue.js';
import type { Timer } from './timer.js';

/** Returns sent buffers to their owners, and forwards the clients' packets to the driver by its policy. */
export class TxMux extends Component {
  private readonly clients: readonly TxClient[];
  private readonly policy: Policy;
  private readonly limiter: Bandwidth | null;
  private readonly forwardCycles: number;

  constructor(
    context: Context,
    system: SddfSystem,
    private readonly driver: Link,
    private readonly links: readonly Link[],
    private readonly timer: Timer,
  ) {
    super(context, 'tx_mux', system.txMux);
    const { order, windowUs } = system.txMux;
    this.clients = links.map(({ used }) => new TxClient(used));
    this.policy = new POLICIES[order]();
    const arbitrates = this.policy.arbitrates && system.kernel === 'smp';
    this.forwardCycles = context.costs.txMuxCycles + (arbitrates ? context.costs.smpArbitrationCycles : 0);
    const limitsBytes = links.map((_, i) => ((system.clients.at(i)?.limitMbps ?? Infinity) * (windowUs ?? 1)) / 8);
    this.limiter = windowUs === null ? null : new Bandwidth(this.clients, limitsBytes, context.kernel.cycles(windowUs));
  }

  protected *run(): Program {
    const { driver, links, clients, policy, limiter, costs, account } = this;
    const self = this.channel();
    for (;;) {
      this.takeNotification();
      if (this.work(costs.wakeupCycles)) yield;

      // The mux trusts a TxF queue to have room. One that has none blocks every buffer behind (§5.5).
      while (this.canReturn()) {
        if (this.work(costs.returnCycles + driver.free.missCycles)) yield;
        const buffer = driver.free.shift();
        links[buffer.owner].free.enqueue(buffer);
      }
      driver.free.wantsSignal = true;
      for (let i = 0; i < links.length; i++) if (this.notify(links[i].free.takeSignal())) yield;

      if (limiter !== null) {
        yield* this.call(this.timer, costs.timerCycles);
        limiter.tick(this.clock.now);
      }
      let refused = false;
      while (!driver.used.full) {
        const client = policy.next(clients);
        if (client === null) break;
        const buffer = client.used.serve();
        const { frameBytes } = buffer.host.flow;
        const cleanCycles = this.upstream ? forBytes(costs.cleanKibCycles, frameBytes) : 0;
        if (this.work(this.forwardCycles + cleanCycles + client.used.missCycles)) yield;
        client.used.shift();
        account.packets++;
        if (buffer.badAddress) {
          buffer.drop(Drop.Refused);
          buffer.badAddress = false;
          links[buffer.owner].free.enqueue(buffer);
          refused = true;
        } else {
          client.allowanceBytes -= frameBytes;
          driver.used.send(buffer);
        }
      }
      for (let i = 0; i < links.length; i++) links[i].used.wantsSignal = true;
      const timeoutAt = limiter?.takeTimeout() ?? null;
      if (timeoutAt !== null) yield* this.timer.setTimeout(this, self, timeoutAt);
      if (refused) for (const { free } of links) if (this.notify(free.takeSignal())) yield;

      yield this.wait(driver.used.takeSignal());
    }
  }

  private canReturn(): boolean {
    const { free } = this.driver;
    return !free.empty && !this.links[free.first.owner].free.full;
  }

  hasWork(): boolean {
    const { driver } = this;
    const blocked = driver.used.maxLength >= driver.used.capacity;
    return (
      (driver.free.signalled && this.canReturn()) ||
      (!blocked && this.clients.some((client) => client.canSend && client.used.signalled))
    );
  }
}
