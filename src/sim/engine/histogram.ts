import { float32Bits, fromFloat32Bits, ZERO } from './numbers.js';

/** A bucket is a float32's exponent and its top 8 mantissa bits: at most 0.4% wide. */
const DROPPED_BITS = 15;
const FIRST_BUCKET = 127 << 8;
const BUCKETS = 48 << 8;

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
    this.buckets[Math.min(Math.max((float32Bits(value) >> DROPPED_BITS) - FIRST_BUCKET, 0), BUCKETS - 1)]++;
  }

  merge(other: Histogram): void {
    this.count += other.count;
    this.sum += other.sum;
    this.sumOfSquares += other.sumOfSquares;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    const [sums, counts] = [this.buckets, other.buckets];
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
    for (let i = 0; i < BUCKETS; i++) {
      const count = buckets[i];
      if (count > 0 && rank <= count) {
        const low = lowerEdge(i);
        return Math.min(this.max, Math.max(this.min, low + (lowerEdge(i + 1) - low) * (rank / count)));
      }
      rank -= count;
    }
    return this.max;
  }
}

function lowerEdge(bucket: number): number {
  return fromFloat32Bits((bucket + FIRST_BUCKET) << DROPPED_BITS);
}
