import type { Policy, TxClient } from './policy.js';

/** Always the first client that has a packet (§6.1.2). */
export class Priority implements Policy {
  readonly arbitrates = true;
  choiceCycles = 0;

  next<Client extends TxClient>(clients: readonly Client[]): Client | null {
    this.choiceCycles = 0;
    for (const client of clients) {
      if (client.canSend) return client;
      this.choiceCycles += client.used.missCycles;
    }
    return null;
  }
}
