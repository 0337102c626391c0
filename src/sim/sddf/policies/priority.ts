import type { Policy, TxClient } from './policy.js';

/** Always the first client that has a packet (§6.1.2). */
export class Priority implements Policy {
  readonly arbitrates = true;

  next(clients: readonly TxClient[]): TxClient | null {
    return clients.find(({ canSend }) => canSend) ?? null;
  }
}
