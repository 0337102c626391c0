import type { Echoes, Load } from './load.js';

/** A reply to a packet this far back counts as lost. */
const REMEMBERED = 2 ** 20;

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
  private readonly rttsUs: number[] = [];
  /** The packets sent while sampling: the first one's number, how many, and how many of them came back. */
  private first = 0;
  private sent = 0;
  private answered = 0;
  private bad = 0;

  constructor(
    private readonly load: Load,
    startMs: number,
    readonly fromMs: number,
  ) {
    this.lastReplyMs = startMs;
  }

  get unanswered(): number {
    return this.sent - this.answered;
  }

  /** The next packet. */
  send(dueMs: number, nowMs: number): Buffer {
    if (nowMs < this.fromMs) this.first++;
    else if (nowMs < this.untilMs) this.sent++;
    this.dueMs[this.sequence % REMEMBERED] = dueMs;
    const message = Buffer.allocUnsafe(this.load.packetBytes).fill(0);
    message.writeUIntBE(this.sequence++, 2, 6);
    return message;
  }

  receive(message: Buffer, nowMs: number): void {
    const whole = message.length === this.load.packetBytes && message.readUInt16BE(0) === 0;
    const sequence = whole ? message.readUIntBE(2, 6) : Infinity;
    if (sequence >= this.sequence) {
      this.bad++;
      return;
    }
    const dueMs = this.dueMs[sequence % REMEMBERED];
    if (Number.isNaN(dueMs) || sequence < this.sequence - REMEMBERED) return;
    this.dueMs[sequence % REMEMBERED] = NaN;
    this.lastReplyMs = nowMs;
    if (sequence >= this.first && sequence < this.first + this.sent) this.answered++;
    if (nowMs < this.fromMs || nowMs >= this.untilMs) return;
    if (this.rttsUs.push(1000 * (nowMs - dueMs)) === this.load.samples) this.untilMs = nowMs;
  }

  /** `excused` says whether what was not sent was held back by the board. */
  result(dueWhileSampling: number, excused: boolean): Echoes {
    const mbps = (packets: number): number =>
      (8 * this.load.packetBytes * packets) / (this.untilMs - this.fromMs) / 1000;
    const { sent, answered, bad, rttsUs } = this;
    const counts = `# due ${dueWhileSampling}, sent ${sent}, answered ${answered}, bad ${bad}; then each RTT in µs`;
    return {
      sentMbps: mbps(sent),
      throughputMbps: mbps(rttsUs.length),
      lossPct: (100 * this.unanswered) / Math.max(1, sent),
      offeredShare: excused || dueWhileSampling === 0 ? 1 : sent / dueWhileSampling,
      badPackets: bad,
      rttsUs,
      raw: { 'builtin.txt': `${counts}\n${rttsUs.map((us) => us.toFixed(1)).join('\n')}\n` },
    };
  }
}
