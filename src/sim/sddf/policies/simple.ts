import type { Policy, TxClient } from './policy.js';

/** Drains each client in turn, starting from the first. */
export class Simple implements Policy {
  readonly arbitrates = false;
  /** It polls the others once a batch, which is part of its wake-up. */
  readonly choiceCycles = 0;
  private draining = 0;

  next<Client extends TxClient>(clients: readonly Client[]): Client | null {
    for (let tried = 0; tried < clients.length; tried++) {
      if (clients[this.draining].canSend) return clients[this.draining];
      if (++this.draining === clients.length) this.draining = 0;
    }
    this.draining = 0;
    return null;
  }
}
