// Student's t, which simple-statistics lacks. It is loaded on first use, as only results with repeats need it.
import { createRequire } from 'node:module';

type Distribution = (value: number, degrees: number) => number;

const load = createRequire(import.meta.url);

export const tCdf: Distribution = (t, degrees) => (load('@stdlib/stats-base-dists-t-cdf') as Distribution)(t, degrees);

export const tQuantile: Distribution = (share, degrees) =>
  (load('@stdlib/stats-base-dists-t-quantile') as Distribution)(share, degrees);
