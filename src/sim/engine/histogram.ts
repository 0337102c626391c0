import { ZERO } from './numbers.js';

/** A bucket is a float32's exponent and its top 8 mantissa bits: at most 0.4% wide. */
const DROPPED_BITS = 15;
const FIRST_BUCKET = 127 << 8;
const BUCKETS = 48 << 8;

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);

/** How many values were no greater than this one, to within a bucket. */
export type CountBelow = (value: number) => number;

/** The distribution of values from 1 to 2^48, in constant memory. Only quantiles are approximate. */
export class Histogram {
  count = 0;
  min = Infinity;
  max = -Infinity;
  private sum: number = ZERO;
  private sumOfSquares: number = ZERO;
  private readonly buckets = new Float64Array(BUCKETS);

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.sumOfSquares += value * value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    this.buckets[bucketOf(value)]++;
  }

  merge(other: Histogram): void {
    this.count += other.count;
    this.sum += other.sum;
    this.sumOfSquares += other.sumOfSquares;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    const sums = this.buckets;
    const counts = other.buckets;
    for (let i = 0; i < BUCKETS; i++) sums[i] += counts[i];
  }

  clear(): void {
    this.count = this.sum = this.sumOfSquares = 0;
    this.min = Infinity;
    this.max = -Infinity;
    this.buckets.fill(0);
  }

  get mean(): number {
    return this.sum / this.count;
  }

  get stddev(): number {
    return Math.sqrt(Math.max(0, this.sumOfSquares / this.count - this.mean ** 2));
  }

  quantile(share: number): number {
    const { buckets } = this;
    let rank = share * this.count;
    for (let i = bucketOf(this.min); i < BUCKETS; i++) {
      const count = buckets[i];
      if (count > 0 && rank <= count) {
        const low = lowerEdge(i);
        return Math.min(this.max, Math.max(this.min, low + (lowerEdge(i + 1) - low) * (rank / count)));
      }
      rank -= count;
    }
    return this.max;
  }

  /** The distribution as it is now, unaffected by what is added later. */
  snapshot(): CountBelow {
    const first = bucketOf(this.min);
    const totals = this.buckets.slice(first, bucketOf(this.max) + 1);
    for (let i = 1; i < totals.length; i++) totals[i] += totals[i - 1];
    return (value) => {
      const at = Math.min(bucketOf(value) - first, totals.length - 1);
      return at < 0 ? 0 : totals[at];
    };
  }
}

function bucketOf(value: number): number {
  asFloat[0] = value;
  return Math.min(Math.max((asBits[0] >> DROPPED_BITS) - FIRST_BUCKET, 0), BUCKETS - 1);
}

function lowerEdge(bucket: number): number {
  asBits[0] = (bucket + FIRST_BUCKET) << DROPPED_BITS;
  return asFloat[0];
}
