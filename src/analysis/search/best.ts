import { InputError } from '../../io/errors.js';
import { plural, withUnit } from '../../io/text.js';
import { inOneCell } from '../../results/caveats.js';
import {
  isLatency,
  isNeighbourMetric,
  type Metric,
  metricName,
  METRICS,
  metricUnit,
  TOTAL,
} from '../../results/metrics.js';
import { groupBy, meanOf, numberAt, numbersIn, round, type Row } from '../../results/table.js';
import { describeCase } from '../../run/experiment.js';
import type { Runner } from '../../run/runner.js';
import { resultRows } from '../../run/tabulate.js';
import type { Point } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import { LIMITS } from '../../spec/limits.js';
import { expectedError, type KnownError } from '../../spec/platform.js';
import { seedFor } from '../../spec/resolver.js';
import type { Bound } from '../../spec/schema.js';
import type { Spec } from '../../spec/spec.js';
import type { Value } from '../../spec/validate.js';
import { whyTooClose } from '../trust.js';
import { longEnoughForLoss } from './loss.js';
import { pinnings, withoutCoreNames } from './pinnings.js';

export interface Goal {
  readonly metric: Metric;
  readonly client: string;
  readonly maximise: boolean;
}

export interface Configuration {
  readonly point: string;
  /** What to lay over the spec to get it. */
  readonly set: Readonly<Record<string, Value>>;
  readonly feasible: boolean;
  /** The constraints that it breaks, each with the figure that it has. */
  readonly breaks: readonly string[];
  /** Why it lies outside what the platform was fitted on, or null. */
  readonly extrapolation: string | null;
  readonly objective: number | null;
  /** What the objective is traded against. */
  readonly other: number | null;
}

export interface BestConfigurations {
  readonly objective: Goal;
  readonly other: Goal;
  readonly configurations: readonly Configuration[];
  /** Why any of them lies outside what the platform was fitted on, a phrase each. */
  readonly extrapolation: readonly string[];
  /** How many more only renamed the cores of those. */
  readonly skipped: number;
  /** Best first. Their figures are means over the fresh seeds. */
  readonly winners: readonly Configuration[];
  /** Why the first winner might not beat the next best on a board, or null. */
  readonly doubt: string | null;
  /** Those that looked better, but broke a constraint with a fresh seed. */
  readonly unconfirmed: readonly Configuration[];
  /** No configuration beats one of these on both counts. */
  readonly front: readonly Configuration[];
}

export const FRESH_SEEDS = 3;
/** Beyond any repeat that a spec can ask for. */
const FIRST_FRESH_REPEAT = 1_000_001;

/** The best `count` configurations of a spec's sweep under its `search`. */
export async function findBest(spec: Spec, count: number, runner: Runner): Promise<BestConfigurations> {
  const { require: bounds = [], minimise, maximise } = spec.extras.search ?? {};
  const wanted = maximise ?? minimise ?? 'cpu_pct';
  const objective = toGoal(typeof wanted === 'string' ? { metric: wanted } : wanted, maximise !== undefined);
  const rivals = [
    ...bounds.map((bound) => toGoal(bound, bound.at_least !== undefined)),
    toGoal({ metric: 'throughput_mbps' }, true),
    toGoal({ metric: 'cpu_pct' }, false),
  ];
  const other =
    rivals.find(({ metric, client }) => metric !== objective.metric || client !== objective.client) ?? objective;

  const all = candidatesOf(spec);
  const candidates = [...groupBy(all, ({ point }) => withoutCoreNames(point)).values()].map(([first]) => first);
  const assess = (index: number, measured: readonly Measurement[]): Configuration => {
    const runs = measured.map((measurement) => resultRows(candidates[index].point, measurement));
    const mean = (goal: Goal): number | null => round(meanOf(runs.flatMap((run) => valueOf(run, goal) ?? [])));
    const breaks = [
      ...bounds.flatMap((bound) => runs.flatMap((run) => breach(run, bound) ?? []).slice(0, 1)),
      ...(mean(objective) === null ? [`${goalName(objective)} is not measured`] : []),
    ];
    return {
      point: candidates[index].label,
      set: candidates[index].set,
      feasible: breaks.length === 0,
      breaks,
      extrapolation: inOneCell(candidates[index].reasons),
      objective: mean(objective),
      other: mean(other),
    };
  };
  const configurations = (await runner.measure(candidates.map(({ point }) => point))).map((run, i) => assess(i, [run]));

  const bestFirst = (a: Configuration, b: Configuration): number =>
    badness(a.objective, objective) - badness(b.objective, objective) ||
    badness(a.other, other) - badness(b.other, other);
  const queue = [...configurations.keys()]
    .filter((i) => configurations[i].feasible)
    .sort((i, j) => bestFirst(configurations[i], configurations[j]));
  const winners: Configuration[] = [];
  const unconfirmed: Configuration[] = [];
  while (winners.length < count && queue.length > 0) {
    const batch = queue.splice(0, count - winners.length);
    const fresh = batch.flatMap((i) => {
      const { point } = candidates[i];
      return Array.from({ length: FRESH_SEEDS }, (_, n) => ({
        ...point,
        seed: seedFor(point.seed, FIRST_FRESH_REPEAT + n),
      }));
    });
    const runs = await runner.measure(fresh);
    for (const i of batch) {
      const again = assess(i, runs.splice(0, FRESH_SEEDS));
      (again.feasible ? winners : unconfirmed).push(again);
    }
  }

  const front: Configuration[] = [];
  for (const each of configurations.filter((it) => it.objective !== null && it.other !== null).sort(bestFirst)) {
    if (badness(each.other, other) < badness(front.at(-1)?.other ?? null, other)) front.push(each);
  }
  winners.sort(bestFirst);
  const ranked = [...winners, ...queue.map((i) => configurations[i])].map((each) => each.objective ?? 0);
  return {
    objective,
    other,
    configurations,
    extrapolation: [...new Set(candidates.flatMap(({ reasons }) => reasons))],
    skipped: all.length - candidates.length,
    winners,
    doubt: ranked.length < 2 ? null : whyTooClose(objective.metric, ranked[0], ranked[1], candidates[0].error),
    unconfirmed,
    front,
  };
}

