import type { Queue } from '../queue.js';

/** One of the Tx mux's clients, as a policy sees it. */
export class TxClient {
  /** Bytes that it may still send in this window of the bandwidth limiter. */
  allowanceBytes = Infinity;

  constructor(readonly used: Queue) {}

  get canSend(): boolean {
    return !this.used.empty && this.allowanceBytes > 0;
  }
}

/** The order in which the Tx mux takes its clients' packets. */
export interface Policy {
  /** Whether it chooses anew for each packet. */
  readonly arbitrates: boolean;
  /** What its last choice cost, such as the cache misses for the queues that it polled and passed over. */
  readonly choiceCycles: number;
  /** The client to send one packet from, or null to end the pass. It ends only when none can send. */
  next<Client extends TxClient>(clients: readonly Client[]): Client | null;
}
