import { ALPHA, type Comparison, type Difference, worstFirst } from '../../analysis/compare/compare.js';
import { describeChange } from '../../analysis/compare/thresholds.js';
import { plural } from '../../io/text.js';
import { metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import type { TextTable } from '../text-table.js';

/** A comparison in words, worst first, for each format to lay out. */
export interface Summary {
  readonly headline: string;
  readonly method: string;
  readonly failures: readonly string[];
  readonly table: TextTable;
  readonly remarks: readonly string[];
}

const MOST_OF_A_KIND = 20;

export function summariseComparison({
  passed,
  experiments,
  missingExperiments,
  addedExperiments,
}: Comparison): Summary {
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((difference) => ({ name, ...difference })),
  );
  const count = (verdict: Difference['verdict']): number => all.filter((each) => each.verdict === verdict).length;
  const single = all.filter(({ p }) => p === null).length;
  const failures = [
    ...missingExperiments.map((name) => `The experiment ${name} has vanished.`),
    ...experiments.flatMap(({ name, missing }) => missing.map((text) => `${name}: ${text}.`)),
  ];
  const some = (lines: readonly string[], what: string): string[] =>
    lines.length <= MOST_OF_A_KIND
      ? [...lines]
      : [...lines.slice(0, MOST_OF_A_KIND), `… and ${lines.length - MOST_OF_A_KIND} more ${what}.`];
  const counts = [
    plural(count('regression'), 'regression'),
    ...(failures.length > 0 ? [`${failures.length} missing or failed`] : []),
    plural(count('improvement'), 'improvement'),
  ];
  const tested = `a change must pass its threshold and be significant (p < ${ALPHA} after Holm's correction)`;
  return {
    headline: `${passed ? 'Passed' : 'Failed'}: ${counts.join(', ')} in ${plural(all.length, 'comparison')}`,
    method:
      single === 0
        ? `With repeats, ${tested}.`
        : single === all.length
          ? 'There is a single run on each side, so the thresholds alone decide.'
          : `For ${single} of them there is a single run on each side, so the thresholds alone decide; for the rest, ${tested}.`,
    failures,
    table: {
      head: ['verdict', 'experiment', 'point', 'metric', 'base', 'current', 'change', 'p'],
      rows: all
        .filter(({ verdict }) => verdict !== 'unchanged')
        .sort(worstFirst)
        .map((each) => [
          each.verdict === 'noise' ? 'not significant' : each.verdict,
          each.name,
          pointName(each),
          `${metricName(each.metric)} (${metricUnit(each.metric)})`,
          each.base.toFixed(1),
          each.current.toFixed(1),
          describeChange(each.metric, each.change),
          each.p === null ? '' : each.p < 0.001 ? '<0.001' : each.p.toFixed(3),
        ]),
    },
    remarks: [
      ...experiments.flatMap(({ name, configurationChanges, biggestMover, warnings, added }) => [
        ...some(
          configurationChanges.map((text) => `${name}: changed ${text}`),
          'changes',
        ),
        ...(biggestMover === null ? [] : [`${name}: the component that moved most is ${biggestMover}.`]),
        ...some(
          warnings.map((text) => `${name}: warning: ${text}.`),
          'warnings',
        ),
        ...some(
          added.map((text) => `${name}: new: ${text}`),
          'new points',
        ),
      ]),
      ...addedExperiments.map((name) => `New experiment: ${name}`),
    ],
  };
}

export function pointName({ point, client }: { readonly point: string; readonly client: string }): string {
  return client === TOTAL ? point : `${point}, client ${client}`;
}

export function describeDifference(difference: Difference): string {
  const { metric, base, current, change } = difference;
  return `${pointName(difference)}: ${metricName(metric)} from ${base.toFixed(1)} to ${current.toFixed(1)} ${metricUnit(metric)} (${describeChange(metric, change)})`;
}
