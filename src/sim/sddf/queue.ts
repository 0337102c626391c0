import type { Clock } from '../engine/clock.js';
import type { Buffer } from '../net/buffer.js';
import { Stage } from '../net/flow.js';
import { Ring } from '../net/ring.js';
import type { Channel } from '../sel4/thread.js';

/**
 * A single-producer, single-consumer queue in shared memory. A consumer works on the first entry in
 * place and then passes it on, so every buffer is in exactly one ring at any time.
 */
export class Queue extends Ring {
  /** The consumer's request for a signal. */
  wantsSignal = true;
  /** The producer takes no notice of that request. */
  signalsAlways = false;
  /** Set with each signal, for a consumer that serves only the queues that it was signalled about. */
  signalled = false;
  /** The producer has stopped because the queue is full. */
  wantsRoom = false;
  /** Entries have been added since the producer last thought of signalling. */
  unsignalled = false;
  /** What an entry costs its consumer in cache misses, where the two ends are on different cores. */
  missCycles = 0;
  /** Null until the system is wired. */
  consumer: Channel | null = null;
  producer: Channel | null = null;

  constructor(
    clock: Clock,
    name: string,
    capacity: number,
    filler: Buffer,
    private readonly stage: Stage,
  ) {
    super(clock, name, capacity, filler);
  }

  /** Begins work on the first packet, which ends its wait. */
  serve(): Buffer {
    const buffer = this.first;
    buffer.pass(this.stage, this.clock.now);
    return buffer;
  }

  /** Adds a buffer that holds a packet. */
  send(buffer: Buffer): void {
    buffer.pass(Stage.Service, this.clock.now);
    this.enqueue(buffer);
  }

  enqueue(buffer: Buffer): void {
    this.push(buffer);
    this.unsignalled = true;
  }

  /** The producer's half of the protocol: once per batch, and only if asked, it gets whom to signal. */
  takeSignal(): Channel | null {
    if (!this.unsignalled) return null;
    this.unsignalled = false;
    if (!this.wantsSignal && !this.signalsAlways) return null;
    this.wantsSignal = false;
    this.signalled = true;
    return this.consumer;
  }

  /** The same for a consumer that has made room. */
  takeRoomSignal(): Channel | null {
    if (!this.wantsRoom || this.full) return null;
    this.wantsRoom = false;
    return this.producer;
  }
}

/** A control region for one direction: full buffers go one way, and empty ones come back. */
export interface Link {
  readonly used: Queue;
  readonly free: Queue;
}
