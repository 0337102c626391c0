import type { CountBelow } from '../engine/histogram.js';
import type { Intervals } from '../measurement.js';
import type { World } from '../world.js';
import { significantRise, halfWidth, halfWidthOfDifference, mean, sum } from './batch-means.js';
import type { Meter } from './meter.js';
import { strideUs } from './warm-up.js';

const MIN_BATCHES = 8;
/** A look is a millisecond or more, so a batch spans a window of the bandwidth limiter, and does not keep step with it. */
const FIRST_LOOKS_PER_BATCH = 13;
const GOLDEN_STEP = 0.618;

/** The counters at the end of a batch, all from the start of the window. */
interface Mark {
  readonly busyCycles: number;
  readonly clients: readonly {
    readonly delivered: number;
    readonly inFlight: number;
    /** Packets in flight, summed over the looks. */
    readonly waiting: number;
    readonly rttsBelow: CountBelow;
  }[];
}

/**
 * Cuts a measurement into batches of equal length, whose means are nearly independent where single
 * packets are not. Adjacent ones merge as it goes on, so there are always few, and memory stays flat.
 */
export class Batches {
  private marks: Mark[];
  private looks = 0;
  private readonly strideUs: number;
  private readonly waiting: number[];

  constructor(
    private readonly world: World,
    private readonly meter: Meter,
    public looksPerBatch = FIRST_LOOKS_PER_BATCH,
  ) {
    this.strideUs = strideUs(world.point);
    this.waiting = world.testbed.peers.map(() => 0);
    this.marks = [this.mark()];
  }

  /** Runs to the next look. True if that ends a batch. */
  advance(): boolean {
    const ends = ++this.looks % this.looksPerBatch === 0;
    // Uneven looks, or their slow drift against some period of the system's would pass for a queue filling.
    const early = ends ? 0 : (this.looks * GOLDEN_STEP) % 1;
    this.world.run((this.looks - early) * this.strideUs - this.meter.elapsedUs);
    const { peers } = this.world.testbed;
    for (let i = 0; i < peers.length; i++) this.waiting[i] += peers[i].flow.inFlight + (peers[i].port?.backlog ?? 0);
    if (!ends) return false;
    this.marks.push(this.mark());
    if (this.marks.length > 2 * MIN_BATCHES) {
      this.marks = this.marks.filter((_, i) => i % 2 === 0);
      this.looksPerBatch *= 2;
    }
    return true;
  }

  /** Whether some client's packets are piling up, however slowly. */
  get filling(): boolean {
    if (this.marks.length <= MIN_BATCHES) return false;
    return this.waiting.some(
      (_, i) => significantRise(this.each(({ clients }) => clients[i].waiting)) > this.looksPerBatch,
    );
  }

  /** Null until there are enough batches. */
  intervals(): Intervals | null {
    if (this.marks.length <= MIN_BATCHES) return null;
    const busy = this.each(({ busyCycles }) => busyCycles);
    return {
      cpuPct: percentOf(halfWidth(busy), mean(busy)),
      clients: this.waiting.map((_, i) => ({
        throughputPct: this.throughputPct(i),
        medianPct: this.quantilePct(i, 0.5),
        p99Pct: this.quantilePct(i, 0.99),
      })),
    };
  }

  /**
   * Packets leave in clumps, which overstates how much their total varies. It is also what was not dropped, give or
   * take what is in flight at the window's two ends, and that can be the tighter bound.
   */
  private throughputPct(client: number): number {
    const ofTotal = (batches: readonly number[]): number => halfWidth(batches) * batches.length;
    const delivered = this.each(({ clients }) => clients[client].delivered);
    const accepted = this.each(({ clients }) => clients[client].delivered + clients[client].inFlight);
    const atEnds = halfWidthOfDifference(this.marks.map(({ clients }) => clients[client].inFlight));
    return percentOf(Math.min(ofTotal(delivered), Math.hypot(ofTotal(accepted), atEnds)), sum(delivered));
  }

  /** Woodruff's method: an interval for the share of RTTs below the quantile, mapped back through their distribution. */
  private quantilePct(client: number, share: number): number {
    const { rtts } = this.world.testbed.peers[client].flow;
    const counts = this.each(({ clients }) => clients[client].rttsBelow(Infinity));
    if (sum(counts) === 0) return 0;
    const quantile = rtts.quantile(share);
    const below = this.each(({ clients }) => clients[client].rttsBelow(quantile));
    const found = sum(below) / sum(counts);
    const margin = halfWidth(below.map((count, i) => count - found * counts[i])) / mean(counts);
    const low = rtts.quantile(Math.max(0, share - margin));
    const high = rtts.quantile(Math.min(1, share + margin));
    return percentOf(Math.max(quantile - low, high - quantile), quantile);
  }

  /** How much a counter rose in each batch. */
  private each(counter: (mark: Mark) => number): number[] {
    const values = this.marks.map(counter);
    return values.slice(1).map((value, i) => value - values[i]);
  }

  private mark(): Mark {
    return {
      busyCycles: this.meter.busyCycles,
      clients: this.world.testbed.peers.map(({ flow }, i) => ({
        delivered: flow.delivered,
        inFlight: flow.inFlight,
        waiting: this.waiting[i],
        rttsBelow: flow.rtts.snapshot(),
      })),
    };
  }
}

function percentOf(part: number, whole: number): number {
  return part === 0 ? 0 : (100 * part) / Math.max(whole, part);
}
