import { brief } from '../io/text.js';
import { type Metric, METRICS } from '../results/metrics.js';
import type { KnownError } from '../spec/platform.js';

/**
 * Why a board might not bear out the gap between two predictions of a metric, or null. Each can be off by the
 * model's error, in either direction.
 */
export function whyTooClose(metric: Metric, a: number, b: number, error: KnownError | null): string | null {
  if (error === null) return 'the platform is only an estimate, whose error is unknown. Measure both on a board';
  const quantity = METRICS[metric].error;
  const errorPct = quantity === null ? 0 : error[quantity];
  const gapPct = a === b ? 0 : (200 * Math.abs(a - b)) / (a + b);
  if (gapPct > 2 * errorPct) return null;
  return `a gap of ${brief(gapPct)}% is too small to trust, as each figure can be off by ${brief(errorPct)}%. Measure both on a board`;
}
