import type { Buffer } from '../net/buffer.js';
import type { Ring } from '../net/ring.js';
import type { Channel } from '../sel4/thread.js';
import type { Link } from './queue.js';

/** A client's end of its queues, used as the protocol says. Each fault overrides one method. */
export class Port {
  constructor(
    readonly rx: Link,
    readonly tx: Link,
    /** Where buffers go that the client will never hand on. */
    readonly lost: Ring,
  ) {}

  get canSend(): boolean {
    return !this.tx.free.empty && !this.tx.used.full;
  }

  takeReceived(): Buffer {
    return this.rx.used.shift();
  }

  free(buffer: Buffer): void {
    this.rx.free.enqueue(buffer);
  }

  takeTxBuffer(): Buffer {
    return this.tx.free.shift();
  }

  send(buffer: Buffer): void {
    this.tx.used.send(buffer);
  }

  rxSignal(): Channel | null {
    return this.rx.free.takeSignal();
  }

  txSignal(): Channel | null {
    return this.tx.used.takeSignal();
  }

  /** Whom the client signals over and over, where it should have gone to sleep. */
  stormTarget(): Channel | null {
    return null;
  }
}
