import type { Comparison, ExperimentComparison } from '../../analysis/compare/compare.js';
import { describeChange } from '../../analysis/compare/thresholds.js';
import { ALPHA, type Difference, worstFirst } from '../../analysis/compare/verdicts.js';
import { plural, someOf } from '../../io/text.js';
import { metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import type { TextTable } from '../text-table.js';
import { describeCauses, sentenceStart } from './causes.js';
import { BLIND_SPOTS, countFindings, describeCounts } from './counts.js';
import { type Finding, findingsOf, outagesOf, verdictName } from './findings.js';

/** A comparison with its sides as the user named them, and what is wrong with those. */
export type NamedComparison = Comparison & {
  readonly base?: string;
  readonly current?: string;
  readonly warnings?: readonly string[];
};

/** A comparison in words, in the order in which a reviewer wants it, for each format to lay out. */
export interface Summary {
  readonly headline: string;
  /** What was changed. */
  readonly causes: readonly string[];
  /** What is broken, dead or missing. */
  readonly failures: readonly string[];
  readonly findings: readonly Finding[];
  readonly notJudged: readonly string[];
  /** Every figure that moved. */
  readonly table: TextTable;
  readonly remarks: readonly string[];
  readonly method: string;
}

const MOST_OF_A_KIND = 20;
const VERDICTS = ['regression', 'undecided', 'improvement', 'maybe better'];
const OUTCOMES = { passed: 'Passed', undecided: 'Undecided', failed: 'Failed' };

export function summariseComparison(comparison: NamedComparison): Summary {
  const { experiments, missingExperiments, base, current } = comparison;
  const named = (name: string, text: string): string => (experiments.length > 1 ? `${name}: ${text}` : text);
  const sentences = (of: (experiment: ExperimentComparison) => readonly string[]): string[] =>
    experiments.flatMap((each) => of(each).map((text) => `${named(each.name, sentenceStart(text))}.`));
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((difference) => ({ name, ...difference })),
  );
  const found = {
    causes: causesOf(experiments).map(({ names, text }) => `${named(someOf(names), sentenceStart(text))}.`),
    failures: [
      ...sentences((each) => [...each.defects, ...outagesOf(each), ...each.missing]),
      ...missingExperiments.map((name) => `The experiment ${name} has vanished.`),
    ],
    findings: experiments
      .flatMap((each) =>
        [...countFindings(each), ...findingsOf(each)].map(({ verdict, text }) => ({
          verdict,
          text: named(each.name, text),
        })),
      )
      .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict)),
    notJudged: sentences(({ notJudged }) => notJudged),
  };
  const method = [
    ...(base === undefined ? [] : [`The base is ${base}, and the current side is ${current}.`]),
    ...(all.length === 0 ? [] : [`${plural(all.length, 'figure')} compared.`, methodOf(all)]),
    ...(experiments.some(({ counts }) => counts) ? [BLIND_SPOTS] : []),
    ...(all.some(({ undecided, p }) => undecided && p !== null) ? ['More repeats of the base would decide.'] : []),
    ...(comparison.outcome === 'undecided' ? ['--fail-undecided fails on this.'] : []),
  ];
  return {
    headline: headlineOf(comparison.outcome, found),
    ...found,
    table: tableOf(all),
    remarks: remarksOn(comparison),
    method: method.join(' '),
  };
}

/** A change that several experiments share, as one to their platform is, is said once. */
function causesOf(experiments: readonly ExperimentComparison[]): { names: string[]; text: string }[] {
  const causes = experiments.flatMap((each) =>
    [...some(describeCauses(each.settingChanges), 'changes'), ...describeCounts(each)].map((text) => ({
      name: each.name,
      text,
    })),
  );
  return [...groupBy(causes, ({ text }) => text)].map(([text, own]) => ({ names: own.map(({ name }) => name), text }));
}

function headlineOf(
  outcome: Comparison['outcome'],
  { failures, findings, notJudged }: Pick<Summary, 'failures' | 'findings' | 'notJudged'>,
): string {
  const count = (wanted: string): number => findings.filter(({ verdict }) => verdict === wanted).length;
  const counts = [
    failures.length > 0 && plural(failures.length, 'failure'),
    count('regression') > 0
      ? plural(count('regression'), 'regression')
      : failures.length === 0 && `no regression${notJudged.length > 0 ? ' in what was tested' : ''}`,
    count('undecided') > 0 && `${count('undecided')} undecided`,
    notJudged.length > 0 && `${plural(notJudged.length, 'change')} not judged`,
    count('improvement') > 0 && plural(count('improvement'), 'improvement'),
  ];
  return `${OUTCOMES[outcome]}: ${counts.filter(Boolean).join(', ')}`;
}

function tableOf(all: readonly (Difference & { readonly name: string })[]): TextTable {
  return {
    head: ['verdict', 'experiment', 'point', 'metric', 'base', 'current', 'change', 'p'],
    rows: all
      .filter(({ verdict, moot }) => verdict !== 'unchanged' || moot)
      .sort(worstFirst)
      .map((each) => [
        each.moot === true ? 'moot' : verdictName(each),
        each.name,
        pointName(each),
        `${metricName(each.metric)} (${metricUnit(each.metric)})`,
        each.base.toFixed(1),
        each.current.toFixed(1),
        describeChange(each.metric, each.change),
        describeP(each.p),
      ]),
  };
}

function some(lines: readonly string[], what: string): string[] {
  const more = lines.length > MOST_OF_A_KIND ? [`… and ${lines.length - MOST_OF_A_KIND} more ${what}`] : [];
  return [...lines.slice(0, MOST_OF_A_KIND), ...more];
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
  return [
    ...ofSides.map((text) => `warning: ${text}.`),
    ...experiments.flatMap(({ name, biggestMover, warnings, added, systemChanges }) => {
      const harmless = systemChanges.filter(({ status }) => status === 'harmless');
      const reasons = [...new Set(harmless.map(({ why }) => why))].join('; ');
      return [
        ...some(warnings, 'warnings').map((text) => `warning: ${text}`),
        ...(biggestMover === null ? [] : [`the component that moved most is ${biggestMover}`]),
        ...(added.length === 0 ? [] : [`new: ${someOf(added, 3, '; ')}`]),
        ...(harmless.length === 0
          ? []
          : [`${plural(harmless.length, 'harmless difference')} in the Microkit file: ${reasons}`]),
      ].map((text) => `${name}: ${text}.`);
    }),
    ...addedExperiments.map((name) => `New experiment: ${name}`),
  ];
}
