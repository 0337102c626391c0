/**
 * Zero, as V8 stores a double. A field that starts as a small integer and later outgrows one throws
 * away all the optimised code that touches it, so every time and sum of cycles starts from this.
 */
export const ZERO = -0;

/** `Math.min` and `Math.max` for hot paths, without their care for NaN and -0. */
export const earlier = (a: number, b: number): number => (a < b ? a : b);
export const later = (a: number, b: number): number => (a > b ? a : b);

/** One less than the least power of two that is at least `size`: it wraps an index into a ring. */
export function maskFor(size: number): number {
  return (1 << (32 - Math.clz32(size - 1))) - 1;
}
