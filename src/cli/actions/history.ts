import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseThresholds } from '../../analysis/compare/thresholds.js';
import { appendRecords, readHistory, toRecord } from '../../analysis/history/log.js';
import { stampOf } from '../../analysis/history/stamp.js';
import { findTrends } from '../../analysis/history/trends.js';
import { InputError, mapAll } from '../../io/errors.js';
import { ensureWritable } from '../../io/files.js';
import { plural } from '../../io/text.js';
import { historyChart, shiftsTable, shortCommit, trendsTable } from '../../report/history.js';
import { toHtml, toTerminal } from '../../report/text-table.js';
import { findResults, readResults } from '../../results/store.js';
import type { Answer } from '../command.js';
import { writeChartPage } from '../reports.js';
import { notify } from '../terminal.js';

interface Flags {
  readonly file: string;
  readonly commit?: string;
  readonly check: boolean;
  readonly out?: string;
  readonly threshold?: string[];
}

export function history(args: { action: string; dir: string }, flags: Flags): Promise<Answer> {
  return args.action === 'record' ? record(args.dir, flags) : show(flags);
}

async function record(dir: string, { file, commit }: Flags): Promise<Answer> {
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

async function show({ file, check, out, threshold = [] }: Flags): Promise<Answer> {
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
