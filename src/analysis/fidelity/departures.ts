import { brief } from '../../io/text.js';
import { metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import {
  averaged,
  describePoint,
  groupBy,
  keyOf,
  meanOf,
  numberAt,
  numbersIn,
  type Row,
  sweptColumns,
} from '../../results/table.js';
import { USUAL_ERROR } from '../../spec/platform.js';

/** A board departs from the model where it is off by this many times the platform's mean error. */
const TIMES = 4;
/** With, for each figure, the least gap that matters: in percent of the figure, and in its own unit. */
const FIGURES = [
  { quantity: 'throughput', metric: 'throughput_mbps', leastPct: 5, least: 0 },
  { quantity: 'cpu', metric: 'cpu_pct', leastPct: 10, least: 3 },
  { quantity: 'rtt', metric: 'rtt_median_us', leastPct: 30, least: 0 },
] as const;
const MAX_NAMED = 6;

/** Where measured rows are much further from the simulation than its platform is known to be, in a sentence for each figure. */
export function departuresOf({ manifest, tables }: Results, measured: readonly Row[]): string[] {
  const swept = sweptColumns(tables.results);
  const key = (row: Row): string => keyOf(row, ['variant', ...swept, 'client']);
  const seen = groupBy(
    measured.filter(({ shortfall }) => !shortfall),
    key,
  );
  const rows = averaged(tables.results, 'results').filter((row) => seen.has(key(row)));
  const several = new Set(rows.filter((row) => row.requested_mbps !== 0).map(({ client }) => client)).size > 2;
  return FIGURES.flatMap(({ quantity, metric, leastPct, least }) => {
    const knownPct = (manifest?.spec.unfitted_error_pct ?? manifest?.spec.error_pct ?? USUAL_ERROR)[quantity];
    const relevant = rows.filter(({ client }) => (client === TOTAL) === (quantity === 'cpu' || !several));
    const places = relevant.flatMap((row) => {
      const expected = numberAt(row, metric);
      const found = meanOf(numbersIn(seen.get(key(row)) ?? [], metric));
      if (expected === null || found === null) return [];
      const allowed = (Math.min(expected, found) * Math.max(leastPct, TIMES * knownPct)) / 100;
      if (Math.abs(found - expected) <= Math.max(allowed, least)) return [];
      const place = describePoint(row, swept) + (row.client === TOTAL ? '' : `, ${row.client}`);
      return [`${place} (${brief(found)} ${metricUnit(metric)} measured, ${brief(expected)} simulated)`];
    });
    if (places.length === 0) return [];
    const more = places.length > MAX_NAMED ? `; and ${places.length - MAX_NAMED} more` : '';
    const head = `The board's ${metricName(metric)} departs from the simulation by much more than the platform's known error of ${brief(knownPct)}%`;
    return [`${head}, at ${places.slice(0, MAX_NAMED).join('; ')}${more}.`];
  });
}
