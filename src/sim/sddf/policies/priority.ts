import type { Policy, TxClient } from './policy.js';

/** Always the first client that has a packet (§6.1.2). */
export class Priority implements Policy {
  readonly arbitrates = true;

  next(clients: readonly TxClient[]): TxClient | null {
    for (let i = 0; i < clients.length; i++) if (clients[i].canSend) return clients[i];
    return null;
  }
}
