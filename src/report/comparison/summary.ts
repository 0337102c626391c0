import type { Judgement } from '../../analysis/compare/compare.js';
import { effectOf, type Finding, ofKind } from '../../analysis/compare/findings.js';
import { ALPHA, type Difference } from '../../analysis/compare/verdicts.js';
import { plural, someOf } from '../../io/text.js';
import { groupBy } from '../../results/table.js';
import type { TextTable } from '../text-table.js';
import { describeCauses, sentenceStart } from './causes.js';
import { BLIND_SPOTS, describeCounts } from './counts.js';
import { describeOutages, everyFigure, type NamedDifference, verdictName, worstOfEach } from './figures.js';
import { wordsFor } from './words.js';

/** A comparison with its sides as the user named them. */
export type NamedComparison = Judgement & { readonly base?: string; readonly current?: string };

export interface Topic {
  readonly title: string;
  readonly sentences: readonly string[];
}

/** A comparison in words, for each format to lay out. The headline, the lead and `worst` are all that is shown at first. */
export interface Summary {
  readonly headline: string;
  /** What it rests on with the cause; what fails with any doubt; what was not judged. Each is one line. */
  readonly lead: readonly string[];
  readonly worst: TextTable;
  /** What the lead had no room for. */
  readonly overflow: readonly Topic[];
  readonly notes: Topic;
  readonly figures: TextTable;
  readonly method: string;
}

/** A sentence, and the experiment that it is of. */
interface Remark {
  readonly experiment: string;
  readonly text: string;
}

/** The lines above the fold, of which the headline, a gap and the table's head and rule take four. */
const MAX_LINES = 12;
/** What the sentences of one kind may take of a line. */
const LINE_ROOM = 420;
const OUTCOMES = { passed: 'Passed', undecided: 'Undecided', failed: 'Failed' };

export function summariseComparison(comparison: NamedComparison): Summary {
  const { experiments, findings } = comparison;
  const several =
    new Set([
      ...experiments.map(({ name }) => name),
      ...ofKind(findings, 'experiment-gone', 'experiment-new').map(({ experiment }) => experiment),
    ]).size > 1;
  const sentences = (remarks: readonly Remark[]): string[] =>
    [...groupBy(remarks, ({ text }) => text)].map(([text, same]) => {
      const names = several ? someOf([...new Set(same.map(({ experiment }) => experiment))].filter(Boolean)) : '';
      return names === '' ? `${sentenceStart(text)}.` : `${names}: ${text}.`;
    });
  const worded = (some: readonly Finding[]): Remark[] =>
    some.map((each) => ({ experiment: each.experiment, text: wordsFor(each) }));
  const others = findings.filter(({ kind }) => kind !== 'figure' && kind !== 'outage');
  const caveats = ofKind(findings, 'caveat');
  const causes = sentences(causesOf(comparison));
  const failures = sentences([
    ...worded(others.filter((each) => effectOf(each) === 'fails')),
    ...outagesOf(comparison),
  ]);
  const doubts = sentences(caveats.map(({ experiment, text, gist = text }) => ({ experiment, text: gist })));
  const notJudged = sentences(worded(others.filter((each) => effectOf(each) === 'undecided')));

  const lead = [
    [basisOf(comparison), inOneLine(causes)],
    [inOneLine(failures), inOneLine(doubts, 'In doubt: ')],
    [inOneLine(notJudged, 'Not judged: ')],
  ]
    .map((parts) => parts.filter(Boolean).join(' '))
    .filter(Boolean);
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((each) => ({ ...each, experiment: several ? name : '' })),
  );
  const worst = worstOfEach(all);
  const sections = Object.entries({ 'What changed': causes, 'What fails': failures, 'Not judged': notJudged });
  return {
    headline: headlineOf(comparison.outcome, all, failures.length, notJudged.length),
    lead,
    worst: { ...worst, rows: worst.rows.slice(0, MAX_LINES - 4 - lead.length) },
    overflow: sections
      .filter(([, own]) => own.join(' ').length > LINE_ROOM)
      .map(([title, own]) => ({ title, sentences: own })),
    notes: { title: 'Notes', sentences: sentences([...worded(caveats), ...notesOn(findings)]) },
    figures: everyFigure(all),
    method: methodOf(comparison, all),
  };
}

/** As many sentences as fit, and at least the start of the first. */
function inOneLine(sentences: readonly string[], label = ''): string {
  if (sentences.length === 0) return '';
  let line = sentences[0].length > LINE_ROOM ? `${sentences[0].slice(0, LINE_ROOM)}…` : sentences[0];
  let shown = 1;
  while (shown < sentences.length && line.length + sentences[shown].length < LINE_ROOM)
    line += ` ${sentences[shown++]}`;
  return label + line + (shown < sentences.length ? ` And ${sentences.length - shown} more.` : '');
}

