import { brief } from '../../io/text.js';
import { SENT_SHARE } from '../../results/caveats.js';
import { isDead, isIdle, isNeighbour, sharedPoints, reportedRows } from '../../results/clients.js';
import { isNeighbourMetric, LOAD, type Metric, TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import {
  describePoint,
  groupBy,
  keyOf,
  meanOf,
  numberAt,
  numbersIn,
  type Row,
  sum,
  sweptColumns,
} from '../../results/table.js';
import type { Fact } from './findings.js';
import type { Thresholds } from './thresholds.js';
import { type Pairing, type Place, pointName } from './verdicts.js';

/** How the points of two runs of an experiment correspond. */
export interface Matching {
  /** The columns that name a point. */
  readonly keys: readonly string[];
  readonly shared: number;
  readonly pairings: readonly Pairing[];
  readonly facts: readonly Fact[];
}

export function hasFailed(row: Row): boolean {
  return row.throughput_mbps === null;
}

export function matchPoints(base: Results, current: Results, thresholds: Thresholds): Matching {
  const swept = [...new Set([base, current].flatMap(({ tables }) => sweptColumns(tables.results)))];
  const keys = ['variant', ...swept];
  const several = new Set([base, current].flatMap(({ tables }) => [...sharedPoints(tables.results.rows, keys)]));
  const repeatsOf = ({ tables }: Results): Map<string, Row[]> =>
    groupBy(reportedRows(tables.results.rows, keys, several), (row) => keyOf(row, [...keys, 'client']));
  const before = repeatsOf(base);
  const after = repeatsOf(current);
  const sound = (rows: readonly Row[]): Row[] => rows.filter(({ shortfall }) => !shortfall);
  const pairings: Pairing[] = [];
  const facts: Fact[] = [];
  const notJudged = new Set<string>();
  const loadedBefore = loneClients(base, keys);
  const loadedAfter = loneClients(current, keys);
  for (const [key, old] of before) {
    const now = after.get(key);
    const place = placeOf(old[0], swept);
    if (now === undefined && (!isIdle(old[0]) || isNeighbour(old[0]))) facts.push({ kind: 'vanished', place });
    if (now === undefined || now.every(hasFailed)) continue;
    const was = loadedBefore.get(keyOf(old[0], keys));
    const is = loadedAfter.get(keyOf(old[0], keys));
    if (
      was !== undefined &&
      is !== undefined &&
      was.name !== is.name &&
      (is.idle.includes(was.name) || was.idle.includes(is.name))
    ) {
      notJudged.add(
        `the load went to ${was.name} in the base, and goes to ${is.name} now, so their figures are not held against each other. "gate" loads every client`,
      );
      continue;
    }
    const shortfall = [old, now].find((rows) => rows.every((row) => row.shortfall))?.[0].shortfall;
    if (shortfall) {
      notJudged.add(`${describePoint(old[0], swept)} shows the generators, and not the board (${shortfall})`);
      continue;
    }
    const dead = now.every(isDead) && !old.every(isDead);
    if (dead) facts.push({ kind: 'outage', place });
    for (const [metric, threshold] of Object.entries(thresholds) as [Metric, number][]) {
      const pairing = {
        ...place,
        metric,
        threshold,
        before: numbersIn(sound(old), metric),
        after: numbersIn(sound(now), metric),
      };
      if (isNeighbour(old[0]) !== isNeighbourMetric(metric)) continue;
      if (pairing.before.length === 0 || (dead && pairing.after.length === 0)) continue;
      if (pairing.after.length === 0) facts.push({ kind: 'lost-metric', place, metric });
      else pairings.push(pairing);
    }
  }
  // An imported sweep that was cut short for one client still has its other repeats to go by.
  const lenient = current.manifest?.source === 'measured' && current.manifest.failed.length === 0;
  for (const [key, rows] of after) {
    const place = placeOf(rows[0], swept);
    const count = sum(numbersIn(rows, 'bad_packets'));
    if (lenient ? rows.every(hasFailed) : rows.some(hasFailed)) facts.push({ kind: 'failed', place });
    if (count > 0) facts.push({ kind: 'bad-packets', place, count });
    if (!before.has(key)) facts.push({ kind: 'new-point', place });
  }
  for (const text of notJudged) facts.push({ kind: 'untested', text });
  const shared = [...before.keys()].filter((key) => after.has(key)).length;
  return {
    keys,
    shared,
    pairings,
    facts: [...facts, ...unsent('base', before, swept), ...unsent('current', after, swept)],
  };
}

function unsent(side: string, points: ReadonlyMap<string, readonly Row[]>, swept: readonly string[]): Fact[] {
  return [...points.values()].flatMap((rows): Fact[] => {
    const sent = meanOf(numbersIn(rows, 'sent_mbps'));
    const requested = meanOf(numbersIn(rows, 'requested_mbps'));
    if (sent === null || requested === null || sent >= SENT_SHARE * requested) return [];
    const text = `${pointName(placeOf(rows[0], swept))} (${side}): only ${brief(sent)} of the ${brief(requested)} Mb/s requested was sent`;
    return [{ kind: 'caveat', text, gist: 'less was sent than was requested' }];
  });
}

function placeOf(row: Row, swept: readonly string[]): Place {
  return {
    point: describePoint(row, swept),
    variant: String(row.variant),
    series: describePoint(
      row,
      swept.filter((path) => path !== LOAD),
    ),
    load: numberAt(row, LOAD),
    client: String(row.client),
  };
}

/** By point, the client that alone has traffic there, and those that are idle beside it. */
function loneClients({ tables }: Results, keys: readonly string[]): Map<string, { name: string; idle: string[] }> {
  const clients = tables.results.rows.filter(({ client }) => client !== TOTAL);
  return new Map(
    [...groupBy(clients, (row) => keyOf(row, keys))].flatMap(([key, rows]) => {
      const names = (idle: boolean): string[] => [
        ...new Set(rows.filter((row) => isIdle(row) === idle).map(({ client }) => String(client))),
      ];
      return names(false).length === 1 ? [[key, { name: names(false)[0], idle: names(true) }]] : [];
    }),
  );
}
