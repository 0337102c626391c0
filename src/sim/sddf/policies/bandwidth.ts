import { earlier } from '../../engine/numbers.js';
import type { TxClient } from './policy.js';

/** Limits the bytes that clients send in each window (§6.1.3). It combines with any order. */
export class Bandwidth {
  private readonly windowStarts: Float64Array;
  private timeoutAt = Infinity;

  constructor(
    private readonly clients: readonly TxClient[],
    /** For each client, in whole Ethernet frames' bytes; Infinity for no limit. */
    private readonly limitsBytes: Float64Array,
    private readonly windowCycles: number,
  ) {
    this.windowStarts = new Float64Array(clients.length).fill(-Infinity);
  }

  /** Starts a new window for each client whose last one is over. */
  tick(now: number): void {
    if (now >= this.timeoutAt) this.timeoutAt = Infinity;
    const { clients, windowStarts } = this;
    for (let i = 0; i < clients.length; i++) {
      if (now - windowStarts[i] < this.windowCycles) continue;
      windowStarts[i] = now;
      clients[i].allowanceBytes = this.limitsBytes[i];
    }
  }

  /** When the mux must be woken for a client that is being held back; Infinity if it need not ask. */
  takeTimeout(): number {
    const { clients, windowStarts } = this;
    let at = Infinity;
    for (let i = 0; i < clients.length; i++) {
      if (!clients[i].used.empty && clients[i].allowanceBytes <= 0)
        at = earlier(at, windowStarts[i] + this.windowCycles);
    }
    if (at >= this.timeoutAt) return Infinity;
    this.timeoutAt = at;
    return at;
  }
}
