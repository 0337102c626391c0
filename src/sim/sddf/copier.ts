import { forBytes, type SddfClient } from '../config.js';
import { Drop } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import type { Program } from '../sel4/thread.js';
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

  protected *run(): Program {
    const { mux, client, costs, account } = this;
    for (;;) {
      this.takeNotification();
      if (this.work(costs.wakeupCycles)) yield;

      while (this.canProceed()) {
        const shared = mux.used.serve();
        if (this.work(costs.copierCycles + mux.used.missCycles + client.free.missCycles)) yield;
        if (!this.clientHasRoom()) shared.drop(Drop.Copier);
        else if (client.free.first.badAddress) {
          this.lost.push(client.free.shift());
          continue;
        } else {
          if (this.work(forBytes(costs.copyKibCycles, shared.host.flow.frameBytes))) yield;
          const copy = client.free.shift();
          copy.drop(Drop.Overwritten);
          copy.copyFrom(shared);
          client.used.send(copy);
        }
        mux.free.enqueue(mux.used.shift());
        account.packets++;
      }
      mux.used.wantsSignal = true;
      mux.free.wantsRoom = mux.free.full && !mux.used.empty;
      client.free.wantsSignal = !mux.used.empty;

      if (this.notify(client.used.takeSignal())) yield;
      yield this.wait(mux.free.takeSignal());
    }
  }

  /** With no room at the client, the thesis's copier waits, holding shared buffers; today's drops. */
  private canProceed(): boolean {
    return !this.mux.used.empty && !this.mux.free.full && (this.upstream || this.clientHasRoom());
  }

  private clientHasRoom(): boolean {
    return !this.client.free.empty && !this.client.used.full;
  }

  hasWork(): boolean {
    const { mux, client } = this;
    return this.canProceed() && mux.used.signalled && !client.free.unsignalled && !mux.free.wantsRoom;
  }
}
