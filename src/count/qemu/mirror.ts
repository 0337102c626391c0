import { EventEmitter, once } from 'node:events';
import { awaiting } from '../../io/deadline.js';

const ETHERNET_BYTES = 14;
const UDP = 17;
const TCP = 6;
/** How the MAC address of QEMU's side begins. */
const HOST_MAC = 0x5255;

/** Counts the datagrams to and from the guest's echo port, in QEMU's copy of every frame. */
export class Mirror {
  arrived = 0;
  echoed = 0;
  /** Segments to the guest that only acknowledge. */
  bareAcks = 0;
  /** Only datagrams of this size count, so that a reply which is cut short is one that was dropped. */
  payloadBytes = 0;
  private readonly events = new EventEmitter();
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly port: number) {}

  /** Each frame follows its length. */
  hear(chunk: Buffer): void {
    let rest = Buffer.concat([this.rest, chunk]);
    for (; rest.length >= 4 && rest.length >= 4 + rest.readUInt32BE(); rest = rest.subarray(4 + rest.readUInt32BE()))
      this.read(rest.subarray(4, 4 + rest.readUInt32BE()));
    this.rest = rest;
    this.events.emit('frames');
  }

  async until(done: () => boolean, what: string, signal: AbortSignal): Promise<void> {
    while (!done()) await awaiting(what, signal, once(this.events, 'frames'));
  }

  private read(frame: Buffer): void {
    if (frame.length < ETHERNET_BYTES + 28 || frame.readUInt16BE(12) !== 0x0800) return;
    const ip = frame.subarray(ETHERNET_BYTES, ETHERNET_BYTES + frame.readUInt16BE(ETHERNET_BYTES + 2));
    const inner = ip.subarray(4 * (ip[0] & 15));
    if (ip[9] === UDP) this.readDatagram(inner);
    else if (ip[9] === TCP && frame.readUInt16BE(6) === HOST_MAC && inner.length === 4 * (inner[12] >> 4))
      this.bareAcks++;
  }

  private readDatagram(udp: Buffer): void {
    if (udp.length < 8 + this.payloadBytes || udp.readUInt16BE(4) !== 8 + this.payloadBytes) return;
    if (udp.readUInt16BE(2) === this.port) this.arrived++;
    else if (udp.readUInt16BE(0) === this.port) this.echoed++;
  }
}
