// A judgement as programs get it: with its findings sorted into lists of sentences too.
import type { SystemChange } from '../../analysis/compare/accounting.js';
import type { SettingChange } from '../../analysis/compare/causes.js';
import type { JudgedExperiment, Judgement } from '../../analysis/compare/compare.js';
import { effectOf, type Fact, type Finding, ofKind } from '../../analysis/compare/findings.js';
import type { Place } from '../../analysis/compare/verdicts.js';
import { groupBy } from '../../results/table.js';
import { wordsFor } from './words.js';

export interface ExperimentComparison extends JudgedExperiment {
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
  readonly added: readonly string[];
  readonly warnings: readonly string[];
  readonly configurationChanges: readonly string[];
  /** The component whose cycles moved most. */
  readonly biggestMover: string | null;
}

export interface Comparison extends Judgement {
  readonly experiments: readonly ExperimentComparison[];
  readonly missingExperiments: readonly string[];
  readonly addedExperiments: readonly string[];
}

export function withLists(judgement: Judgement): Comparison {
  const { experiments, findings } = judgement;
  const own = groupBy(findings, ({ experiment }) => experiment);
  return {
    ...judgement,
    experiments: experiments.map((each) => ({ ...each, ...listsOf(own.get(each.name) ?? []) })),
    missingExperiments: ofKind(findings, 'experiment-gone').map(({ experiment }) => experiment),
    addedExperiments: ofKind(findings, 'experiment-new').map(({ experiment, sound }) =>
      sound ? experiment : `${experiment} (with failed points)`,
    ),
  };
}

function listsOf(findings: readonly Finding[]): Omit<ExperimentComparison, keyof JudgedExperiment> {
  const texts = (...kinds: Fact['kind'][]): string[] => ofKind(findings, ...kinds).map(wordsFor);
  const faults = ofKind(findings, 'defect', 'element', 'claim').filter((each) => effectOf(each) === 'fails');
  return {
    missing: texts('point-error', 'vanished', 'failed', 'lost-metric', 'bad-packets'),
    outages: ofKind(findings, 'outage').map(({ place }) => place),
    defects: faults.map(wordsFor),
    notJudged: findings.filter((each) => each.kind !== 'figure' && effectOf(each) === 'undecided').map(wordsFor),
    systemChanges: ofKind(findings, 'element').map(({ change }) => change),
    settingChanges: ofKind(findings, 'setting').map(({ change }) => change),
    added: texts('new-point'),
    warnings: texts('caveat'),
    configurationChanges: texts('setting'),
    biggestMover: texts('mover').at(0) ?? null,
  };
}
