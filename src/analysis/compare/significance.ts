import { sampleVariance } from 'simple-statistics';
import { tCdf } from '../../results/student.js';
import { meanOf } from '../../results/table.js';

/**
 * The one-sided p-value, by Student's t, that two means lie as far apart as they do by chance; null with
 * one run on each side. Pooling the variance is what lets a single run be judged against repeats.
 */
export function pValue(a: readonly number[], b: readonly number[]): number | null {
  const degrees = a.length + b.length - 2;
  if (degrees < 1) return null;
  const squares = (values: readonly number[]): number =>
    values.length < 2 ? 0 : sampleVariance([...values]) * (values.length - 1);
  const gap = Math.abs((meanOf(a) ?? 0) - (meanOf(b) ?? 0));
  const error = Math.sqrt(((squares(a) + squares(b)) / degrees) * (1 / a.length + 1 / b.length));
  if (error === 0) return gap === 0 ? 1 : 0;
  return tCdf(-Math.min(gap / error, 1e8), degrees);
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
