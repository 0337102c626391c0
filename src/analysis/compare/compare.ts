import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { brief } from '../../io/text.js';
import { type Metric, TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import {
  describePoint,
  groupBy,
  keyOf,
  meanOf,
  numbersIn,
  type Row,
  sweptColumns,
  type Table,
} from '../../results/table.js';
import { biggestMover, configurationChanges } from './causes.js';
import { holm, pValue } from './significance.js';
import { changeOf, isWorse, type ThresholdOverrides, type Thresholds, thresholdsFor } from './thresholds.js';

/** The chance of any false alarm that a whole comparison may run. */
export const ALPHA = 0.05;
/** A generator that sends less than this share of the load requested was itself the bottleneck. */
const SENT_SHARE = 0.95;

/** One metric of one client at one point. */
export interface Difference {
  readonly point: string;
  readonly client: string;
  readonly metric: Metric;
  readonly base: number;
  readonly current: number;
  /** In percent or, for loss, in points; null from a base of 0. */
  readonly change: number | null;
  readonly threshold: number;
  /** Corrected for the number of comparisons; null with a single run on each side. */
  readonly p: number | null;
  /** `noise`: beyond the threshold, but not significant. */
  readonly verdict: 'regression' | 'improvement' | 'noise' | 'unchanged';
}

export interface ExperimentComparison {
  readonly name: string;
  /** Worst first. */
  readonly differences: readonly Difference[];
  /** What the base has and the current side has lost, or failed to measure. */
  readonly missing: readonly string[];
  readonly added: readonly string[];
  readonly warnings: readonly string[];
  readonly configurationChanges: readonly string[];
  /** The component whose cycles moved most. */
  readonly biggestMover: string | null;
}

export interface Comparison {
  readonly passed: boolean;
  readonly experiments: readonly ExperimentComparison[];
  readonly missingExperiments: readonly string[];
  readonly addedExperiments: readonly string[];
}

/**
 * Judges `current` against `base`. Two single results are compared whatever their names; two lists
 * are matched by name.
 */
export function compare(
  base: Results | readonly Results[],
  current: Results | readonly Results[],
  options: ThresholdOverrides = {},
): Comparison {
  const [before, after] = [[base].flat(), [current].flat()];
  const single = 'name' in base && 'name' in current;
  const pairs = before.flatMap((a) => after.filter((b) => single || a.name === b.name).map((b) => [a, b] as const));
  const names = after.map(({ name }) => name);
  for (const name of Object.keys(options.experiments ?? {})) {
    if (!names.includes(name))
      throw new InputError(`there is a threshold for "${name}", but no such experiment. ${suggest(name, names)}`);
  }
  const raw = pairs.map(([a, b]) => compareOne(a, b, thresholdsFor(b.name, b.manifest?.spec.thresholds, options)));
  if (!raw.some(({ differences, shared }) => differences.length > 0 || shared > 0)) {
    const what = pairs.length === 0 ? 'experiment' : 'point';
    throw new InputError(
      `nothing to compare: the two sides have no ${what} in common. Rows match on variant, swept values and client; check the paths.`,
    );
  }

  const adjusted = holm(raw.flatMap(({ differences }) => differences.flatMap(({ p }) => p ?? []))).values();
  const experiments = raw.map(({ differences, shared: _, ...rest }) => {
    const judged = differences.map((each) =>
      judge({ ...each, p: each.p === null ? null : (adjusted.next().value ?? 1) }),
    );
    return { ...rest, differences: judged.sort(worstFirst) };
  });
  const missingExperiments = before.filter((a) => !pairs.some(([each]) => each === a)).map(({ name }) => name);
  const added = after.filter((b) => !pairs.some(([, each]) => each === b));
  const passed =
    missingExperiments.length === 0 &&
    experiments.every(passes) &&
    !added.some(({ tables }) => tables.results.rows.some(hasFailed));
  const addedExperiments = added.map(({ name, tables }) =>
    tables.results.rows.some(hasFailed) ? `${name} (with failed points)` : name,
  );
  return { passed, experiments, missingExperiments, addedExperiments };
}

export function passes({ missing, differences }: ExperimentComparison): boolean {
  return missing.length === 0 && differences.every(({ verdict }) => verdict !== 'regression');
}

export function worstFirst(a: Difference, b: Difference): number {
  const rank = ({ verdict }: Difference): number =>
    ['regression', 'noise', 'improvement', 'unchanged'].indexOf(verdict);
  const size = ({ change, threshold }: Difference): number =>
    change === null ? 1e12 : Math.abs(change) / Math.max(threshold, 1e-6);
  return rank(a) - rank(b) || size(b) - size(a);
}

/**
 * A table's rows, grouped into the repeats of each client at each point. A lone client's figures are
 * the total's, and are not counted twice.
 */
export function repeatsOf(table: Table, keys: readonly string[]): Map<string, Row[]> {
  const points = [...groupBy(table.rows, (row) => keyOf(row, keys)).values()];
  const rows = points.flatMap((own) => {
    const clients = new Set(own.map(({ client }) => client));
    return clients.size === 2 && clients.has(TOTAL) ? own.filter(({ client }) => client === TOTAL) : own;
  });
  return groupBy(rows, (row) => keyOf(row, [...keys, 'client']));
}

function hasFailed(row: Row): boolean {
  return row.throughput_mbps === null;
}

function compareOne(
  base: Results,
  current: Results,
  thresholds: Thresholds,
): ExperimentComparison & { shared: number } {
  const swept = [...new Set([base, current].flatMap(({ tables }) => sweptColumns(tables.results)))];
  const keys = ['variant', ...swept];
  const [before, after] = [base, current].map(({ tables }) =>
    groupBy(tables.results.rows, (row) => keyOf(row, [...keys, 'client'])),
  );
  const label = (row: Row): string =>
    describePoint(row, swept) + (row.client === TOTAL ? '' : `, client ${row.client}`);
  const [differences, missing, warnings]: [Difference[], string[], string[]] = [[], [], []];

  const judgedBefore = repeatsOf(base.tables.results, keys);
  const judgedAfter = repeatsOf(current.tables.results, keys);
  for (const [key, old] of judgedBefore) {
    const now = after.get(key);
    if (now === undefined) missing.push(`${label(old[0])} has vanished`);
    if (now === undefined || now.every(hasFailed)) continue;
    for (const [metric, threshold] of Object.entries(thresholds) as [Metric, number][]) {
      const [a, b] = [numbersIn(old, metric), numbersIn(now, metric)];
      const [from, to] = [meanOf(a), meanOf(b)];
      if (from === null) continue;
      if (to === null) missing.push(`${label(old[0])} no longer has ${metric}`);
      else {
        const [point, client] = [describePoint(old[0], swept), String(old[0].client)];
        differences.push({
          point,
          client,
          metric,
          base: from,
          current: to,
          change: changeOf(metric, from, to),
          threshold,
          p: pValue(a, b),
          verdict: 'unchanged',
        });
      }
    }
  }
  for (const rows of judgedAfter.values()) {
    // A hardware sweep that was cut short for one client still has its other repeats to go by.
    if (current.manifest?.source === 'measured' ? rows.every(hasFailed) : rows.some(hasFailed))
      missing.push(`${label(rows[0])} failed`);
  }
  for (const [side, groups] of [
    ['base', judgedBefore],
    ['current', judgedAfter],
  ] as const) {
    for (const rows of groups.values()) {
      const [sent, requested] = ['sent_mbps', 'requested_mbps'].map((column) => meanOf(numbersIn(rows, column)));
      if (sent === null || requested === null || sent >= SENT_SHARE * requested) continue;
      warnings.push(
        `${label(rows[0])} (${side}): only ${brief(sent)} of the ${brief(requested)} Mb/s requested was sent`,
      );
    }
  }
  return {
    name: current.name,
    differences,
    missing,
    added: [...judgedAfter].filter(([key]) => !before.has(key)).map(([, rows]) => label(rows[0])),
    warnings,
    configurationChanges: configurationChanges(base, current),
    biggestMover: biggestMover(base, current, keys),
    shared: [...before.keys()].filter((key) => after.has(key)).length,
  };
}

function judge(difference: Difference): Difference {
  const { metric, base, current, change, threshold, p } = difference;
  if (change !== null && Math.abs(change) <= threshold + 1e-9) return difference;
  return {
    ...difference,
    verdict: p !== null && p >= ALPHA ? 'noise' : isWorse(metric, base, current) ? 'regression' : 'improvement',
  };
}
