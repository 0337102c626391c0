// What a search is asked for, and what one run gives of it.
import { max, min } from 'simple-statistics';
import { brief, withUnit } from '../../io/text.js';
import { isDead } from '../../results/clients.js';
import { columnFacts, isLatency, isNeighbourMetric, metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import { matches, numberAt, numbersIn, type Row, shortPath, type TableRows } from '../../results/table.js';
import type { Bound, Extras, Where } from '../../spec/schema.js';

type Search = NonNullable<Extras['search']>;

/** A figure that is better high, or better low. */
export interface Goal {
  /** A column of the table, or the path of a swept setting. */
  readonly metric: string;
  readonly client: string;
  readonly maximise: boolean;
  readonly table?: Bound['table'];
  readonly where?: Where;
}

/** The figure must be at least the limit where it is better high, and otherwise at most. */
export interface Requirement extends Goal {
  readonly limit: number;
}

/** One simulation's rows, and the variant and swept values that it is of. */
export interface Run {
  readonly tables: TableRows;
  readonly labels: Row;
}

export function requirementsOf({ require = [], max_loss_pct: loss, max_rtt_us: rtt }: Search): Requirement[] {
  const bounds: Bound[] = [...require, { metric: 'loss_pct', at_most: loss }, { metric: 'rtt_p99_us', at_most: rtt }];
  return bounds.flatMap((bound) => [
    ...(bound.at_least === undefined ? [] : [{ ...toGoal(bound, true), limit: bound.at_least }]),
    ...(bound.at_most === undefined ? [] : [{ ...toGoal(bound, false), limit: bound.at_most }]),
  ]);
}

/** What is optimised, and what that is traded against. */
export function goalsOf(search: Search): { objective: Goal; other: Goal } {
  const wanted = search.maximise ?? search.minimise ?? 'cpu_pct';
  const objective = toGoal(typeof wanted === 'string' ? { metric: wanted } : wanted, search.maximise !== undefined);
  const rivals = [
    ...requirementsOf(search).map(({ limit, ...goal }) => goal),
    toGoal({ metric: 'throughput_mbps' }, true),
    toGoal({ metric: 'cpu_pct' }, false),
  ];
  return { objective, other: rivals.find((goal) => goalName(goal) !== goalName(objective)) ?? objective };
}

function toGoal({ metric, client = TOTAL, table, where }: Bound, maximise: boolean): Goal {
  return {
    metric,
    client: columnFacts(metric).of === 'system' ? TOTAL : client,
    maximise,
    ...(table && { table }),
    ...(where && { where }),
  };
}

export function goalName({ metric, client, table = 'results', where = {} }: Goal): string {
  const name = metric.includes('.') ? shortPath(metric) : metricName(metric);
  const chosen = Object.entries(where).map(
    ([column, values]) => `${shortPath(column)} ${[values].flat().join(' or ')}`,
  );
  const rows = { results: '', cores: 'any core', components: 'any PD', queues: 'any queue', timeline: 'any interval' };
  const scope = chosen.join(', ') || rows[table];
  return (client === TOTAL ? name : `${client}'s ${name}`) + (scope && ` (${scope})`);
}

/** Whether a requirement is about a run's variant and swept values. */
export function appliesTo({ where = {} }: Goal, labels: Row): boolean {
  return matches(labels, Object.fromEntries(Object.entries(where).filter(([column]) => column in labels)));
}

/** The worst figure of all the rows that a goal is about. Null where one of them was not measured. */
export function figureOf(goal: Goal, { tables, labels }: Run): number | null {
  const { metric, maximise, table = 'results' } = goal;
  if (metric in labels) return numberAt(labels, metric);
  const rows = (tables[table] ?? []).map((row): Row => ({ ...labels, ...row }));
  const { client = goal.client, ...where } = goal.where ?? {};
  // A pooled latency says nothing, so each client that has one is held to it, and likewise each neighbour.
  const ofEach = client === TOTAL && (isLatency(metric) || isNeighbourMetric(metric));
  const isMeant = (row: Row): boolean => {
    if (!('client' in row)) return true;
    return ofEach
      ? row.client !== TOTAL &&
          (numberAt(row, metric) !== null || (table === 'results' && isDead(row) && !isNeighbourMetric(metric)))
      : matches(row, { client });
  };
  const chosen = rows.filter((row) => isMeant(row) && matches(row, where));
  const values = numbersIn(chosen, metric);
  // A queue that only drops has no length, and an idle PD no batches.
  if (values.length === 0 || (table === 'results' && values.length < chosen.length)) return null;
  return maximise ? min(values) : max(values);
}

/** How far a figure is on the right side of its limit. It is negative where the requirement is broken. */
export function roomLeft({ limit, maximise }: Requirement, figure: number): number {
  return maximise ? figure - limit : limit - figure;
}

/** How a requirement is broken, or null. */
export function breach(requirement: Requirement, figure: number | null): string | null {
  if (figure === null) return `${goalName(requirement)} is not measured`;
  if (roomLeft(requirement, figure) >= 0) return null;
  return `${goalName(requirement)} is ${showFigure(requirement, figure)}, ${requirement.maximise ? 'below' : 'above'} ${requirement.limit}`;
}

export function showFigure({ metric }: Goal, figure: number | null): string {
  if (figure === null) return 'not measured';
  if (metric.includes('.')) return String(figure);
  return withUnit(Math.abs(figure) < 1 ? brief(figure) : figure.toFixed(1), metricUnit(metric));
}
