import { forBytes, type SddfClient } from '../config.js';
import { Drop } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import { Component, type Context } from './component.js';
import type { Link } from './queue.js';

/** Copies one client's packets out of the shared Rx region into the client's own. */
export class Copier extends Component {
  constructor(
    context: Context,
    config: SddfClient,
    private readonly mux: Link,
    private readonly client: Link,
    /** Where buffers go that the client described wrongly. */
    private readonly lost: Ring,
  ) {
    super(context, `${config.name}.copier`, config.copier);
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !this.copy()) return false;
    if (thread.atStep(2) && !thread.signal(this.client.used.takeSignal())) return false;
    return thread.wait(this.mux.free.takeSignal());
  }

  private copy(): boolean {
    const { thread, mux, client, costs } = this;
    while (this.canProceed()) {
      const shared = mux.used.serve();
      const copies = this.clientHasRoom();
      const copyCycles = copies ? forBytes(costs.copyKibCycles, shared.frameBytes) : 0;
      if (!thread.work(costs.copierCycles + copyCycles + mux.used.missCycles + client.free.missCycles)) return false;
      if (copies) {
        const copy = client.free.shift();
        if (copy.badAddress) {
          this.lost.push(copy);
          continue;
        }
        copy.drop(Drop.Overwritten);
        copy.copyFrom(shared);
        client.used.send(copy);
      } else shared.drop(Drop.Copier);
      mux.free.enqueue(mux.used.shift());
      thread.account.packets++;
    }
    mux.used.wantsSignal = true;
    mux.free.wantsRoom = mux.free.full && !mux.used.empty;
    client.free.wantsSignal = !mux.used.empty;
    return true;
  }

  private canProceed(): boolean {
    const { mux, protocol } = this;
    return !mux.used.empty && !mux.free.full && (this.clientHasRoom() || protocol.withoutRxBuffer === 'drop');
  }

  private clientHasRoom(): boolean {
    return !this.client.free.empty && !this.client.used.full;
  }
}
