import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import type { Results } from '../../results/store.js';
import { sum } from '../../results/table.js';
import { compareCounts, type CountComparison } from '../counts/compare.js';
import { accountFor, type SystemChange } from './accounting.js';
import { withAxesOf } from './axes.js';
import { biggestMover, describeSetting, type SettingChange, settingChanges } from './causes.js';
import { hasFailed, matchPoints } from './points.js';
import { type ThresholdOverrides, thresholdsFor } from './thresholds.js';
import { type Difference, discountMoot, judge, type Place, worstFirst } from './verdicts.js';
import { warningsOn } from './warnings.js';

export interface ExperimentComparison {
  readonly name: string;
  /** Worst first. */
  readonly differences: readonly Difference[];
  /** What the base has and the current side has lost, failed to measure, or got bad packets for. */
  readonly missing: readonly string[];
  /** Where the base delivered something, and the current side delivers nothing. */
  readonly outages: readonly Place[];
  /** What keeps the current side from being built, or from working. */
  readonly defects: readonly string[];
  /** What differs and was not tested, each with the reason. */
  readonly notJudged: readonly string[];
  /** Every difference between the two Microkit files, and what became of it. */
  readonly systemChanges: readonly SystemChange[];
  readonly settingChanges: readonly SettingChange[];
  /** Present where both sides' instructions were counted. */
  readonly counts?: CountComparison;
  readonly added: readonly string[];
  readonly warnings: readonly string[];
  readonly configurationChanges: readonly string[];
  /** The component whose cycles moved most. */
  readonly biggestMover: string | null;
}

export interface Comparison {
  /** Whether the gate lets it through, which it does where the outcome is undecided, unless told not to. */
  readonly passed: boolean;
  /** `undecided`: nothing is known to be worse, but something may be, or was not judged. */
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
  checkExperiments(
    options,
    after.map(({ name }) => name),
  );
  const { experiments, shared } = comparePairs(pairs, options, after);
  if (shared === 0) {
    const what = pairs.length === 0 ? 'experiment' : 'point';
    throw new InputError(
      `nothing to compare: the two sides have no ${what} in common. Rows match on variant, swept values and client; check the paths.`,
    );
  }
  const gone = before.filter((a) => !pairs.some(([each]) => each === a)).map(({ name }) => name);
  const added = after.filter((b) => !pairs.some(([, each]) => each === b));
  return conclude(experiments, gone, added, options);
}

/** Refuses a threshold for an experiment that there is not. */
export function checkExperiments({ experiments = {} }: ThresholdOverrides, names: readonly string[]): void {
  for (const name of Object.keys(experiments)) {
    if (!names.includes(name))
      throw new InputError(`there is a threshold for "${name}", but no such experiment. ${suggest(name, names)}`);
  }
}

/** Judges each base against its current side. `shared` counts the points that they have in common. */
export function comparePairs(
  pairs: readonly (readonly [Results, Results])[],
  options: ThresholdOverrides,
  beside: readonly Results[] = [],
): { experiments: ExperimentComparison[]; shared: number } {
  const matched = pairs.map(([a, b]) => {
    const sides = [withAxesOf(a, b), withAxesOf(b, a)] as const;
    const thresholds = thresholdsFor(b.name, b.manifest?.spec.thresholds, options);
    return { sides, counted: compareCounts(a, b, thresholds), ...matchPoints(...sides, thresholds) };
  });
  const differences = judge(matched.flatMap(({ pairings }) => pairings));
  const experiments = matched.map(
    ({ sides: [a, b], counted, keys, pairings, missing, outages, notJudged, added, warnings }) => {
      const judged = [...counted.differences, ...discountMoot(differences.splice(0, pairings.length))].sort(worstFirst);
      const [system, settings] = [accountFor(a, b), settingChanges(a, b)];
      const listed = (status: SystemChange['status']): string[] =>
        system
          .filter((each) => each.status === status)
          .map(({ what, why }) => (why === '' ? what : `${what} (${why})`));
      return {
        name: b.name,
        differences: judged,
        missing,
        outages,
        defects: listed('failure'),
        notJudged: [...notJudged, ...counted.notJudged, ...listed('not judged')],
        systemChanges: system,
        settingChanges: settings,
        counts: counted.counts,
        added,
        warnings: [...warningsOn(a, b, beside), ...counted.warnings, ...warnings],
        configurationChanges: settings.map(describeSetting),
        // A starved system's cycles for each packet say nothing of the cause.
        biggestMover: judged.some(({ metric, base, current }) => metric === 'throughput_mbps' && current < base / 2)
          ? null
          : biggestMover(a, b, keys),
      };
    },
  );
  return { experiments, shared: sum(matched.map(({ shared }) => shared)) };
}

/** An experiment of which no figure could be compared. */
export function uncompared(name: string, found: Partial<ExperimentComparison>): ExperimentComparison {
  return {
    ...{ name, differences: [], missing: [], outages: [], defects: [], notJudged: [], systemChanges: [] },
    ...{ settingChanges: [], added: [], warnings: [], configurationChanges: [], biggestMover: null },
    ...found,
  };
}

export function conclude(
  experiments: readonly ExperimentComparison[],
  missingExperiments: readonly string[],
  added: readonly Results[],
  { failUndecided = false }: CompareOptions,
): Comparison {
  const outcome = missingExperiments.length === 0 && added.every(isSound) ? outcomeOf(experiments) : 'failed';
  return {
    passed: outcome === 'passed' || (outcome === 'undecided' && !failUndecided),
    outcome,
    experiments,
    missingExperiments,
    addedExperiments: added.map((each) => (isSound(each) ? each.name : `${each.name} (with failed points)`)),
  };
}

function isSound({ tables }: Results): boolean {
  return !tables.results.rows.some((row) => hasFailed(row) || row.bad_packets);
}

function outcomeOf(experiments: readonly ExperimentComparison[]): Comparison['outcome'] {
  const differences = experiments.flatMap((each) => each.differences);
  if (experiments.some(({ missing, outages, defects }) => missing.length + outages.length + defects.length > 0))
    return 'failed';
  if (differences.some(({ verdict }) => verdict === 'regression')) return 'failed';
  const open =
    differences.some(({ undecided }) => undecided) || experiments.some(({ notJudged }) => notJudged.length > 0);
  return open ? 'undecided' : 'passed';
}
