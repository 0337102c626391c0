import type { FaultName } from '../config.js';
import type { Buffer } from '../net/buffer.js';
import { Drop } from '../net/flow.js';
import type { Channel } from '../sel4/thread.js';
import { Port } from './port.js';

/** The faults that do not strike every buffer strike one in this many. */
const EVERY = 10;

/** The ways in which a client can break the protocol, in the order of the thesis's §5.5. */
export const FAULTS: Record<FaultName, typeof Port> = {
  'rx-used-tail': class extends Port {
    override takeReceived(): Buffer {
      this.rx.used.room--;
      return super.takeReceived();
    }
  },
  'rx-bad-metadata': class extends Port {
    override free(buffer: Buffer): void {
      buffer.badAddress = true;
      super.free(buffer);
    }
  },
  'rx-free-head': class extends Port {
    override free(buffer: Buffer): void {
      this.lost.push(buffer);
    }
  },
  'rx-signal-storm': class extends Port {
    override stormTarget(): Channel | null {
      return this.rx.free.consumer;
    }
  },
  'rx-no-signal': class extends Port {
    override rxSignal(): null {
      return null;
    }
  },
  'rx-write-after-free': class extends Port {
    private freed = 0;
    override free(buffer: Buffer): void {
      buffer.tampered = ++this.freed % EVERY === 0;
      super.free(buffer);
    }
  },
  'rx-double-free': class extends Port {
    private freed = 0;
    override free(buffer: Buffer): void {
      // The extra entries crowd real buffers out of the queue.
      for (let times = ++this.freed % EVERY === 0 ? 2 : 1; times > 0 && !this.rx.free.full; times--) super.free(buffer);
    }
  },
  'tx-bad-metadata': class extends Port {
    override send(buffer: Buffer): void {
      buffer.badAddress = true;
      super.send(buffer);
    }
  },
  'tx-used-head': class extends Port {
    override send(buffer: Buffer): void {
      this.lost.push(buffer);
    }
  },
  'tx-write-after-send': class extends Port {
    private sent = 0;
    override send(buffer: Buffer): void {
      buffer.tampered = ++this.sent % EVERY === 0;
      super.send(buffer);
    }
  },
  'tx-signal-storm': class extends Port {
    override stormTarget(): Channel | null {
      return this.tx.used.consumer;
    }
  },
  'tx-no-signal': class extends Port {
    override txSignal(): null {
      return null;
    }
  },
  'tx-free-tail': class extends Port {
    override takeTxBuffer(): Buffer {
      this.tx.free.room--;
      return super.takeTxBuffer();
    }
  },
  'tx-double-send': class extends Port {
    /** The repeat takes a buffer's place in the queues, so that TxF never overflows: that is fault 11. */
    override send(buffer: Buffer): void {
      super.send(buffer);
      if (!this.canSend) return;
      const repeat = this.takeTxBuffer();
      repeat.belongTo(buffer.host);
      repeat.since = buffer.since;
      repeat.frameBytes = buffer.frameBytes;
      super.send(repeat);
    }
  },
  'lose-buffers': class extends Port {
    private sent = 0;
    override send(buffer: Buffer): void {
      if (++this.sent % EVERY !== 0) super.send(buffer);
      else {
        buffer.drop(Drop.Overwritten);
        this.lost.push(buffer);
      }
    }
  },
};

export function portFor(fault: FaultName | null, { rx, tx, lost }: Pick<Port, 'rx' | 'tx' | 'lost'>): Port {
  return new (fault === null ? Port : FAULTS[fault])(rx, tx, lost);
}