interface Contender {
  readonly label: string;
  readonly set: Configuration['set'];
  readonly point: Point;
  readonly reasons: readonly string[];
  readonly error: KnownError | null;
}

/** Each point of the sweep, with each way to pin the PDs that `search.cores` names. */
function candidatesOf(spec: Spec): Contender[] {
  const { require: bounds = [], cores = [] } = spec.extras.search ?? {};
  const lossLimits = bounds.flatMap(({ metric, at_most: most }) => (metric === 'loss_pct' ? (most ?? []) : []));
  const candidates: Contender[] = [];
  for (const each of spec.cases.filter(({ repeat }) => repeat === 1)) {
    const options = pinnings(spec, each, cores);
    if (candidates.length + options.length > LIMITS.points)
      throw new InputError(
        `${spec.file}: the search goes beyond the limit of ${plural(LIMITS.points, 'point')}. Narrow it.`,
      );
    const named = describeCase(spec, each);
    for (const pinning of options) {
      const point = spec.vary(each, pinning);
      const pinned = cores.length > 0 ? [`cores ${Object.values(pinning).join(' ')}`] : [];
      candidates.push({
        label: [...(named === 'default' && pinned.length > 0 ? [] : [named]), ...pinned].join(', '),
        set: { ...spec.changesOf(each), ...pinning },
        point: lossLimits.reduce((longer, limit) => longEnoughForLoss(limit, longer), point),
        reasons: spec.reasonsFor(each, point),
        error: expectedError(spec.platformOf(each)),
      });
    }
  }
  return candidates;
}

function toGoal({ metric, client = TOTAL }: { metric: Metric; client?: string }, maximise: boolean): Goal {
  return { metric, client: METRICS[metric].of === 'system' ? TOTAL : client, maximise };
}

function valueOf(rows: readonly Row[], { metric, client }: Goal): number | null {
  if (client !== TOTAL || !(isLatency(metric) || isNeighbourMetric(metric)))
    return numberAt(
      rows.find((row) => row.client === client),
      metric,
    );
  // The latency of the whole is its slowest client's, and likewise for the neighbours.
  const own = numbersIn(
    rows.filter((row) => row.client !== TOTAL),
    metric,
  );
  return own.length === 0 ? null : Math.max(...own);
}

export function goalName({ metric, client }: Goal): string {
  return client === TOTAL ? metricName(metric) : `${client}'s ${metricName(metric)}`;
}

/** How a bound is broken, or null. */
function breach(rows: readonly Row[], bound: Bound): string | null {
  const goal = toGoal(bound, false);
  const value = valueOf(rows, goal);
  const { at_least: least = -Infinity, at_most: most = Infinity } = bound;
  if (value === null) return `${goalName(goal)} is not measured`;
  if (value >= least && value <= most) return null;
  const figure = withUnit(value.toFixed(1), metricUnit(goal.metric));
  const side = value < least ? `below ${least}` : `above ${most}`;
  return `${goalName(goal)} is ${figure}, ${side}`;
}

function badness(value: number | null, { maximise }: Goal): number {
  if (value === null) return Number.MAX_VALUE;
  return maximise ? -value : value;
}
