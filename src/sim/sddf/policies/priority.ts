import type { Policy, TxClient } from './policy.js';

/** Always the first client that has a packet (§6.1.2). */
export class Priority implements Policy {
  readonly arbitrates = true;

  next(clients: readonly TxClient[]): TxClient | null {
    for (const client of clients) if (client.canSend) return client;
    return null;
  }
}
