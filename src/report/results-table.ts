import type { ClaimOutcome } from '../analysis/expect.js';
import { fixed, LONG_US } from '../io/text.js';
import { isDead, isNeighbour, reportedRows } from '../results/clients.js';
import { isNeighbourMetric, TOTAL } from '../results/metrics.js';
import { averaged, numberAt, numbersIn, type Row, shortPath, sweptColumns, type Table } from '../results/table.js';
import type { TextTable } from './text-table.js';

const SHOWN = [
  { column: 'throughput_mbps', name: '', unit: 'Mb/s', digits: 1 },
  { column: 'loss_pct', name: 'loss', unit: '%', digits: 1 },
  { column: 'filtered_pct', name: 'filtered', unit: '%', digits: 1 },
  { column: 'rtt_median_us', name: 'RTT', unit: 'µs', digits: 0 },
  { column: 'rtt_p99_us', name: 'p99', unit: 'µs', digits: 0 },
  { column: 'cpu_pct', name: 'CPU', unit: '%', digits: 1 },
  { column: 'response_p99_us', name: 'p99 response', unit: 'µs', digits: 0 },
  { column: 'missed_pct', name: 'missed', unit: '%', digits: 1 },
];

/** The headline figures, averaged over the repeats, and how many rows did not fit. */
export function resultsTable(results: Table, most: number): TextTable & { readonly omitted: number } {
  const rows = reportedRows(averaged(results, 'results'), ['variant', ...sweptColumns(results)]);
  const several = rows.some(({ client }) => client !== TOTAL);
  const labels = [
    ...(rows.some(({ variant }) => variant !== 'default') ? ['variant'] : []),
    ...sweptColumns(results),
    ...(several ? ['client'] : []),
  ];
  const shown = SHOWN.filter(({ column }) => results.columns.includes(column)).map(({ column, name, unit, digits }) => {
    const long = unit === 'µs' && numbersIn(rows, column).some((us) => us >= LONG_US);
    return long
      ? { column, heading: `${name} ms`, digits: 2, divisor: 1000 }
      : { column, heading: `${name} ${unit}`.trim(), digits, divisor: 1 };
  });
  const textOf = (row: Row, { column, digits, divisor }: (typeof shown)[number]): string => {
    const value = isNeighbour(row) === isNeighbourMetric(column) ? numberAt(row, column) : null;
    return value === null ? '' : fixed(value / divisor, digits);
  };
  const marked = rows.some((row) => markOf(row) !== '');
  return {
    head: [...labels.map(shortPath), ...shown.map(({ heading }) => heading), ...(marked ? ['note'] : [])],
    rows: rows
      .slice(0, most)
      .map((row) => [
        ...labels.map((column) => String(row[column] ?? '')),
        ...shown.map((column) => textOf(row, column)),
        ...(marked ? [markOf(row)] : []),
      ]),
    omitted: Math.max(0, rows.length - most),
  };
}

function markOf(row: Row): string {
  if (row.throughput_mbps === null) return 'failed';
  if (row.shortfall) return 'under-loaded';
  return [isDead(row) && 'dead', row.extrapolation && 'extrapolation', row.doubt && 'in doubt']
    .filter(Boolean)
    .join(', ');
}

export function claimsTable(claims: readonly ClaimOutcome[], found = 'simulated'): TextTable {
  return {
    head: ['status', 'claim', 'source', 'expected', found],
    rows: claims.map(({ status, claim, source, expected, simulated, note }) => [
      status,
      note === '' ? claim : `${claim} (${note})`,
      source,
      expected,
      simulated,
    ]),
  };
}

export function claimsSummary(claims: readonly ClaimOutcome[]): string {
  const count = (status: ClaimOutcome['status']): number => claims.filter((claim) => claim.status === status).length;
  const others = (['fails', 'known miss', 'not checked'] as const).filter((status) => count(status) > 0);
  return [
    `${count('holds')} of ${claims.length} claims hold`,
    ...others.map((status) => `${status}: ${count(status)}`),
  ].join('; ');
}
