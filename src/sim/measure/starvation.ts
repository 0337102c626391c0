import { trafficOf } from '../composition.js';
import { type ClientTraffic, neighboursOf, type Point } from '../config.js';
import type { Meter } from './meter.js';

/** A client that has delivered nothing for this long, and for many packets' or bursts' time, is not waited for. */
const SILENCE_US = 1e6;
/** Nor is one so slow that the others have together delivered this many times their samples. */
const MAX_SAMPLES_RATIO = 20;

/** Under a precision, nor is one that loses nearly all that it is sent, once that is this many times its samples. */
const MAX_LOST = 4;

/** Tells when it is no use waiting for a client's samples. */
export class StarvationWatch {
  private readonly clients: { count: number; heardAtUs: number; readonly silenceUs: number }[];
  private total = 0;

  constructor(
    private readonly point: Point,
    private readonly meter: Meter,
    /** How many times the usual silence it sits out. */
    stretch = 1,
  ) {
    this.clients = trafficOf(point.system).map((client) => ({
      count: 0,
      heardAtUs: 0,
      silenceUs: stretch * silenceUsOf(client),
    }));
  }

  look(): void {
    this.total = 0;
    this.clients.forEach((client, i) => {
      const count = this.meter.delivered(i);
      if (count > client.count) {
        client.count = count;
        client.heardAtUs = this.meter.elapsedUs;
      }
      this.total += count;
    });
  }

  isSilent(client: number): boolean {
    const { heardAtUs, silenceUs } = this.clients[client];
    return this.meter.elapsedUs - heardAtUs >= silenceUs;
  }

  /** Whether a client has fewer than so many samples, and can be expected to get more. */
  lacks(client: number, samples: number): boolean {
    return this.clients[client].count < samples && !this.isSilent(client);
  }

  /** Whether a client delivered at first, and then no more. */
  get lostAClient(): boolean {
    return this.clients.some(({ count }, i) => count > 0 && this.isSilent(i));
  }

  get exhausted(): boolean {
    const { samples, precision } = this.point;
    if (this.meter.elapsedUs < SILENCE_US) return false;
    if (this.total >= MAX_SAMPLES_RATIO * samples * this.clients.length) return true;
    if (precision === null || this.meter.dropped < MAX_LOST * samples) return false;
    return this.clients.every((_, i) => !this.lacks(i, precision.leastSamples));
  }
}

function silenceUsOf({ packetBytes, loadMbps, burstPackets }: ClientTraffic): number {
  if (loadMbps === 0) return 0;
  const packets = Math.max(200, 10 * burstPackets);
  return Math.max(SILENCE_US, (packets * 8 * packetBytes) / (loadMbps ?? Infinity));
}

/** A measurement spans a thousand periods of each neighbour or, of a slow one, at least three. */
export function leastWindowUs({ system }: Point): number {
  return Math.max(
    0,
    ...neighboursOf(system).map(({ everyUs }) => Math.max(3 * everyUs, Math.min(5e6, 1000 * everyUs))),
  );
}
