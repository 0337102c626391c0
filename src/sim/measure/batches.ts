import type { CountBelow } from '../engine/histogram.js';
import { Random } from '../engine/random.js';
import type { Intervals } from '../measurement.js';
import type { World } from '../world.js';
import { halfWidth, halfWidthOfDifference, mean, significantRise, steps, sum } from './batch-means.js';
import type { Meter } from './meter.js';
import { strideUs } from './warm-up.js';

const MIN_BATCHES = 8;
/** A look is a millisecond or more. Shorter batches would miss a queue that fills slowly. */
const FIRST_LOOKS_PER_BATCH = 13;

/** The counters at the end of a batch, all from the start of the window. */
interface Mark {
  readonly atUs: number;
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
 * Cuts a measurement into batches of about equal length, whose means are nearly independent where single
 * packets are not. Adjacent ones merge as it goes on, so there are always few, and memory stays flat.
 */
export class Batches {
  private marks: Mark[];
  private looks = 0;
  /** The time spent on running to the ends of the bandwidth limiter's windows. */
  private extraUs = 0;
  private readonly strideUs: number;
  private readonly waiting: number[];
  private readonly random: Random;

  constructor(
    private readonly world: World,
    private readonly meter: Meter,
    public looksPerBatch = FIRST_LOOKS_PER_BATCH,
  ) {
    this.strideUs = strideUs(world.point);
    this.random = new Random(world.clock.now);
    this.waiting = world.testbed.peers.map(() => 0);
    this.marks = [this.mark()];
  }

  /** Runs to the next look. True if that ends a batch. */
  advance(): boolean {
    const ends = ++this.looks % this.looksPerBatch === 0;
    // Uneven looks, or their slow drift against some period of the system's would pass for a queue filling.
    const early = ends ? 0 : this.random.next();
    this.world.run((this.looks - early) * this.strideUs + this.extraUs - this.meter.elapsedUs);
    const { peers } = this.world.testbed;
    for (let i = 0; i < peers.length; i++) this.waiting[i] += peers[i].flow.inFlight + (peers[i].port?.backlog ?? 0);
    // A limited client sends one burst in each window, so only whole windows give its true rate.
    if (this.looks % FIRST_LOOKS_PER_BATCH === 0) this.extraUs += this.world.finishLimiterWindow();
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
      (_, i) => significantRise(steps(this.marks.map(({ clients }) => clients[i].waiting))) > this.looksPerBatch,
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

  /** How much a counter rose in each batch, scaled as though the batches were of one length. */
  private each(counter: (mark: Mark) => number): number[] {
    const lengths = steps(this.marks.map(({ atUs }) => atUs));
    const usual = mean(lengths);
    return steps(this.marks.map(counter)).map((rise, i) => (rise * usual) / lengths[i]);
  }

  private mark(): Mark {
    return {
      atUs: this.looks * this.strideUs + this.extraUs,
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
