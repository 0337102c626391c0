import { brief } from '../io/text.js';
import { columnFacts } from '../results/metrics.js';
import type { KnownError } from '../spec/platform.js';

/**
 * Why a board might not bear out the gap between two predictions of a metric, or null. Each can be off by the
 * model's error, in either direction.
 */
export function whyTooClose(metric: string, a: number, b: number, error: KnownError | null): string | null {
  const quantity = columnFacts(metric).error;
  // A setting, or the memory, is exact.
  if (!quantity) return null;
  if (error === null)
    return 'no error is known for such a system, so a board may not bear out the gap. Measure both on a board';
  const errorPct = error[quantity];
  const gapPct = a === b ? 0 : (200 * Math.abs(a - b)) / (a + b);
  if (gapPct > 2 * errorPct) return null;
  return `a gap of ${brief(gapPct)}% is too small to trust, as each figure can be off by ${brief(errorPct)}%. Measure both on a board`;
}
