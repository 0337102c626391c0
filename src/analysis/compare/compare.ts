import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { isCountMetric } from '../../results/metrics.js';
import type { Manifest, Results } from '../../results/store.js';
import { sum } from '../../results/table.js';
import { compareCounts, type CountComparison } from './counts.js';
import { accountFor } from './accounting.js';
import { withAxesOf } from './axes.js';
import { biggestMover, settingChanges } from './causes.js';
import { effectOf, type Fact, type Finding } from './findings.js';
import { hasFailed, type Matching, matchPoints } from './points.js';
import { brokenClaims, loosenedThresholds, newlyUnbuildable, newVariants } from './promises.js';
import { isAccepted, type ThresholdOverrides, type Thresholds, thresholdsFor } from './thresholds.js';
import { type Difference, excuseThroughputEffects, judge, worstFirst } from './verdicts.js';
import { caveatsOn, doubtsOn } from './warnings.js';

/** The two sides of one experiment. */
export interface Pair {
  readonly base: Results;
  readonly current: Results;
}

export interface JudgedExperiment {
  readonly name: string;
  /** Every figure that was compared, worst first. */
  readonly differences: readonly Difference[];
  /** Where the current side's figures came from, if it says. */
  readonly source?: Manifest['source'];
  readonly platforms?: readonly string[];
  /** Present where both sides' instructions were counted. */
  readonly counts?: CountComparison;
}

export interface Judgement {
  /** Whether the gate lets it through, which it does where the outcome is undecided, unless told not to. */
  readonly passed: boolean;
  /** `undecided`: nothing is known to be worse, but something may be, or was not judged. */
  readonly outcome: 'passed' | 'undecided' | 'failed';
  readonly experiments: readonly JudgedExperiment[];
  readonly findings: readonly Finding[];
}

export interface CompareOptions extends ThresholdOverrides {
  readonly failUndecided?: boolean;
}

/** Two single results are compared whatever their names; two lists are matched by name. */
export function judgeResults(
  base: Results | readonly Results[],
  current: Results | readonly Results[],
  options: CompareOptions = {},
): Judgement {
  const before = [base].flat();
  const after = [current].flat();
  const single = 'name' in base && 'name' in current;
  const pairs = before.flatMap((a) =>
    after.filter((b) => single || a.name === b.name).map((b) => ({ base: a, current: b })),
  );
  checkExperiments(
    options,
    after.map(({ name }) => name),
  );
  const { experiments, findings, shared } = comparePairs(pairs, options, after);
  if (shared === 0) {
    const what = pairs.length === 0 ? 'experiment' : 'point';
    throw new InputError(
      `nothing to compare: the two sides have no ${what} in common. Rows match on variant, swept values and client; check the paths.`,
    );
  }
  const gone = before.filter((each) => !pairs.some((pair) => pair.base === each));
  const added = after.filter((each) => !pairs.some((pair) => pair.current === each));
  for (const { name } of gone) findings.push({ experiment: name, kind: 'experiment-gone' });
  for (const { name, tables } of added) {
    const sound = !tables.results.rows.some((row) => hasFailed(row) || row.bad_packets);
    findings.push({ experiment: name, kind: 'experiment-new', sound });
  }
  return conclude(experiments, findings, options);
}

/** Refuses a threshold, or an acceptance, for an experiment that there is not. */
export function checkExperiments(
  { experiments = {}, accept = [] }: ThresholdOverrides,
  names: readonly string[],
): void {
  const refuse = (what: string, name: string): never => {
    throw new InputError(`there is ${what} for "${name}", but no such experiment. ${suggest(name, names)}`);
  };
  for (const name of Object.keys(experiments)) if (!names.includes(name)) refuse('a threshold', name);
  for (const { experiment } of accept)
    if (experiment !== undefined && !names.includes(experiment)) refuse('an --accept', experiment);
}

