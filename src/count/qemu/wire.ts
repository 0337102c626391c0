import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { awaiting, deadline } from '../../io/deadline.js';
import { PEER, u32 } from '../net/frames.js';
import { Lan } from '../net/lan.js';
import { STALL_S } from './qmp.js';

/** The guest's link. QEMU takes frames from one socket, and copies all that cross the link to another. Each follows its length. */
export class Wire {
  readonly lan = new Lan();
  /** Frames that were written, and that QEMU has not yet shown. */
  private onTheWay = 0;
  private readonly events = new EventEmitter();
  private rest: Buffer = Buffer.alloc(0);

  constructor(
    private readonly input: Socket,
    mirror: Socket,
  ) {
    mirror.on('data', (chunk: Buffer) => this.hear(chunk));
  }

  /** Once it resolves, QEMU holds them all. A guest that is stopped then gets them under one interrupt. */
  async deliver(frames: readonly Buffer[], signal: AbortSignal): Promise<void> {
    this.onTheWay += frames.length;
    this.input.write(Buffer.concat(frames.flatMap((frame) => [u32(frame.length), frame])));
    while (this.onTheWay > 0)
      await awaiting('QEMU to take some frames', deadline(signal, STALL_S), once(this.events, 'frames'));
  }

  private hear(chunk: Buffer): void {
    let rest = Buffer.concat([this.rest, chunk]);
    for (; rest.length >= 4 && rest.length >= 4 + rest.readUInt32BE(); rest = rest.subarray(4 + rest.readUInt32BE())) {
      const frame = rest.subarray(4, 4 + rest.readUInt32BE());
      if (frame.subarray(6, 12).equals(PEER.mac)) this.onTheWay--;
      else this.lan.hear(frame);
    }
    this.rest = rest;
    this.events.emit('frames');
  }
}
