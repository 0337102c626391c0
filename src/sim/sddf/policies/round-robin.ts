import type { Policy, TxClient } from './policy.js';

/** One packet from each client in turn (§6.1.1). */
export class RoundRobin implements Policy {
  readonly arbitrates = true;
  choiceCycles = 0;
  private turn = 0;

  next<Client extends TxClient>(clients: readonly Client[]): Client | null {
    this.choiceCycles = 0;
    for (let tried = 0; tried < clients.length; tried++) {
      const client = clients[this.turn];
      if (++this.turn === clients.length) this.turn = 0;
      if (client.canSend) return client;
      this.choiceCycles += client.used.missCycles;
    }
    return null;
  }
}
