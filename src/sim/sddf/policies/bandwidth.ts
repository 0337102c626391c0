import type { TxClient } from './policy.js';

/** Limits the bytes that clients send in each window (§6.1.3). It combines with any order. */
export class Bandwidth {
  private readonly windowStarts: number[];
  private timeoutAt = Infinity;

  constructor(
    private readonly clients: readonly TxClient[],
    /** For each client, in whole Ethernet frames' bytes; Infinity for no limit. */
    private readonly limitsBytes: readonly number[],
    private readonly windowCycles: number,
  ) {
    this.windowStarts = clients.map(() => -Infinity);
  }

  /** Starts a new window for each client whose last one is over. */
  tick(now: number): void {
    if (now >= this.timeoutAt) this.timeoutAt = Infinity;
    this.clients.forEach((client, i) => {
      if (now - this.windowStarts[i] < this.windowCycles) return;
      this.windowStarts[i] = now;
      client.allowanceBytes = this.limitsBytes[i];
    });
  }

  /** When the mux must be woken for a client that is being held back; null if it need not ask. */
  takeTimeout(): number | null {
    let at = Infinity;
    this.clients.forEach((client, i) => {
      if (!client.used.empty && client.allowanceBytes <= 0) at = Math.min(at, this.windowStarts[i] + this.windowCycles);
    });
    if (at >= this.timeoutAt) return null;
    this.timeoutAt = at;
    return at;
  }
}
