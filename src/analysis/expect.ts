import { brief } from '../io/text.js';
import { isIdle, isNeighbour, sharedPoints } from '../results/clients.js';
import { isLatency, isNeighbourMetric, TOTAL } from '../results/metrics.js';
import { relativeTo } from '../results/relative.js';
import type { Results } from '../results/store.js';
import {
  averaged,
  keyOf,
  matches,
  numberAt,
  type Row,
  sweptColumns,
  type Table,
  TABLE_COLUMNS,
} from '../results/table.js';
import type { Claim, Where } from '../spec/schema.js';

export interface ClaimOutcome {
  readonly claim: string;
  readonly source: string;
  /** `not checked`: the run has none of the rows that the claim is about. */
  readonly status: 'holds' | 'fails' | 'known miss' | 'not checked';
  readonly expected: string;
  readonly simulated: string;
  readonly note: string;
}

/** Checks a spec's claims. Each must be true of every row that it selects, averaged over the repeats. */
export function checkClaims({ manifest, tables }: Results): ClaimOutcome[] {
  return (manifest?.spec.expect ?? []).map((claim) => checkClaim(claim, tables));
}

export function checkClaim(claim: Claim, tables: Results['tables']): ClaimOutcome {
  const values = valuesFor(claim, tables);
  const {
    about,
    tolerance_pct: tolerance = 0,
    at_least: low = -Infinity,
    at_most: high = Infinity,
    known_miss: excuse,
  } = claim;
  const near = (value: number): boolean =>
    about === undefined || Math.abs(value - about) <= (Math.abs(about) * tolerance) / 100;
  const holds = values.every((value) => value !== null && value >= low && value <= high && near(value));
  const status = statusOf(values.length > 0, holds, excuse !== undefined);
  const unit = claim.relative_to === undefined ? '' : '×';
  const bounds = [
    ...(about === undefined ? [] : [`${about}${unit} ± ${tolerance}%`]),
    ...(low === -Infinity ? [] : [`≥ ${low}${unit}`]),
    ...(high === Infinity ? [] : [`≤ ${high}${unit}`]),
  ];
  return {
    claim: claim.claim,
    source: claim.source ?? '',
    status,
    expected: `${claim.metric} ${bounds.join(', ')}`,
    simulated: describeRange(values, unit),
    note: { holds: '', fails: '', 'known miss': excuse ?? '', 'not checked': 'no row of this run matches' }[status],
  };
}

function statusOf(checked: boolean, holds: boolean, excused: boolean): ClaimOutcome['status'] {
  if (!checked) return 'not checked';
  if (holds) return 'holds';
  return excused ? 'known miss' : 'fails';
}

/** Null stands for a row in which the metric was not measured, which no claim is true of. */
function valuesFor(claim: Claim, tables: Results['tables']): (number | null)[] {
  const name = claim.table ?? 'results';
  const table = tables[name];
  if (table === undefined) return [];
  const { metric, relative_to: other } = claim;
  const rows = name === 'timeline' ? stretchOf(table, claim) : averaged(table, name);
  const where: Where = { ...(name === 'results' || name === 'timeline' ? { client: TOTAL } : {}), ...claim.where };
  // Where several clients share a point, a claim about its latency is about each of theirs.
  const keys = ['variant', ...sweptColumns(table)];
  const shared = isLatency(metric) && claim.where?.client === undefined ? sharedPoints(rows, keys) : new Set();
  const selected = rows.filter((row) => {
    if (isNeighbourMetric(metric) && claim.where?.client === undefined)
      return isNeighbour(row) && matches(row, claim.where);
    return shared.has(keyOf(row, keys))
      ? row.client !== TOTAL && !isIdle(row) && matches(row, claim.where)
      : matches(row, where);
  });
  const apart = [...keys, TABLE_COLUMNS[name].keys[0], ...(name === 'timeline' ? ['time_ms'] : [])];
  return (other ? relativeTo(selected, other, apart, [metric], rows) : selected).map((row) => numberAt(row, metric));
}

function stretchOf(timeline: Table, { from_ms: from = 0, to_ms: to = Infinity }: Claim): Row[] {
  return averaged(timeline, 'timeline').filter(({ time_ms: time }) => Number(time) >= from && Number(time) < to);
}

function describeRange(values: readonly (number | null)[], unit: string): string {
  if (values.includes(null)) return 'not measured';
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const ends = [...sorted.slice(0, 1), ...sorted.slice(-1)].map(
    (value) => (unit === '' ? brief(value) : value.toFixed(3)) + unit,
  );
  return [...new Set(ends)].join(' to ');
}
