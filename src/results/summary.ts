import { sampleVariance } from 'simple-statistics';
import { RESULT_METRICS } from './metrics.js';
import { tQuantile } from './student.js';
import { groupBy, keyOf, meanOf, numbersIn, round, sweptColumns, type Table } from './table.js';

/** Each metric's mean over the repeats, and the half-width of its 95% interval. */
export function summarise(results: Table): Table {
  const keys = ['experiment', 'variant', ...sweptColumns(results), 'client'];
  const metrics = RESULT_METRICS.filter((metric) => results.columns.includes(metric));
  const quantiles = new Map<number, number>();
  const halfWidth = (values: readonly number[]): number | null => {
    const count = values.length;
    if (count < 2) return null;
    const t = quantiles.get(count) ?? tQuantile(0.975, count - 1);
    quantiles.set(count, t);
    return t * Math.sqrt(sampleVariance(values) / count);
  };
  return {
    columns: [...keys, 'repeats', ...metrics.flatMap((metric) => [metric, `${metric}_ci95`])],
    rows: [...groupBy(results.rows, (row) => keyOf(row, keys)).values()].map((rows) => {
      const row = { ...rows[0], repeats: numbersIn(rows, 'throughput_mbps').length };
      for (const metric of metrics) {
        const values = numbersIn(rows, metric);
        Object.assign(row, { [metric]: round(meanOf(values)), [`${metric}_ci95`]: round(halfWidth(values)) });
      }
      return row;
    }),
  };
}
