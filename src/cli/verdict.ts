import { appendFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { CompareOptions, Judgement } from '../analysis/compare/compare.js';
import { parseAcceptances, parseThresholds } from '../analysis/compare/thresholds.js';
import { messageOf, reasonOf } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { comparisonChart } from '../report/comparison/chart.js';
import { comparisonHtml } from '../report/comparison/html.js';
import { comparisonJunit } from '../report/comparison/junit.js';
import { withLists } from '../report/comparison/lists.js';
import { comparisonMarkdown, errorMarkdown } from '../report/comparison/markdown.js';
import { type NamedComparison, summariseComparison } from '../report/comparison/summary.js';
import { comparisonText } from '../report/comparison/terminal.js';
import { whyInexact } from '../results/caveats.js';
import { loadPlatform } from '../spec/platform.js';
import type { Answer } from './command.js';
import type { JudgingFlags } from './flags.js';
import { reportFolder, writeChartPage } from './reports.js';
import { notify } from './terminal.js';

const FORMATS = { markdown: comparisonMarkdown, junit: comparisonJunit };

/** Reads the flags of a verdict, and fails now if it could not be written. */
export function compareOptions(flags: JudgingFlags): CompareOptions {
  const thresholds = parseThresholds(flags.threshold ?? []);
  for (const [format, file] of filesOf(flags)) ensureWritable(dirname(file), `Choose another for --${format}.`);
  const inexact = whyInexact(loadPlatform(flags.platform, { file: '--platform' }).errorPct);
  if (inexact !== null) notify(`warning: the platform ${flags.platform} ${inexact}.`);
  if (flags.out !== undefined) ensureWritable(flags.out);
  return { ...thresholds, accept: parseAcceptances(flags.accept ?? []), failUndecided: flags['fail-undecided'] };
}

/** Writes a verdict in each form that the flags ask for. Its page goes into the report called `name`. */
export async function deliver(
  judged: NamedComparison,
  flags: JudgingFlags,
  name: string,
  more: object = {},
): Promise<Answer> {
  const comparison = { ...judged, ...(await estimated(judged, flags.platform)) };
  for (const [format, file] of filesOf(flags)) writeAtomically(file, FORMATS[format](comparison));
  addStepSummary(() => comparisonMarkdown(comparison));
  const { headline, method } = summariseComparison(comparison);
  const page = await writeChartPage(
    reportFolder(flags.out, name),
    `${comparison.current} against ${comparison.base}`,
    () => comparisonChart(comparison),
    (figures) => comparisonHtml(comparison, figures),
  );
  const text = comparisonText(comparison) + (page === null ? '' : `\nReport: ${page}`);
  return {
    json: { ...withLists(comparison), ...more, headline, method, report: page },
    text,
    failed: !comparison.passed,
  };
}

/** Gives a verdict. Where there is none, the summary and the Markdown say why, so that no earlier one is taken for it. */
export async function withErrorSummary(flags: JudgingFlags, judge: () => Promise<Answer>): Promise<Answer> {
  try {
    return await judge();
  } catch (error) {
    const markdown = errorMarkdown(messageOf(error));
    addStepSummary(() => markdown);
    if (flags.markdown !== undefined) writeQuietly(flags.markdown, markdown);
    throw error;
  }
}

function writeQuietly(file: string, content: string): void {
  try {
    writeAtomically(file, content);
  } catch {
    // The error that led here matters more.
  }
}

async function estimated(comparison: Judgement, platform: string): Promise<Judgement> {
  if (!comparison.experiments.some(({ counts }) => counts)) return comparison;
  const [{ withEstimates }, { withLocalRunner }] = await Promise.all([
    import('../analysis/compare/estimate.js'),
    import('./runner.js'),
  ]);
  return withLocalRunner({ 'no-cache': true }, (runner) => withEstimates(comparison, platform, runner));
}

function filesOf(flags: JudgingFlags): [keyof typeof FORMATS, string][] {
  return (['markdown', 'junit'] as const).flatMap((format) =>
    flags[format] === undefined ? [] : [[format, flags[format]]],
  );
}

function addStepSummary(markdown: () => string): void {
  const file = process.env.GITHUB_STEP_SUMMARY ?? '';
  try {
    if (file !== '') appendFileSync(file, markdown());
  } catch (error) {
    notify(`warning: GITHUB_STEP_SUMMARY (${file}) cannot be written: ${reasonOf(error)}.`);
  }
}
