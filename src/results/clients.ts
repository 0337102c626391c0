import { isLatency, RESULT_METRICS, TOTAL } from './metrics.js';
import { type ResolvedVariant, type Results, variantsOf } from './store.js';
import { groupBy, keyOf, type Row } from './table.js';

const NO_LATENCIES = Object.fromEntries(RESULT_METRICS.filter(isLatency).map((metric) => [metric, null]));

/** A client that is there, but is offered nothing and sends nothing. */
export function isIdle(row: Row): boolean {
  return row.client !== TOTAL && row.requested_mbps === 0;
}

/** A PD of `system.others`. */
export function isNeighbour(row: Row): boolean {
  return typeof row.missed_periods === 'number';
}

/** A client, or a whole system, that had traffic and delivered none of it, unless all was filtered. */
export function isDead(row: Row): boolean {
  return row.throughput_mbps === 0 && row.requested_mbps !== 0 && row.filtered_pct !== 100;
}

/** The keys of the points that have several clients with traffic. */
export function sharedPoints(rows: readonly Row[], keys: readonly string[]): Set<string> {
  const active = rows.filter((row) => row.client !== TOTAL && !isIdle(row));
  const points = [...groupBy(active, (row) => keyOf(row, keys))];
  return new Set(points.filter(([, own]) => own.some(({ client }) => client !== own[0].client)).map(([key]) => key));
}

/**
 * The rows of `results` to judge and to show. A lone client's figures are the total's, and are not
 * counted twice. Several clients keep their own latencies, and their total has none.
 */
export function reportedRows(rows: readonly Row[], keys: readonly string[], shared = sharedPoints(rows, keys)): Row[] {
  const totalled = new Set(rows.filter(({ client }) => client === TOTAL).map((row) => keyOf(row, keys)));
  return rows.flatMap((row) => {
    if (isNeighbour(row)) return [row];
    const point = keyOf(row, keys);
    if (!shared.has(point)) return row.client === TOTAL || !totalled.has(point) ? [row] : [];
    if (row.client === TOTAL) return [{ ...row, ...NO_LATENCIES }];
    return isIdle(row) ? [] : [row];
  });
}

/** Whether a row's client was told to misbehave. */
export function isFaulty(row: Row, { manifest }: Results): boolean {
  const settings = variantsOf(manifest?.spec)[String(row.variant)] as ResolvedVariant | undefined;
  const paths = [row.client, '*'].map((name) => `system.clients.${name}.fault`);
  const fault = paths.map((path) => row[path] ?? settings?.settings?.[path]).find((each) => each !== undefined);
  return row.client !== TOTAL && (fault ?? 'none') !== 'none';
}
