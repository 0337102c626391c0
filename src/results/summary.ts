import { sampleVariance } from 'simple-statistics';
import { RESULT_METRICS } from './metrics.js';
import { tQuantile } from './student.js';
import {
  averaged,
  groupBy,
  keyOf,
  meanOf,
  numbersIn,
  round,
  sweptColumns,
  type Row,
  type Table,
  TABLE_COLUMNS,
  type TableName,
} from './table.js';

const quantiles = new Map<number, number>();

/** Of the 95% interval of a mean. */
function halfWidth(values: readonly number[]): number | null {
  const count = values.length;
  if (count < 2) return null;
  const t = quantiles.get(count) ?? tQuantile(0.975, count - 1);
  quantiles.set(count, t);
  return t * Math.sqrt(sampleVariance(values) / count);
}

/** Each metric's mean over the repeats, and the half-width of its 95% interval. */
export function summarise(results: Table): Table {
  const keys = ['experiment', 'variant', ...sweptColumns(results), 'client'];
  const metrics = RESULT_METRICS.filter((metric) => results.columns.includes(metric));
  return {
    columns: [...keys, 'repeats', ...metrics.flatMap((metric) => [metric, `${metric}_ci95`]), 'extrapolation'],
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

/** A table's rows averaged over the repeats, with a column `METRIC_ci95` for each metric where there are several. */
export function withIntervals(table: Table, name: TableName): Row[] {
  const means = averaged(table, name);
  if (means.length === table.rows.length) return means;
  const { keys, metrics } = TABLE_COLUMNS[name];
  const columns = ['variant', ...sweptColumns(table), ...keys];
  const repeats = groupBy(table.rows, (row) => keyOf(row, columns));
  return means.map((row) => {
    const own = repeats.get(keyOf(row, columns)) ?? [];
    return {
      ...row,
      ...Object.fromEntries(metrics.map((metric) => [`${metric}_ci95`, halfWidth(numbersIn(own, metric))])),
    };
  });
}
