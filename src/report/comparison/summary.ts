import type { Comparison } from '../../analysis/compare/compare.js';
import { describeChange } from '../../analysis/compare/thresholds.js';
import { ALPHA, type Difference, worstFirst } from '../../analysis/compare/verdicts.js';
import { plural } from '../../io/text.js';
import { metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import type { TextTable } from '../text-table.js';

/** A comparison with its sides as the user named them, and what is wrong with those. */
export type NamedComparison = Comparison & {
  readonly base?: string;
  readonly current?: string;
  readonly warnings?: readonly string[];
};

/** A comparison in words, worst first, for each format to lay out. */
export interface Summary {
  readonly headline: string;
  readonly method: string;
  readonly failures: readonly string[];
  readonly table: TextTable;
  readonly remarks: readonly string[];
}

const MOST_OF_A_KIND = 20;
const OUTCOMES = { passed: 'Passed', undecided: 'Undecided', failed: 'Failed' };

export function summariseComparison(comparison: NamedComparison): Summary {
  const { outcome, experiments, missingExperiments, base, current } = comparison;
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((difference) => ({ name, ...difference })),
  );
  const count = (verdict: string): number => all.filter((each) => verdictName(each) === verdict).length;
  const failures = [
    ...missingExperiments.map((name) => `The experiment ${name} has vanished.`),
    ...experiments.flatMap(({ name, missing }) => missing.map((text) => `${name}: ${text}.`)),
  ];
  const counts = [
    plural(count('regression'), 'regression'),
    ...(count('undecided') > 0 ? [`${count('undecided')} undecided`] : []),
    ...(failures.length > 0 ? [`${failures.length} missing or failed`] : []),
    plural(count('improvement'), 'improvement'),
  ];
  const method = [
    ...(base === undefined ? [] : [`The base is ${base}, and the current side is ${current}.`]),
    methodOf(all),
    ...(outcome === 'undecided' ? ['More repeats of the base would decide; --fail-undecided fails on this.'] : []),
  ];
  return {
    headline: `${OUTCOMES[outcome]}: ${counts.join(', ')} in ${plural(all.length, 'comparison')}`,
    method: method.join(' '),
    failures,
    table: {
      head: ['verdict', 'experiment', 'point', 'metric', 'base', 'current', 'change', 'p'],
      rows: all
        .filter(({ verdict }) => verdict !== 'unchanged')
        .sort(worstFirst)
        .map((each) => [
          verdictName(each),
          each.name,
          pointName(each),
          `${metricName(each.metric)} (${metricUnit(each.metric)})`,
          each.base.toFixed(1),
          each.current.toFixed(1),
          describeChange(each.metric, each.change),
          describeP(each.p),
        ]),
    },
    remarks: remarksOn(comparison),
  };
}

export function verdictName({ verdict, undecided }: Difference): string {
  if (undecided) return 'undecided';
  return verdict === 'noise' ? 'maybe better' : verdict;
}

export function pointName({ point, client }: { readonly point: string; readonly client: string }): string {
  return client === TOTAL ? point : `${point}, client ${client}`;
}

export function describeDifference(difference: Difference): string {
  const { metric, base, current, change } = difference;
  return `${pointName(difference)}: ${metricName(metric)} from ${base.toFixed(1)} to ${current.toFixed(1)} ${metricUnit(metric)} (${describeChange(metric, change)})`;
}

function methodOf(all: readonly Difference[]): string {
  const single = all.filter(({ p }) => p === null).length;
  const tested = `a change must pass its threshold, and stand clear of the base's repeats or be significant (p < ${ALPHA} after Holm's correction)`;
  if (single === 0) return `With repeats, ${tested}.`;
  if (single === all.length) return 'The base is a single run, so the thresholds alone decide.';
  return `For ${single} of them the base is a single run, so the thresholds alone decide; for the rest, ${tested}.`;
}

function describeP(p: number | null): string {
  if (p === null) return '';
  return p < 0.001 ? '<0.001' : p.toFixed(3);
}

function remarksOn({ experiments, addedExperiments, warnings: ofSides = [] }: NamedComparison): string[] {
  const some = (lines: readonly string[], what: string, say: (line: string) => string): string[] => [
    ...lines.slice(0, MOST_OF_A_KIND).map(say),
    ...(lines.length > MOST_OF_A_KIND ? [`… and ${lines.length - MOST_OF_A_KIND} more ${what}.`] : []),
  ];
  return [
    ...ofSides.map((text) => `warning: ${text}.`),
    ...experiments.flatMap(({ name, configurationChanges, biggestMover, warnings, added }) => [
      ...some(warnings, 'warnings', (text) => `${name}: warning: ${text}.`),
      ...some(configurationChanges, 'changes', (text) => `${name}: changed ${text}`),
      ...(biggestMover === null ? [] : [`${name}: the component that moved most is ${biggestMover}.`]),
      ...some(added, 'new points', (text) => `${name}: new: ${text}`),
    ]),
    ...addedExperiments.map((name) => `New experiment: ${name}`),
  ];
}
