import { brief, briefTime, capitalised, printable, withUnit } from '../io/text.js';
import { LOAD, metricName, metricUnit, type NameAndUnit } from '../results/metrics.js';
import { presentationOf, type Results } from '../results/store.js';
import { type Cell, type Row, shortPath } from '../results/table.js';

/** What the reader is to see for a variant, client, setting or value. Undefined where the spec does not say. */
export type Labels = (name: string) => string | undefined;

/** Names that would share a label keep their identifiers beside it, or their series would merge. */
export function labelsOf(results: Results): Labels {
  const { tables } = results;
  const given = new Map(
    Object.entries(presentationOf(results).labels ?? {}).map(([name, text]) => [name, printable(text)]),
  );
  const names = new Set([
    ...given.keys(),
    ...tables.results.rows.flatMap(({ variant, client }) => [String(variant), String(client)]),
  ]);
  return (name) => {
    const text = given.get(name);
    const shared =
      text !== undefined && [...names].some((other) => other !== name && (given.get(other) ?? other) === text);
    return shared ? `${text} (${name})` : text;
  };
}

/** A swept setting with one of its values. */
export function describeSetting(path: string, cell: string | number, labels: Labels): string {
  const name = labels(path);
  const value = (typeof cell === 'string' ? labels(cell) : undefined) ?? printable(String(cell));
  if (path === LOAD) return `${value} Mb/s`;
  if (name === undefined) return `${printable(shortPath(path))} ${value}`;
  return `${name} = ${typeof cell === 'number' ? withUnit(value, columnLabel(path, labels).unit) : value}`;
}

/** A point, by its variant and its swept settings. */
export function namePoint(row: Row, swept: readonly string[], labels: Labels): string {
  const variant = row.variant === 'default' ? [] : [labels(String(row.variant)) ?? String(row.variant)];
  return [
    ...variant,
    ...swept.flatMap((path) => (row[path] === null ? [] : describeSetting(path, row[path], labels))),
  ].join(', ');
}

const UNITS = { us: 'µs', ms: 'ms', mbps: 'Mb/s', bytes: 'bytes', cycles: 'cycles', pps: 'packets/s', pct: '%' };

/** What a column of any table, or a swept setting, is called within a sentence. */
export function columnName(column: string, labels: Labels): string {
  return (
    labels(column) ?? printable(column.includes('.') ? shortPath(column) : metricName(column).replaceAll('_', ' '))
  );
}

/** The same for an axis or a table's head. A user's label that ends in brackets has its unit already. */
export function columnLabel(column: string, labels: Labels): NameAndUnit {
  const given = labels(column);
  if (column === LOAD && given === undefined) return { name: 'Requested load per client', unit: 'Mb/s' };
  const bySuffix = Object.entries(UNITS).find(([suffix]) => column.endsWith(`_${suffix}`))?.[1];
  if (given !== undefined) return { name: given, unit: given.endsWith(')') ? '' : (bySuffix ?? metricUnit(column)) };
  const name = columnName(column, labels);
  const unit = bySuffix ?? (column.includes('.queues.') ? 'queue size' : metricUnit(column));
  return { name: column.includes('.') ? name : capitalised(name), unit };
}

export function columnTitle(column: string, labels: Labels): string {
  return titleOf(columnLabel(column, labels));
}

/** "Throughput (Mb/s)", with any remark beside the unit. */
export function titleOf({ name, unit }: NameAndUnit, remark = ''): string {
  const brackets = [unit, remark].filter(Boolean).join(', ');
  return brackets === '' ? name : `${name} (${brackets})`;
}

/** A column with its value in one row, for a tooltip. */
export function describeValue(column: string, cell: Cell, labels: Labels): string {
  if (typeof cell !== 'number' || column.includes('.')) return describeSetting(column, cell ?? 'default', labels);
  const { unit } = columnLabel(column, labels);
  return `${columnName(column, labels)} ${unit === 'µs' ? briefTime(cell) : withUnit(brief(cell), unit)}`;
}
