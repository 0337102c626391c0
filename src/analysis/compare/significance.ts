import { mean, sampleStandardDeviation } from 'simple-statistics';
import { tCdf } from '../../results/student.js';

/**
 * The chance, by Student's t, that noise alone puts the mean of `current` this far above that of `base`.
 * The noise is the base's own: a regression often scatters the repeats, and must not hide behind that.
 * Null where the base has a single run.
 */
export function pAbove(base: readonly number[], current: readonly number[]): number | null {
  if (base.length < 2) return null;
  const gap = mean([...current]) - mean([...base]);
  const error = sampleStandardDeviation([...base]) * Math.sqrt(1 / base.length + 1 / current.length);
  if (gap === 0) return 0.5;
  return tCdf(-Math.max(-1e8, Math.min(gap / error, 1e8)), base.length - 1);
}

/** Holm's correction: the chance of even one false alarm among all these tests stays below the level used. */
export function holm(pValues: readonly number[]): number[] {
  const adjusted = new Array<number>(pValues.length);
  let highest = 0;
  [...pValues.keys()]
    .sort((i, j) => pValues[i] - pValues[j])
    .forEach((i, rank) => {
      adjusted[i] = highest = Math.min(1, Math.max(highest, (pValues.length - rank) * pValues[i]));
    });
  return adjusted;
}
