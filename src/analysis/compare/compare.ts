import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { extrapolationsOf } from '../../results/caveats.js';
import type { Results } from '../../results/store.js';
import { withAxesOf } from './axes.js';
import { biggestMover, configurationChanges } from './causes.js';
import { hasFailed, matchPoints } from './points.js';
import { thresholdChanges, type ThresholdOverrides, thresholdsFor } from './thresholds.js';
import { type Difference, judge, worstFirst } from './verdicts.js';

export interface ExperimentComparison {
  readonly name: string;
  /** Worst first. */
  readonly differences: readonly Difference[];
  /** What the base has and the current side has lost, failed to measure, or got bad packets for. */
  readonly missing: readonly string[];
  readonly added: readonly string[];
  readonly warnings: readonly string[];
  readonly configurationChanges: readonly string[];
  /** The component whose cycles moved most. */
  readonly biggestMover: string | null;
}

export interface Comparison {
  /** Whether the gate lets it through, which it does where the outcome is undecided, unless told not to. */
  readonly passed: boolean;
  /** `undecided`: nothing is known to be worse, but something may be. */
  readonly outcome: 'passed' | 'undecided' | 'failed';
  readonly experiments: readonly ExperimentComparison[];
  readonly missingExperiments: readonly string[];
  readonly addedExperiments: readonly string[];
}

export interface CompareOptions extends ThresholdOverrides {
  readonly failUndecided?: boolean;
}

/**
 * Judges `current` against `base`. Two single results are compared whatever their names; two lists
 * are matched by name.
 */
export function compare(
  base: Results | readonly Results[],
  current: Results | readonly Results[],
  options: CompareOptions = {},
): Comparison {
  const [before, after] = [[base].flat(), [current].flat()];
  const single = 'name' in base && 'name' in current;
  const pairs = before.flatMap((a) => after.filter((b) => single || a.name === b.name).map((b) => [a, b] as const));
  const names = after.map(({ name }) => name);
  for (const name of Object.keys(options.experiments ?? {})) {
    if (!names.includes(name))
      throw new InputError(`there is a threshold for "${name}", but no such experiment. ${suggest(name, names)}`);
  }
  const matched = pairs.map(([a, b]) => {
    const sides = [withAxesOf(a, b), withAxesOf(b, a)] as const;
    return { sides, ...matchPoints(...sides, thresholdsFor(b.name, b.manifest?.spec.thresholds, options)) };
  });
  if (!matched.some(({ shared }) => shared > 0)) {
    const what = pairs.length === 0 ? 'experiment' : 'point';
    throw new InputError(
      `nothing to compare: the two sides have no ${what} in common. Rows match on variant, swept values and client; check the paths.`,
    );
  }

  const differences = judge(matched.flatMap(({ pairings }) => pairings));
  const experiments = matched.map(({ sides: [a, b], keys, pairings, missing, added, warnings }) => ({
    name: b.name,
    differences: differences.splice(0, pairings.length).sort(worstFirst),
    missing,
    added,
    warnings: [
      ...notRunAgain(a, b, after),
      ...thresholdChanges(a, b),
      ...extrapolationsOf(b.tables.results),
      ...warnings,
    ],
    configurationChanges: configurationChanges(a, b),
    biggestMover: biggestMover(a, b, keys),
  }));
  const missingExperiments = before.filter((a) => !pairs.some(([each]) => each === a)).map(({ name }) => name);
  const added = after.filter((b) => !pairs.some(([, each]) => each === b));
  const isSound = ({ tables }: Results): boolean =>
    !tables.results.rows.some((row) => hasFailed(row) || row.bad_packets);
  const outcome = outcomeOf(experiments, missingExperiments.length === 0 && added.every(isSound));
  return {
    passed: outcome === 'passed' || (outcome === 'undecided' && options.failUndecided !== true),
    outcome,
    experiments,
    missingExperiments,
    addedExperiments: added.map((each) => (isSound(each) ? each.name : `${each.name} (with failed points)`)),
  };
}

function outcomeOf(experiments: readonly ExperimentComparison[], whole: boolean): Comparison['outcome'] {
  const differences = experiments.flatMap((each) => each.differences);
  if (!whole || experiments.some(({ missing }) => missing.length > 0)) return 'failed';
  if (differences.some(({ verdict }) => verdict === 'regression')) return 'failed';
  return differences.some(({ undecided }) => undecided) ? 'undecided' : 'passed';
}

/** Results that nobody has regenerated pass for ever. */
function notRunAgain(base: Results, current: Results, beside: readonly Results[]): string[] {
  const remedy = 'Run it again or, if its spec is gone, delete its results';
  if (current.manifest?.time !== undefined && current.manifest.time === base.manifest?.time)
    return [`both sides are the same run, so it is compared with itself. ${remedy}`];
  if (current.manifest === undefined && beside.some(({ manifest }) => manifest !== undefined))
    return [`unlike the others it has no manifest, so it looks left behind. ${remedy}`];
  return [];
}
