import { brief, someOf } from '../io/text.js';
import type { KnownError } from '../spec/platform.js';
import { TOTAL } from './metrics.js';
import type { Results } from './store.js';
import { describePoint, groupBy, type Row, sweptColumns, type Table } from './table.js';

/** With less of the load sent than this, a point says more of the generators than of the board. */
export const SENT_SHARE = 0.95;
const MAX_NAMED = 5;

type PointNamer = (row: Row, swept: readonly string[]) => string;

/** What a reader of these results must know, in a sentence each, less its full stop. */
export function caveatsOf(results: Results, name: PointNamer = describePoint): string[] {
  const table = results.tables.results;
  return [
    ...extrapolationsOf(results, name),
    ...imprecisionsOf(table, name),
    ...shortfallsOf(table, name),
    ...doubtsOf(table, name),
  ];
}

export const IDLE_POLICY =
  'the Tx policy never had two clients to choose between, so it changed nothing but its own cost. It matters only where packets wait at the Tx mux: with several busy clients, and a short system.driver.queues.tx_used before a full link, or the mux on a core of its own';

export function idlePoliciesOf({ manifest }: Results): string[] {
  const variants = manifest?.idle_policies ?? [];
  if (variants.length === 0) return [];
  return [variants[0] === 'default' ? IDLE_POLICY : `in ${someOf(variants)}, ${IDLE_POLICY}`];
}

/** The points of a board run at which the generators fell behind. */
export function shortfallsOf(results: Table, name: PointNamer = describePoint): string[] {
  const rows = results.rows.filter(({ client, shortfall }) => client === TOTAL && shortfall);
  const reasons = someOf([...new Set(rows.map(({ shortfall }) => String(shortfall)))], 2, '; ');
  const meaning = "That is the generators' limit, not the board's: use more or faster ones";
  return rows.length === 0
    ? []
    : [`the generators fell short at ${namePoints(rows, results, name)} (${reasons}). ${meaning}`];
}

/** What was amiss in a board's replies or counters, or is doubtful in a prediction. */
export function doubtsOf(results: Table, name: PointNamer = describePoint): string[] {
  const rows = results.rows.filter(({ client, doubt }) => client === TOTAL && doubt);
  const sentences = [...groupBy(rows, ({ doubt }) => String(doubt))].map(
    ([doubt, own]) => `at ${namePoints(own, results, name)}: ${doubt}`,
  );
  return [...sentences.slice(0, MAX_NAMED), ...(sentences.length > MAX_NAMED ? ['results.csv has more doubts'] : [])];
}

/** Beyond these mean errors, in percent, a platform does not describe its board. */
const TOO_LARGE = { throughput: 10, cpu: 15, rtt: 40 };

/** Null where a platform's own error is small enough to use it. */
export function whyInexact(error: KnownError | undefined): string | null {
  const names = { throughput: 'throughput', cpu: 'CPU', rtt: 'the median RTT' };
  const large = (['throughput', 'cpu', 'rtt'] as const)
    .filter((quantity) => (error?.[quantity] ?? 0) > TOO_LARGE[quantity])
    .map((quantity) => `${brief(error?.[quantity] ?? 0)}% on ${names[quantity]}`);
  return large.length === 0
    ? null
    : `is off by ${large.join(' and ')} even on the runs that it was fitted to, so its figures are not to be trusted`;
}

export function imprecisionsOf(results: Table, name: PointNamer = describePoint): string[] {
  const rows = results.rows.filter(({ client, converged }) => client === TOTAL && converged === 'no');
  const remedy = 'the figures are less exact than traffic.precision_pct. Raise it, or set traffic.samples';
  return rows.length === 0 ? [] : [`${namePoints(rows, results, name)} did not converge: ${remedy}`];
}

/** One sentence, if any, on the points that lie outside what their platform was fitted on. */
export function extrapolationsOf(results: Results, name: PointNamer = describePoint): string[] {
  const table = results.tables.results;
  const totals = table.rows.filter(({ client }) => client === TOTAL);
  const rows = totals.filter(({ extrapolation }) => extrapolation);
  const where = rows.length === totals.length ? '' : ` at ${namePoints(rows, table, name)}`;
  return rows.length === 0 ? [] : [`extrapolation${where}: ${joinReasons(reasonsIn(rows, results))}`];
}

/** One point's reasons for extrapolation, as `results.csv` and `--json` hold them. */
export function inOneCell(reasons: readonly string[]): string | null {
  return reasons.length === 0 ? null : reasons.join(', ');
}

/** Why some rows are extrapolation. Where no manifest lists a cell's reasons, the cell counts as one. */
export function reasonsIn(rows: readonly Row[], { manifest }: Results): string[] {
  const known = new Map(Object.entries(manifest?.spec.extrapolation ?? {}));
  const cells = new Set(rows.flatMap(({ extrapolation }) => (extrapolation ? String(extrapolation) : [])));
  return [...cells].flatMap((cell) => known.get(cell) ?? cell);
}

/** Several points' reasons for extrapolation, with each said once. */
export function joinReasons(reasons: readonly string[]): string {
  return someOf([...new Set(reasons)], MAX_NAMED + 1, ', ');
}

/** Less its full stop. */
export function otherStateCaveat(state: string): string {
  return `the board is often in a state that is not simulated here, in which the figures can be far worse: ${state}`;
}

/** What error to expect of simulated results. Null where they are all extrapolation, or none is known. */
export function accuracyOf({ manifest, tables }: Results): string | null {
  const { error_pct: fitted, unfitted_error_pct: unfitted } = manifest?.spec ?? {};
  const error = unfitted ?? fitted;
  const marked = tables.results.rows.filter(({ extrapolation }) => extrapolation).length;
  if (manifest?.source !== 'simulated' || error === undefined || marked === tables.results.rows.length) return null;
  const basis = unfitted ? 'counting hardware runs that were not fitted' : 'and more on runs that were not fitted';
  const state = manifest.spec.other_state;
  const unless = state === undefined ? '' : ` But ${otherStateCaveat(state)}.`;
  return `${marked > 0 ? 'Where it is not extrapolation, expect' : 'Expect'} a mean error of about ${error.throughput}% on throughput, ${error.cpu}% on CPU and ${error.rtt}% on the median RTT, ${basis}.${unless}`;
}

function namePoints(rows: readonly Row[], table: Table, name: PointNamer): string {
  const swept = sweptColumns(table);
  const names = [...new Set(rows.map((row) => name(row, swept)))];
  return someOf(names, MAX_NAMED, '; ');
}
