/** Hashes whole numbers into 32 well-mixed bits. */
export function mix(...values: readonly number[]): number {
  let hash = 0x2545f491;
  for (const value of values) {
    hash = Math.imul(hash ^ value, 0x9e3779b1) + 0x7f4a7c15;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash >>> 0;
}

/** A stream of random numbers that depends on its key alone, so no source disturbs another's. */
export class Random {
  private readonly key: number;
  private drawn = 0;

  constructor(...key: readonly number[]) {
    this.key = mix(...key);
  }

  /** Uniform on [0, 1). */
  next(): number {
    return mix(this.key, this.drawn++) / 2 ** 32;
  }
}
