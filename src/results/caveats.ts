import { brief, someOf } from '../io/text.js';
import type { KnownError } from '../spec/platform.js';
import { TOTAL } from './metrics.js';
import { describePoint, groupBy, type Row, sweptColumns, type Table } from './table.js';

/** With less of the load sent than this, a point says more of the generators than of the board. */
export const SENT_SHARE = 0.95;
const MOST_NAMED = 5;

/** What a reader of these results must know, in a sentence each, less its full stop. */
export function caveatsOf(results: Table): string[] {
  return [...extrapolationsOf(results), ...imprecisionsOf(results), ...shortfallsOf(results), ...doubtsOf(results)];
}

/** The points of a board run at which the generators fell behind. */
export function shortfallsOf(results: Table): string[] {
  const rows = results.rows.filter(({ client, shortfall }) => client === TOTAL && shortfall);
  const reasons = someOf([...new Set(rows.map(({ shortfall }) => String(shortfall)))], 2, '; ');
  const meaning = "That is the generators' limit, not the board's: use more or faster ones";
  return rows.length === 0
    ? []
    : [`the generators fell short at ${namePoints(rows, results)} (${reasons}). ${meaning}`];
}

/** What was amiss in a board's replies or counters. */
export function doubtsOf(results: Table): string[] {
  const rows = results.rows.filter(({ client, doubt }) => client === TOTAL && doubt);
  const sentences = [...groupBy(rows, ({ doubt }) => String(doubt))].map(
    ([doubt, own]) => `at ${namePoints(own, results)}: ${doubt}`,
  );
  return [...sentences.slice(0, MOST_NAMED), ...(sentences.length > MOST_NAMED ? ['results.csv has more doubts'] : [])];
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

export function imprecisionsOf(results: Table): string[] {
  const rows = results.rows.filter(({ client, converged }) => client === TOTAL && converged === 'no');
  const remedy = 'the figures are less exact than traffic.precision_pct. Raise it, or set traffic.samples';
  return rows.length === 0 ? [] : [`${namePoints(rows, results)} did not converge: ${remedy}`];
}

/** A sentence for each way in which some points lie outside what their platform was fitted on. */
export function extrapolationsOf(results: Table): string[] {
  const totals = results.rows.filter(({ client }) => client === TOTAL);
  const marked = groupBy(
    totals.filter(({ extrapolation }) => extrapolation),
    ({ extrapolation }) => String(extrapolation),
  );
  const sentences = [...marked].map(
    ([reason, rows]) =>
      `extrapolation${rows.length === totals.length ? '' : ` at ${namePoints(rows, results)}`}: ${reason}`,
  );
  const more = sentences.length > MOST_NAMED ? ['results.csv marks more extrapolation'] : [];
  return [...sentences.slice(0, MOST_NAMED), ...more];
}

function namePoints(rows: readonly Row[], table: Table): string {
  const swept = sweptColumns(table);
  const names = [...new Set(rows.map((row) => describePoint(row, swept)))];
  return someOf(names, MOST_NAMED, '; ');
}
