import { appendFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { compare as judge } from '../analysis/compare/compare.js';
import { loadSides } from '../analysis/compare/sides.js';
import { parseThresholds } from '../analysis/compare/thresholds.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, threshold } from '../cli/flags.js';
import { reportFolder, writeChartPage } from '../cli/reports.js';
import { notify } from '../cli/terminal.js';
import { reasonOf } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { comparisonChart } from '../report/comparison/chart.js';
import { comparisonHtml } from '../report/comparison/html.js';
import { comparisonJunit } from '../report/comparison/junit.js';
import { comparisonMarkdown } from '../report/comparison/markdown.js';
import { summariseComparison } from '../report/comparison/summary.js';
import { comparisonText } from '../report/comparison/terminal.js';

const FORMATS = { markdown: comparisonMarkdown, junit: comparisonJunit };

export default class Compare extends BaseCommand {
  static override summary = 'Fail where results have got worse than a base';
  static override examples = [
    'sddf-bench compare before/results after/results',
    'sddf-bench compare origin/main results --threshold cpu=5 --junit junit.xml',
  ];
  static override args = {
    base: Args.string({
      description: 'A results folder, a tree of them, or a git revision (REV or REV:PATH)',
      required: true,
      ignoreStdin: true,
    }),
    current: Args.string({ description: 'A results folder, or a tree of them', required: true, ignoreStdin: true }),
  };
  static override flags = {
    ...threshold,
    'fail-undecided': Flags.boolean({ summary: 'Also fail where a change for the worse is too noisy to call' }),
    markdown: Flags.string({ summary: 'Write Markdown that fits a pull-request comment', helpValue: 'FILE' }),
    junit: Flags.string({ summary: 'Write JUnit XML', helpValue: 'FILE' }),
    out: Flags.string({ summary: 'Write a chart of before and after under this folder', helpValue: 'DIR' }),
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Compare);
    const thresholds = parseThresholds(flags.threshold ?? []);
    const warnings: string[] = [];
    const sides = await loadSides(args.base, args.current, (warning) => warnings.push(warning));
    const comparison = {
      ...judge(...sides, { ...thresholds, failUndecided: flags['fail-undecided'] }),
      ...args,
      warnings,
    };
    for (const [format, write] of Object.entries(FORMATS)) {
      const file = flags[format as keyof typeof FORMATS];
      if (file === undefined) continue;
      ensureWritable(dirname(file), `Choose another for --${format}.`);
      writeAtomically(file, write(comparison));
    }
    addStepSummary(() => comparisonMarkdown(comparison));

    const folder = reportFolder(flags.out, 'compare');
    const { method } = summariseComparison(comparison);
    const page = await writeChartPage(
      folder,
      `${args.current} against ${args.base}`,
      () => comparisonChart(comparison),
      (figures) => comparisonHtml(comparison, figures),
    );
    const text = comparisonText(comparison) + (page === null ? '' : `\nReport: ${page}`);
    return { json: { ...comparison, method, report: page }, text, failed: !comparison.passed };
  }
}

function addStepSummary(markdown: () => string): void {
  const file = process.env.GITHUB_STEP_SUMMARY ?? '';
  try {
    if (file !== '') appendFileSync(file, markdown());
  } catch (error) {
    notify(`warning: GITHUB_STEP_SUMMARY (${file}) cannot be written: ${reasonOf(error)}.`);
  }
}
