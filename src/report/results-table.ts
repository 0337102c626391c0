import type { ClaimOutcome } from '../analysis/expect.js';
import { isDead, isNeighbour, tellingRows } from '../results/clients.js';
import { isNeighbourMetric, TOTAL } from '../results/metrics.js';
import { averaged, numberAt, numbersIn, type Row, shortPath, sweptColumns, type Table } from '../results/table.js';
import type { TextTable } from './text-table.js';

const SHOWN = [
  ['throughput_mbps', 'Mb/s', 1],
  ['loss_pct', 'loss %', 1],
  ['filtered_pct', 'filtered %', 1],
  ['rtt_median_us', 'RTT µs', 0],
  ['rtt_p99_us', 'p99 µs', 0],
  ['cpu_pct', 'CPU %', 1],
  ['response_p99_us', 'p99 response µs', 0],
  ['missed_pct', 'missed %', 1],
] as const;
/** A column with a time this long is given in ms. */
const LONG_US = 5000;

/** The headline figures, averaged over the repeats, and how many rows did not fit. */
export function resultsTable(results: Table, most: number): TextTable & { readonly omitted: number } {
  const rows = tellingRows(averaged(results, 'results'), ['variant', ...sweptColumns(results)]);
  const several = rows.some(({ client }) => client !== TOTAL);
  const labels = [
    ...(rows.some(({ variant }) => variant !== 'default') ? ['variant'] : []),
    ...sweptColumns(results),
    ...(several ? ['client'] : []),
  ];
  const shown = SHOWN.filter(([column]) => results.columns.includes(column)).map(([column, heading, digits]) => {
    const long = column.endsWith('_us') && numbersIn(rows, column).some((us) => us >= LONG_US);
    return long
      ? { column, heading: heading.replace('µs', 'ms'), digits: 2, unit: 1000 }
      : { column, heading, digits, unit: 1 };
  });
  const textOf = (row: Row, { column, digits, unit }: (typeof shown)[number]): string => {
    const value = isNeighbour(row) === isNeighbourMetric(column) ? numberAt(row, column) : null;
    return value === null ? '' : (value / unit).toFixed(digits);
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