function basisOf({ experiments }: Judgement): string {
  const simulated = experiments.filter(({ source }) => source === 'simulated');
  const platforms = [...new Set(simulated.flatMap(({ platforms: own = [] }) => own))];
  const bases = [
    simulated.length > 0 && (platforms.length > 0 ? `Simulated on ${someOf(platforms)}.` : 'Simulated.'),
    experiments.some(({ source }) => source === 'measured') && 'Measured on hardware.',
    experiments.some(({ counts }) => counts) && 'Counted in QEMU.',
  ];
  return bases.filter(Boolean).join(' ');
}

function causesOf({ experiments, findings }: Judgement): Remark[] {
  const own = groupBy(findings, ({ experiment }) => experiment);
  return experiments.flatMap((each) => {
    const found = own.get(each.name) ?? [];
    const settings = ofKind(found, 'setting').map(({ change }) => change);
    const texts = [...describeCounts(each), ...describeCauses(settings), ...ofKind(found, 'renamed').map(wordsFor)];
    return texts.map((text) => ({ experiment: each.name, text }));
  });
}

function outagesOf({ experiments, findings }: Judgement): Remark[] {
  const outages = groupBy(ofKind(findings, 'outage'), ({ experiment }) => experiment);
  return experiments.flatMap(({ name, differences }) => {
    const places = (outages.get(name) ?? []).map(({ place }) => place);
    return describeOutages(places, differences).map((text) => ({ experiment: name, text }));
  });
}

/** Figures count once for each metric. */
function headlineOf(
  outcome: Judgement['outcome'],
  all: readonly NamedDifference[],
  failures: number,
  notJudged: number,
): string {
  const count = (wanted: string): number =>
    new Set(all.filter((each) => verdictName(each) === wanted).map(({ metric }) => metric)).size;
  const parts = [];
  if (failures > 0) parts.push(plural(failures, 'failure'));
  if (count('regression') > 0) parts.push(plural(count('regression'), 'regression'));
  if (count('accepted') > 0) parts.push(`${plural(count('accepted'), 'regression')} accepted`);
  if (parts.length === 0 && all.length === 0) parts.push('nothing was compared');
  if (parts.length === 0) parts.push(notJudged > 0 ? 'no regression in what was tested' : 'no regression');
  if (count('undecided') > 0) parts.push(`${count('undecided')} undecided`);
  if (notJudged > 0 && all.length > 0) parts.push(`${plural(notJudged, 'change')} not judged`);
  if (count('improvement') > 0) parts.push(plural(count('improvement'), 'improvement'));
  return `${OUTCOMES[outcome]}: ${parts.join(', ')}`;
}

function notesOn(findings: readonly Finding[]): Remark[] {
  return [...groupBy(findings, ({ experiment }) => experiment)].flatMap(([experiment, own]) => {
    const harmless = ofKind(own, 'element').filter(({ change }) => change.status === 'harmless');
    const reasons = [...new Set(harmless.map(({ change }) => change.why))].join('; ');
    const added = ofKind(own, 'new-point').map(wordsFor);
    const texts = [
      ...ofKind(own, 'mover').map((each) => `the component that moved most is ${wordsFor(each)}`),
      ...ofKind(own, 'experiment-new')
        .filter(({ sound }) => sound)
        .map(wordsFor),
    ];
    if (added.length > 0) texts.push(`new: ${someOf(added, 3, '; ')}`);
    if (harmless.length > 0)
      texts.push(`${plural(harmless.length, 'harmless difference')} in the Microkit file: ${reasons}`);
    return texts.map((text) => ({ experiment, text }));
  });
}

function methodOf({ base, current, experiments, outcome }: NamedComparison, all: readonly Difference[]): string {
  const sentences = [
    base !== undefined && `The base is ${base}, and the current side is ${current}.`,
    all.length > 0 && `${plural(all.length, 'figure')} compared. ${testOf(all)}`,
    experiments.some(({ counts }) => counts) && BLIND_SPOTS,
    all.some(({ undecided, p }) => undecided && p !== null) && 'More repeats of the base would decide.',
    outcome === 'undecided' && '--fail-undecided fails on this.',
  ];
  return sentences.filter(Boolean).join(' ');
}

function testOf(all: readonly Difference[]): string {
  const single = all.filter(({ p }) => p === null).length;
  const tested = `a change must pass its threshold, and stand clear of the base's repeats or be significant (p < ${ALPHA} after Holm's correction)`;
  if (single === 0) return `With repeats, ${tested}.`;
  if (single === all.length) return 'The base is a single run, so the thresholds alone decide.';
  return `For ${single} of them the base is a single run, so the thresholds alone decide; for the rest, ${tested}.`;
}
