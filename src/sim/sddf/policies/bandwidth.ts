import type { TxClient } from './policy.js';

/** Limits the bytes that clients send in each window (§6.1.3). It combines with any order. */
export class Bandwidth {
  windowEnd = -Infinity;
  private timeoutAt = Infinity;

  constructor(
    private readonly clients: readonly TxClient[],
    /** For each client, in whole Ethernet frames' bytes; Infinity for no limit. */
    private readonly limitsBytes: Float64Array,
    private readonly windowCycles: number,
  ) {}

  /** Starts a new window if the last one is over. */
  tick(now: number): void {
    if (now >= this.timeoutAt) this.timeoutAt = Infinity;
    if (now < this.windowEnd) return;
    this.windowEnd = now + this.windowCycles;
    const { clients } = this;
    for (let i = 0; i < clients.length; i++) clients[i].allowanceBytes = this.limitsBytes[i];
  }

  /** When the mux must be woken for a client that is being held back; Infinity if it need not ask. */
  takeTimeout(): number {
    if (this.windowEnd >= this.timeoutAt || !this.clients.some(isHeldBack)) return Infinity;
    return (this.timeoutAt = this.windowEnd);
  }
}

function isHeldBack({ used, allowanceBytes }: TxClient): boolean {
  return !used.empty && allowanceBytes <= 0;
}
