import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { parseThresholds } from '../analysis/compare/thresholds.js';
import { appendRecords, readHistory, toRecord } from '../analysis/history/log.js';
import { stampOf } from '../analysis/history/stamp.js';
import { findTrends } from '../analysis/history/trends.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, threshold } from '../cli/flags.js';
import { writeChartPage } from '../cli/reports.js';
import { notify } from '../cli/terminal.js';
import { InputError, mapAll } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { plural } from '../io/text.js';
import { historyChart, shiftsTable, shortCommit, trendsTable } from '../report/history.js';
import { toHtml, toTerminal } from '../report/text-table.js';
import { findResults, readResults } from '../results/store.js';

interface Options {
  readonly file: string;
  readonly commit?: string;
  readonly check: boolean;
  readonly out?: string;
  readonly threshold?: string[];
}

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
    check: Flags.boolean({
      summary: 'show: exit 1 where a metric has stepped or drifted for the worse and stayed there',
    }),
    out: Flags.string({ summary: 'show: write a chart under this folder', helpValue: 'DIR' }),
    ...threshold,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(History);
    return args.action === 'record' ? record(args.dir, flags) : show(flags);
  }
}

async function record(dir: string, { file, commit }: Options): Promise<Answer> {
  const all = mapAll(findResults(dir), readResults);
  const records = await Promise.all(
    all.map(async (results) => toRecord(results, await stampOf(commit ?? results.manifest?.git_commit ?? undefined))),
  );
  appendRecords(file, records);
  const commits = [...new Set(records.map((each) => shortCommit(each.commit)))];
  return {
    json: { file, recorded: records.map((each) => ({ experiment: each.experiment, commit: each.commit })) },
    text: `Recorded ${plural(records.length, 'experiment')} under ${commits.join(', ')} in ${file}.`,
  };
}

async function show({ file, check, out, threshold = [] }: Options): Promise<Answer> {
  const records = existsSync(file) ? readHistory(file, notify) : [];
  const trends = findTrends(records, parseThresholds(threshold));
  if (trends.length === 0)
    throw new InputError(`${file}: there is no history yet. Start one with "sddf-bench history record results".`);
  const shifts = shiftsTable(trends);
  const tables = [trendsTable(trends), ...(shifts.rows.length === 0 ? [] : [shifts])];
  const folder = out === undefined ? null : join(out, 'reports', 'history');
  if (folder !== null) ensureWritable(folder);
  const page = await writeChartPage(
    folder,
    'History',
    () => historyChart(trends),
    tables.map((table) => toHtml(table)),
  );
  const commits = plural(new Set(records.map(({ commit }) => commit)).size, 'commit');
  const verdict = `${commits}, with ${shifts.rows.length === 0 ? 'no step or drift' : 'the steps and drifts above'}.${page === null ? '' : `\nReport: ${page}`}`;
  return {
    json: { trends, report: page },
    text: [...tables.map(toTerminal), verdict].join('\n\n'),
    failed: check && trends.some(({ regressed }) => regressed),
  };
}
