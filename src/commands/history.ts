import { Args, Flags } from '@oclif/core';
import { parseAcceptances, parseThresholds } from '../analysis/compare/thresholds.js';
import { shortCommit } from '../analysis/history/ancestry.js';
import { recordResults, reviewHistory } from '../analysis/history/review.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, repeatable, threshold } from '../cli/flags.js';
import { reportFolder, writeChartPage } from '../cli/reports.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { plural, printable } from '../io/text.js';
import { historyChart, historyVerdict, shiftsTable, trendsTable } from '../report/history.js';
import { note, paragraph } from '../report/html.js';
import { paragraphs, toHtml, toTerminal } from '../report/text-table.js';

export default class History extends BaseCommand {
  static override summary = 'Record results under their commit, and show trends, steps and drift';
  static override examples = ['sddf-bench history record results', 'sddf-bench history show --check'];
  static override args = {
    action: Args.string({ description: 'What to do', options: ['record', 'show'], default: 'show', ignoreStdin: true }),
    dir: Args.string({ description: 'The results to record', default: 'results', ignoreStdin: true }),
  };
  static override flags = {
    file: Flags.string({ summary: 'The history', helpValue: 'FILE', default: 'history.jsonl' }),
    commit: Flags.string({
      summary: 'record: the revision or label (default: the commit that the results came from)',
      helpValue: 'REV',
    }),
    accept: repeatable({
      summary: "record: this commit's step in a metric is meant, so judge from here on: cpu, or EXPERIMENT:rtt",
      helpValue: 'METRIC',
    }),
    check: Flags.boolean({
      summary: 'show: exit 1 where a point has failed, or a metric has shifted for the worse and stayed there',
    }),
    out: Flags.string({ summary: 'show: write a chart under this folder', helpValue: 'DIR' }),
    ...threshold,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(History);
    const { file } = flags;
    if (args.action === 'record') {
      const options = { commit: flags.commit, accept: parseAcceptances(flags.accept ?? []) };
      const recorded = (await recordResults(args.dir, file, options, notify)).map(({ experiment, commit }) => ({
        experiment,
        commit,
      }));
      const commits = printable([...new Set(recorded.map(({ commit }) => shortCommit(commit)))].join(', '));
      return {
        json: { file, recorded },
        text: `Recorded ${plural(recorded.length, 'experiment')} under ${commits} in ${file}.`,
      };
    }

    if (flags.accept)
      throw new InputError(
        '--accept is stored with a commit\'s results. Give it to "history record", with --commit for an earlier one.',
      );
    const review = await reviewHistory(file, parseThresholds(flags.threshold ?? []), notify);
    const { trends, failures, subjects } = review;
    const tables = [shiftsTable(review), trendsTable(trends)].filter(({ rows }) => rows.length > 0);
    const failed = failures.length > 0 || trends.some(({ regressed }) => regressed);
    const verdict = historyVerdict(review);
    const page = await writeChartPage(
      reportFolder(flags.out, 'history'),
      'History',
      () => historyChart(trends),
      (figures) => [
        note(failed ? 'bad' : 'good', verdict),
        ...failures.map(paragraph),
        ...figures,
        ...tables.map((table) => toHtml(table)),
      ],
    );
    return {
      json: { trends, failures, report: page, subjects: Object.fromEntries(subjects) },
      text: [
        paragraphs([verdict, ...failures]),
        ...tables.map((table) => toTerminal(table)),
        ...(page === null ? [] : [`Report: ${page}`]),
      ].join('\n\n'),
      failed: flags.check && failed,
    };
  }
}
