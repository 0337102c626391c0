import { forBytes, type Scheduling, type TxCheck } from '../config.js';
import { Drop } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/**
 * Stands between an untrusted client and the Tx mux (§5.5). Whatever its checks, it keeps the mux's
 * queues in order. With `copy` it sends from buffers of its own; without, it passes the client's on.
 */
export class TxCopier extends Component {
  private readonly copies: boolean;
  private readonly checksMetadata: boolean;
  private readonly checkCycles: number;

  constructor(
    context: Context,
    name: string,
    config: Scheduling & { readonly checks: readonly TxCheck[] },
    private readonly client: Link,
    private readonly mux: Link,
    /** Where buffers go that the client has no room for. */
    private readonly lost: Ring,
  ) {
    super(context, name, config);
    this.copies = config.checks.includes('copy');
    this.checksMetadata = this.copies || config.checks.includes('metadata');
    const { copierCycles, returnCycles, txCheckCycles } = context.costs;
    this.checkCycles =
      (this.checksMetadata ? copierCycles : returnCycles) + (config.checks.includes('headers') ? txCheckCycles : 0);
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !this.forward()) return false;
    if (thread.atStep(2) && !thread.signal(this.client.free.takeSignal())) return false;
    return thread.wait(this.mux.used.takeSignal());
  }

  private forward(): boolean {
    const { thread, client, mux, costs, copies } = this;
    for (;;) {
      while (!copies && !mux.free.empty) {
        if (!thread.work(costs.returnCycles + mux.free.missCycles)) return false;
        this.giveBack(mux.free);
      }
      if (!this.canForward()) break;
      const buffer = client.used.serve();
      const copyCycles = copies ? forBytes(costs.txCopyKibCycles, buffer.frameBytes) + mux.free.missCycles : 0;
      if (!thread.work(this.checkCycles + copyCycles + client.used.missCycles)) return false;
      if (this.checksMetadata && buffer.badAddress) {
        buffer.drop(Drop.Refused);
        this.giveBack(client.used);
      } else if (copies) {
        const copy = mux.free.shift();
        copy.copyFrom(buffer);
        mux.used.send(copy);
        this.giveBack(client.used);
      } else mux.used.send(client.used.shift());
      thread.account.packets++;
    }
    client.used.wantsSignal = true;
    mux.free.wantsSignal = !copies || !client.used.empty;
    return true;
  }

  private canForward(): boolean {
    return !this.client.used.empty && !this.mux.used.full && !(this.copies && this.mux.free.empty);
  }

  private giveBack(from: Ring): void {
    const buffer = from.shift();
    buffer.badAddress = buffer.tampered = false;
    if (this.client.free.full) this.lost.push(buffer);
    else this.client.free.enqueue(buffer);
  }
}