/** Judges each pair. `shared` counts the points that they have in common, and `beside` are the current side's other experiments. */
export function comparePairs(
  pairs: readonly Pair[],
  options: ThresholdOverrides,
  beside: readonly Results[] = [],
): { experiments: JudgedExperiment[]; findings: Finding[]; shared: number } {
  const matched = pairs.map((given) => {
    const pair = { base: withAxesOf(given.base, given.current), current: withAxesOf(given.current, given.base) };
    const thresholds = thresholdsFor(pair.current.name, pair.current.manifest?.spec.thresholds, options);
    return { pair, thresholds, matching: matchPoints(pair.base, pair.current, thresholds) };
  });
  // All are tested together, so that the chance of a false alarm is that of the whole comparison.
  const tested = judge(matched.flatMap(({ matching }) => matching.pairings));
  const experiments: JudgedExperiment[] = [];
  const findings: Finding[] = [];
  for (const { pair, thresholds, matching } of matched) {
    const { name, manifest } = pair.current;
    const counted = compareCounts(pair.base, pair.current, thresholds);
    const differences = [...counted.differences, ...excuseThroughputEffects(tested.splice(0, matching.pairings.length))]
      .map((each) => (isAccepted(name, each, options) ? { ...each, accepted: true } : each))
      .sort(worstFirst);
    const found = factsOf(pair, matching, differences);
    const simulatedAlike =
      !found.some((fact) => fact.kind === 'setting' && fact.change.path !== 'version') &&
      differences.every(({ metric, verdict }) => isCountMetric(metric) || verdict === 'unchanged');
    const facts = [
      ...found,
      ...loosened(pair, differences, thresholds, options),
      ...caveatsOn(pair.base, pair.current, beside),
      // Where only counts decide, the simulation's doubts are beside the point.
      ...(simulatedAlike && pair.current.readings ? [] : doubtsOn(pair.current)),
      ...counted.facts,
    ];
    const platforms = Object.keys(manifest?.spec.platforms ?? {});
    experiments.push({ name, differences, source: manifest?.source, platforms, counts: counted.counts });
    for (const fact of facts) findings.push({ experiment: name, ...fact });
  }
  return { experiments, findings, shared: sum(matched.map(({ matching }) => matching.shared)) };
}

function factsOf({ base, current }: Pair, { facts, keys }: Matching, differences: readonly Difference[]): Fact[] {
  // A starved system's cycles for each packet say nothing of the cause.
  const starved = differences.some((each) => each.metric === 'throughput_mbps' && each.current < each.base / 2);
  const settings = settingChanges(base, current);
  const mover = starved ? null : biggestMover(base, current, keys);
  return [
    ...differences
      .filter(({ verdict }) => verdict !== 'unchanged')
      .map((difference): Fact => ({ kind: 'figure', difference })),
    ...newlyUnbuildable(base, current),
    ...facts,
    ...brokenClaims(base, current, settings),
    ...accountFor(base, current).map((change): Fact => ({ kind: 'element', change })),
    ...newVariants(base, current),
    ...settings.map((change): Fact => ({ kind: 'setting', change })),
    ...(mover === null ? [] : [{ kind: 'mover', mover } as const]),
  ];
}

function loosened(
  { base, current }: Pair,
  judged: readonly Difference[],
  now: Thresholds,
  options: ThresholdOverrides,
): Fact[] {
  if (base.manifest === undefined) return [];
  const before = thresholdsFor(current.name, base.manifest.spec.thresholds, options);
  if (JSON.stringify(before) === JSON.stringify(now)) return [];
  const strict = excuseThroughputEffects(judge(matchPoints(base, current, before).pairings));
  return loosenedThresholds(
    strict.filter((each) => !isAccepted(current.name, each, options)),
    judged,
    now,
  );
}

export function conclude(
  experiments: readonly JudgedExperiment[],
  findings: readonly Finding[],
  { failUndecided = false }: CompareOptions,
): Judgement {
  const effects = new Set(findings.map(effectOf));
  let outcome: Judgement['outcome'] = 'passed';
  if (effects.has('undecided')) outcome = 'undecided';
  if (effects.has('fails')) outcome = 'failed';
  return {
    passed: outcome === 'passed' || (outcome === 'undecided' && !failUndecided),
    outcome,
    experiments,
    findings,
  };
}
