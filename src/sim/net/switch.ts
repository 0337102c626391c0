import { later, ZERO } from '../engine/numbers.js';
import { Drop, Stage } from './flow.js';
import type { Buffer } from './buffer.js';
import type { Host } from './host.js';

export interface Watcher {
  update(): void;
}

/**
 * The switch's port to the board, and the wire. Senders say when they will next send, so a frame is worked out only
 * when the NIC asks for it, and costs no event.
 */
export class Switch {
  /** When the next frame will have reached the board. */
  nextArrivalAt = Infinity;
  /** Hears when a frame is to arrive at another time than `nextArrivalAt` said. */
  watcher: Watcher | null = null;
  /** Senders by their next time, as a ring from `head`: one that has just sent nearly always goes last. */
  private readonly order: Host[] = [];
  private head = 0;
  private wireFreeAt: number = ZERO;
  private readonly bufferCycles: number;

  constructor(
    bufferBytes: number,
    /** The link's rate, each way. */
    readonly cyclesPerByte: number,
  ) {
    this.bufferCycles = bufferBytes * cyclesPerByte;
  }

  /** How many frames stand in the switch's buffer ahead of the next one. */
  get backlog(): number {
    const next = this.order.at(this.head);
    return next === undefined ? 0 : later(0, this.wireFreeAt - next.sendAt) / next.wireCycles;
  }

  add(host: Host, sendAt: number): void {
    this.order.push(host);
    this.schedule(host, sendAt);
  }

  /** Changes when a host next sends. */
  schedule(host: Host, sendAt: number): void {
    host.sendAt = sendAt;
    this.order.sort((a, b) => a.sendAt - b.sendAt);
    this.head = 0;
    this.plan();
    this.watcher?.update();
  }

  /** Puts the next frame into `buffer`, or loses it where the NIC has none. */
  deliver(buffer: Buffer | null): void {
    const host = this.order[this.head];
    const start = later(host.sendAt, this.wireFreeAt);
    this.wireFreeAt = start + host.wireCycles;
    if (buffer === null) this.lose(host, Drop.NicRx);
    else {
      buffer.originate(host, host.sendAt);
      buffer.pass(Stage.Switch, start);
      buffer.since = buffer.arrivedAt = this.nextArrivalAt;
      host.fill?.(buffer, this.nextArrivalAt);
      this.rotate(host);
    }
    this.plan();
  }

  private plan(): void {
    let host = this.order[this.head];
    while (this.wireFreeAt - host.sendAt > this.bufferCycles) {
      this.lose(host, Drop.Switch);
      host = this.order[this.head];
    }

    this.nextArrivalAt = Math.ceil(later(host.sendAt, this.wireFreeAt) + host.wireCycles);
  }

  private lose(host: Host, where: Drop): void {
    host.flow.send(host.payloadBytes);
    host.flow.drop(where);
    this.rotate(host);
  }

  private rotate(host: Host): void {
    const { order } = this;
    host.advance();
    let slot = this.head;
    this.head = slot + 1 === order.length ? 0 : slot + 1;
    while (slot !== this.head) {
      const before = (slot === 0 ? order.length : slot) - 1;
      if (order[before].sendAt <= host.sendAt) break;
      order[slot] = order[before];
      slot = before;
    }
    order[slot] = host;
  }
}
