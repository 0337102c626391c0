import { Random } from '../../sim/engine/random.js';
import { type Sizes, sizesOf } from '../../sim/net/sizes.js';
import { sizesSentTo } from '../../spec/traffic.js';
import { type Echoes, type Load, SEQUENCE_BYTES, underSent } from './load.js';

/** A reply to a packet this far back counts as lost. */
const REMEMBERED = 2 ** 20;
/** Each packet's filling starts elsewhere in one random block, so that another packet's does not pass for it. */
const SHIFTS = 4093;

/**
 * Counts one client's packets. Sampling starts at `fromMs` and ends with the last reply that is wanted.
 * An RTT starts when its packet was due, so a generator that stalls cannot hide the wait.
 */
export class Tally {
  /** When sampling ended. */
  untilMs = Infinity;
  lastReplyMs: number;
  private sequence = 0;
  private readonly dueMs = new Float64Array(REMEMBERED).fill(NaN);
  private readonly lengths = new Uint32Array(REMEMBERED);
  private readonly nextSize: Sizes;
  private readonly rttsUs: Float64Array;
  private sampled = 0;
  /** What every packet holds after its number. */
  private readonly filling: Buffer;
  private sentBytes = 0;
  /** Of the undamaged replies that came while sampling. */
  private goodBytes = 0;
  private duplicates = 0;
  /** The packets sent while sampling: the first one's number, how many, and how many of them came back. */
  private first = 0;
  private sent = 0;
  private answered = 0;
  bad = 0;
  longestRttMs = 0;

  constructor(
    private readonly load: Load,
    startMs: number,
    readonly fromMs: number,
  ) {
    this.lastReplyMs = startMs;
    this.rttsUs = new Float64Array(load.samples);
    const random = new Random(load.seed);
    this.filling = Buffer.from(
      Array.from({ length: Math.max(...sizesSentTo(load)) + SHIFTS }, () => 256 * random.next()),
    );
    this.nextSize = sizesOf(load.packetMix ?? [[load.packetBytes, 1]], random);
  }

  get unanswered(): number {
    return this.sent - this.answered;
  }

  /** The next packet. */
  send(dueMs: number, nowMs: number): Buffer {
    const bytes = this.nextSize();
    if (nowMs < this.fromMs) this.first++;
    else if (nowMs < this.untilMs) {
      this.sent++;
      this.sentBytes += bytes;
    }
    this.lengths[this.sequence % REMEMBERED] = bytes;
    this.dueMs[this.sequence % REMEMBERED] = dueMs;
    const message = Buffer.allocUnsafe(bytes);
    this.filling.copy(message, 0, this.sequence % SHIFTS);
    message.writeUInt16BE(0);
    message.writeUIntBE(this.sequence++, 2, 6);
    return message;
  }

  receive(message: Buffer, nowMs: number): void {
    const numbered = message.length >= SEQUENCE_BYTES && message.readUInt16BE(0) === 0;
    const sequence = numbered ? message.readUIntBE(2, 6) : Infinity;
    if (sequence < this.sequence - REMEMBERED) return;
    if (sequence >= this.sequence || message.length !== this.lengths[sequence % REMEMBERED]) {
      this.bad++;
      return;
    }
    const from = sequence % SHIFTS;
    const damaged = message.compare(this.filling, from + SEQUENCE_BYTES, from + message.length, SEQUENCE_BYTES) !== 0;
    if (damaged) this.bad++;
    const dueMs = this.dueMs[sequence % REMEMBERED];
    if (Number.isNaN(dueMs)) {
      if (!damaged) this.duplicates++;
      return;
    }
    this.dueMs[sequence % REMEMBERED] = NaN;
    this.lastReplyMs = nowMs;
    this.longestRttMs = Math.max(this.longestRttMs, nowMs - dueMs);
    if (sequence >= this.first && sequence < this.first + this.sent) this.answered++;
    if (nowMs < this.fromMs || nowMs >= this.untilMs) return;
    if (!damaged) this.goodBytes += message.length;
    this.rttsUs[this.sampled++] = 1000 * (nowMs - dueMs);
    if (this.sampled === this.load.samples) this.untilMs = nowMs;
  }

  /** `excused` says whether what was not sent was held back by the board. A damaged reply is no throughput. */
  result(dueWhileSampling: number, excused: boolean): Omit<Echoes, 'longestWaitS'> {
    const mbps = (bytes: number): number => (8 * bytes) / (this.untilMs - this.fromMs) / 1000;
    const { sent, answered, bad, duplicates, rttsUs } = this;
    const counts = `# due ${dueWhileSampling}, sent ${sent}, answered ${answered}, bad ${bad}, duplicates ${duplicates}; then each RTT in µs\n`;
    return {
      sentMbps: mbps(this.sentBytes),
      throughputMbps: mbps(this.goodBytes),
      lossPct: (100 * this.unanswered) / Math.max(1, sent),
      shortfall: excused || dueWhileSampling === 0 ? null : underSent(sent / dueWhileSampling),
      badPackets: bad,
      duplicates,
      rttsUs,
      raw: { 'builtin.txt': asLines(counts, rttsUs) },
    };
  }
}

/** Written straight into one buffer, as there may be many millions. */
function asLines(heading: string, values: Float64Array): Buffer {
  const widest = values.reduce((a, b) => Math.max(a, b), 0).toFixed(1).length + 1;
  const text = Buffer.allocUnsafe(Buffer.byteLength(heading) + widest * values.length);
  let end = text.write(heading);
  for (const value of values) end += text.write(`${value.toFixed(1)}\n`, end, 'latin1');
  return text.subarray(0, end);
}
