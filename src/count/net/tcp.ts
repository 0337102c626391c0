// The client's end of a TCP connection, on a link that loses nothing. So it has no timer, and never sends twice.
// The host's own TCP would not do: it sends when it likes, and QEMU's relay to it cannot scale a window.
import { type Host, ipFrame, PROTOCOLS, u16, u32 } from './frames.js';

export const MSS = 1460;

const FLAGS = { fin: 1, syn: 2, rst: 4, psh: 8, ack: 16 };
const OPTIONS = { end: 0, nop: 1, mss: 2, scale: 3 };
const HEADER_BYTES = 20;
/** Our window is 8 MB, so only the guest's limits hold it back. */
const OUR_SCALE = 7;
/** How much of what it receives is kept as text. */
const TEXT_BYTES = 1000;

export class TcpConnection {
  state: 'opening' | 'open' | 'closed' = 'opening';
  receivedBytes = 0;
  text = '';
  private unsent: Buffer = Buffer.alloc(0);
  /** Our sequence numbers start at 0, and never come round. */
  private sent = 0;
  private acknowledged = 0;
  private expected = 0;
  private window = 0;
  private scale = 0;
  private mss = 536;
  /** The guest's segments since our last. */
  private owed = 0;

  constructor(
    private readonly host: Host,
    private readonly ports: readonly [from: number, to: number],
    private readonly post: (frame: Buffer) => void,
  ) {
    this.send(FLAGS.syn, undefined, Buffer.of(OPTIONS.mss, 4, ...u16(MSS), OPTIONS.nop, OPTIONS.scale, 3, OUR_SCALE));
  }

  /** Whether the guest has acknowledged all that was written. */
  get drained(): boolean {
    return this.unsent.length === 0 && this.acknowledged === this.sent;
  }

  write(bytes: Buffer): void {
    this.unsent = Buffer.concat([this.unsent, bytes]);
  }

  reset(): void {
    if (this.state !== 'closed') this.send(FLAGS.rst | FLAGS.ack);
    this.state = 'closed';
  }

  hear(segment: Buffer): void {
    if (this.state === 'closed' || segment.length < HEADER_BYTES) return;
    const flags = segment[13];
    const data = segment.subarray(4 * (segment[12] >> 4));
    if (flags & FLAGS.rst) {
      this.state = 'closed';
      return;
    }
    this.acknowledged = Math.max(this.acknowledged, segment.readUInt32BE(8));
    this.window = segment.readUInt16BE(14) << this.scale;
    if (flags & FLAGS.syn) {
      this.state = 'open';
      this.expected = (segment.readUInt32BE(4) + 1) >>> 0;
      this.readOptions(segment.subarray(HEADER_BYTES, segment.length - data.length));
    } else if (segment.readUInt32BE(4) === this.expected) {
      this.expected = (this.expected + data.length + (flags & FLAGS.fin)) >>> 0;
      this.receivedBytes += data.length;
      if (this.text.length < TEXT_BYTES) this.text += data.toString('latin1');
      if (flags & FLAGS.fin) {
        this.send(FLAGS.fin | FLAGS.ack);
        this.state = 'closed';
        return;
      }
    }
    // As Linux does, it acknowledges every second segment at once.
    if ((data.length > 0 || flags & FLAGS.syn) && ++this.owed === 2) this.send(FLAGS.ack);
  }

  /** Posts any ACK that is owed, and all the data that the guest's window has room for. */
  flush(): void {
    if (this.state !== 'open') return;
    if (this.owed > 0) this.send(FLAGS.ack);
    for (;;) {
      const length = Math.min(this.unsent.length, this.mss, this.acknowledged === this.sent ? this.window : MSS);
      if (length === 0 || this.sent + length > this.acknowledged + this.window) return;
      this.send(FLAGS.psh | FLAGS.ack, this.unsent.subarray(0, length));
      this.unsent = this.unsent.subarray(length);
    }
  }

  private readOptions(options: Buffer): void {
    for (let at = 0; at + 2 < options.length && options[at] !== OPTIONS.end;) {
      if (options[at] === OPTIONS.mss) this.mss = Math.min(MSS, (options[at + 2] << 8) + options[at + 3]);
      if (options[at] === OPTIONS.scale) this.scale = Math.min(14, options[at + 2]);
      at += options[at] === OPTIONS.nop ? 1 : Math.max(2, options[at + 1]);
    }
  }

  private send(flags: number, data: Buffer = Buffer.alloc(0), options = Buffer.alloc(0)): void {
    const offset = (HEADER_BYTES + options.length) << 10;
    const header = [u16(...this.ports), u32(this.sent), u32(this.expected), u16(offset | flags, 0xffff, 0, 0)];
    this.post(ipFrame(this.host, PROTOCOLS.tcp, Buffer.concat([...header, options, data])));
    this.sent += data.length + (flags & (FLAGS.syn | FLAGS.fin) ? 1 : 0);
    this.owed = 0;
  }
}
