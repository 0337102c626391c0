// A page's finding: what differs most between its variants, for any client.
import { brief } from '../../io/text.js';
import { isIdle, isNeighbour, tellingRows } from '../../results/clients.js';
import { LOAD, TOTAL } from '../../results/metrics.js';
import { averaged, groupBy, keyOf, numberAt, type Row, sweptColumns, type Table } from '../../results/table.js';
import { describeSetting, type Labels } from '../labels.js';

/** In order of what matters, each with the ratio that counts as a difference. */
const MEASURES = [
  { column: 'throughput_mbps', step: 1.05, text: 'gets # Mb/s' },
  { column: 'response_p99_us', step: 1.2, text: 'has a p99 response time of # µs' },
  { column: 'cpu_pct', step: 1.05, text: 'takes #% of a core' },
  { column: 'rtt_median_us', step: 1.15, text: 'has a median RTT of # µs' },
  { column: 'rtt_p99_us', step: 1.15, text: 'has a p99 RTT of # µs' },
];
/** Where these differ, they come before any gap in cost or latency, which is then only a symptom. */
const FIRST = ['throughput_mbps', 'response_p99_us'];
const MOST_PARTS = 4;

function ratioOf(a: Row, b: Row | undefined, column: string): number {
  const [x, y] = [numberAt(a, column), numberAt(b, column)];
  return x === null || y === null || x === y ? 1 : (Math.max(x, y) + 1) / (Math.min(x, y) + 1);
}

/** With one variant, the values of a swept setting stand in for variants. Null where nothing differs. */
export function contrastOf(results: Table, labels: Labels): string | null {
  const swept = sweptColumns(results);
  const keys = ['variant', ...swept];
  const rows = tellingRows(averaged(results, 'results'), keys).filter(
    (row) => (!isIdle(row) || isNeighbour(row)) && !row.shortfall,
  );
  const varies = (column: string): boolean => rows.some((row) => row[column] !== rows[0][column]);
  const axis = keys.find((column) => column !== LOAD && varies(column));
  if (axis === undefined) return null;
  const fixed = axis === 'variant' ? swept : swept.filter((column) => column === LOAD);
  const alike = [...groupBy(rows, (row) => keyOf(row, [...fixed, 'client'])).values()];

  const gaps = MEASURES.flatMap(({ column, step }) =>
    alike.flatMap((own) => {
      const sorted = own.filter((row) => row[column] !== null).sort((a, b) => Number(a[column]) - Number(b[column]));
      const [a, b] = own.filter((row) => row === sorted[0] || row === sorted.at(-1));
      const steps = sorted.length < 2 ? 0 : Math.log(ratioOf(a, b, column)) / Math.log(step);
      return steps < 1 ? [] : [{ a, b, steps, first: Number(FIRST.includes(column)) }];
    }),
  );
  const most = gaps.sort((p, q) => q.first - p.first || q.steps - p.steps).at(0);
  if (most === undefined) return null;
  const [before, after] = [most.a, most.b].map((one) => rows.filter((row) => keyOf(row, keys) === keyOf(one, keys)));
  const name = (row: Row): string =>
    axis === 'variant'
      ? (labels(String(row.variant)) ?? String(row.variant))
      : describeSetting(axis, row[axis] ?? 'default', labels);
  const at = fixed.flatMap((path) => (most.a[path] === null ? [] : describeSetting(path, most.a[path], labels)));
  return `“${name(most.b)}” against “${name(most.a)}”${at.length > 0 ? `, at ${at.join(', ')}` : ''}: ${differences(before, after, labels).join('; ')}.`;
}

function differences(before: readonly Row[], after: readonly Row[], labels: Labels): string[] {
  const parts = MEASURES.flatMap(({ column, step, text }) =>
    after.flatMap((row) => {
      const other = before.find(({ client }) => client === row.client);
      const who = row.client === TOTAL ? 'the system' : (labels(String(row.client)) ?? String(row.client));
      const saidAlready = column === 'rtt_p99_us' && ratioOf(row, other, 'rtt_median_us') >= step;
      if (saidAlready || ratioOf(row, other, column) < step) return [];
      return [`${who} ${text.replace('#', brief(Number(row[column])))}, not ${brief(Number(other?.[column]))}`];
    }),
  );
  return parts.slice(0, MOST_PARTS);
}
