import type { Clock } from '../engine/clock.js';
import { maskFor, ZERO } from '../engine/numbers.js';
import type { Buffer } from './buffer.js';

/** A bounded first-in, first-out queue of buffers that knows how full it has been. */
export class Ring {
  length = 0;
  /** How many entries the producer believes it may fill. */
  room: number;
  maxLength = 0;
  /** Times out less times in. With `length × now` added, it is the integral of the length. */
  private area: number = ZERO;
  private head = 0;
  private readonly mask: number;
  private readonly slots: Buffer[];

  constructor(
    protected readonly clock: Clock,
    readonly name: string,
    readonly capacity: number,
    filler: Buffer,
  ) {
    this.room = capacity;
    this.mask = maskFor(capacity);
    this.slots = new Array<Buffer>(this.mask + 1).fill(filler);
  }

  get empty(): boolean {
    return this.length === 0;
  }

  get full(): boolean {
    return this.length >= this.room;
  }

  get first(): Buffer {
    return this.slots[this.head];
  }

  at(index: number): Buffer {
    return this.slots[(this.head + index) & this.mask];
  }

  push(buffer: Buffer): void {
    const { length } = this;
    if (length === this.maxLength && ++this.maxLength > this.capacity) this.fail('overflowed');
    this.slots[(this.head + length) & this.mask] = buffer;
    this.length = length + 1;
    this.area -= this.clock.now;
  }

  shift(): Buffer {
    const { length, head } = this;
    if (length === 0) this.fail('is empty');
    this.head = (head + 1) & this.mask;
    this.length = length - 1;
    this.area += this.clock.now;
    return this.slots[head];
  }

  /** Counts `cycles` more for one entry, where a lazy producer pushed it that long after it came. */
  backdate(cycles: number): void {
    this.area += cycles;
  }

  /** Entries × cycles since the last `clear`. */
  get occupancy(): number {
    return this.area + this.length * this.clock.now;
  }

  clear(): void {
    this.area = -this.length * this.clock.now;
    this.maxLength = this.length;
  }

  private fail(what: string): never {
    throw new Error(`${this.name} ${what}`);
  }
}
