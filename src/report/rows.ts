// The rows that a spec's own charts and tables are made from.
import type { Results } from '../results/store.js';
import { withIntervals } from '../results/summary.js';
import { keyOf, type Row, sweptColumns, TABLE_COLUMNS, type TableName } from '../results/table.js';
import type { ChartSpec } from '../spec/presentation-schema.js';
import { columnLabel, describeSetting, type Labels } from './labels.js';

/** A table's rows, averaged over the repeats, each with its intervals and its point's mark of extrapolation. */
export function markedRows({ tables }: Results, name: TableName): Row[] {
  const table = tables[name];
  if (table === undefined) return [];
  const keys = ['variant', ...sweptColumns(table)];
  // Only results.csv says which points are extrapolation.
  const reasons = new Map(tables.results.rows.map((row) => [keyOf(row, keys), row.extrapolation]));
  return withIntervals(table, name).map((row) => ({ ...row, extrapolation: reasons.get(keyOf(row, keys)) ?? null }));
}

/** The columns that tell a table's rows apart. */
export function keysOf({ tables }: Results, name: TableName): string[] {
  return ['variant', ...sweptColumns(tables.results), ...TABLE_COLUMNS[name].keys];
}

/** Labels in which some measures are called ratios. */
export function relativeLabels(
  labels: Labels,
  other: NonNullable<ChartSpec['relative_to']>,
  measures: readonly string[],
): Labels {
  const reference = Object.entries(other).map(([column, wanted]) => {
    const [cell] = [wanted].flat();
    return ['variant', 'client'].includes(column)
      ? (labels(String(cell)) ?? String(cell))
      : describeSetting(column, cell, labels);
  });
  return (name) =>
    measures.includes(name)
      ? `${columnLabel(name, labels).name.replace(/ \([^(]*\)$/, '')} relative to ${reference.join(', ')} (×)`
      : labels(name);
}
