import { InputError } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import {
  isLatency,
  isNeighbourMetric,
  type Metric,
  metricName,
  metricUnit,
  SYSTEM_METRICS,
  TOTAL,
} from '../../results/metrics.js';
import { groupBy, meanOf, numberAt, numbersIn, round, type Row } from '../../results/table.js';
import { describeCase } from '../../run/experiment.js';
import type { Runner } from '../../run/runner.js';
import { resultRows } from '../../run/tabulate.js';
import type { Measurement } from '../../sim/measurement.js';
import { LIMITS } from '../../spec/limits.js';
import { expectedError } from '../../spec/platform.js';
import { seedFor } from '../../spec/resolver.js';
import type { Bound } from '../../spec/schema.js';
import type { Spec } from '../../spec/spec.js';
import type { Value } from '../../spec/validate.js';
import { whyTooClose } from '../trust.js';
import { ableToSee } from './loss.js';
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
  const { require: bounds = [], minimise, maximise, cores = [] } = spec.extras.search ?? {};
  const wanted = maximise ?? minimise ?? 'cpu_pct';
  const objective = toGoal(typeof wanted === 'string' ? { metric: wanted } : wanted, maximise !== undefined);
  const rivals = [
    ...bounds.map((bound) => toGoal(bound, bound.at_least !== undefined)),
    toGoal({ metric: 'throughput_mbps' }, true),
    toGoal({ metric: 'cpu_pct' }, false),
  ];
  const other =
    rivals.find(({ metric, client }) => metric !== objective.metric || client !== objective.client) ?? objective;

  const lossLimits = bounds.flatMap(({ metric, at_most: most }) => (metric === 'loss_pct' ? (most ?? []) : []));
  let total = 0;
  const all = spec.cases.flatMap((each) => {
    const options = each.repeat === 1 ? pinnings(spec, each, cores) : [];
    if ((total += options.length) > LIMITS.points)
      throw new InputError(
        `${spec.file}: the search goes beyond the limit of ${plural(LIMITS.points, 'point')}. Narrow it.`,
      );
    return options.map((pinning) => {
      const point = spec.vary(each, pinning);
      return {
        label: [describeCase(spec, each), ...(cores.length > 0 ? [`cores ${Object.values(pinning).join(' ')}`] : [])]
          .join(', ')
          .replace(/^default, /, ''),
        set: { ...spec.changesOf(each), ...pinning },
        extrapolation: spec.extrapolationOf(each, point),
        error: expectedError(spec.platformOf(each)),
        point: lossLimits.reduce((longer, limit) => ableToSee(limit, longer), point),
      };
    });
  });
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
      extrapolation: candidates[index].extrapolation,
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
  const [winners, unconfirmed]: Configuration[][] = [[], []];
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
    for (const again of batch.map((i) => assess(i, runs.splice(0, FRESH_SEEDS))))
      (again.feasible ? winners : unconfirmed).push(again);
  }

  const front: Configuration[] = [];
  for (const each of configurations.filter((it) => it.objective !== null && it.other !== null).sort(bestFirst)) {
    if (badness(each.other, other) < badness(front.at(-1)?.other ?? null, other)) front.push(each);
  }
  const [first, second] = [...winners.sort(bestFirst), ...queue.map((i) => configurations[i])].map(
    (each) => each.objective ?? 0,
  ) as (number | undefined)[];
  const close = first !== undefined && second !== undefined;
  return {
    objective,
    other,
    configurations,
    skipped: all.length - candidates.length,
    winners,
    doubt: close ? whyTooClose(objective.metric, first, second, candidates[0].error) : null,
    unconfirmed,
    front,
  };
}

function toGoal({ metric, client = TOTAL }: { metric: Metric; client?: string }, maximise: boolean): Goal {
  return { metric, client: SYSTEM_METRICS.includes(metric) ? TOTAL : client, maximise };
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
  const figure = `${value.toFixed(1)} ${metricUnit(goal.metric)}`.replace(' %', '%');
  return `${goalName(goal)} is ${figure}, ${value < least ? `below ${least}` : `above ${most}`}`;
}

function badness(value: number | null, { maximise }: Goal): number {
  return value === null ? Number.MAX_VALUE : maximise ? -value : value;
}
