import { existsSync } from 'node:fs';
import { InputError, mapAll, type Notify } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import { findResults, readResults } from '../../results/store.js';
import { groupBy } from '../../results/table.js';
import { checkExperiments } from '../compare/compare.js';
import type { Acceptance, ThresholdOverrides } from '../compare/thresholds.js';
import { alongBranch, shortCommit, subjectsOf } from './ancestry.js';
import { appendRecords, type HistoryRecord, readHistory, toRecord } from './log.js';
import { stampOf } from './stamp.js';
import { findTrends, type Trend } from './trends.js';

export interface Review {
  readonly commits: number;
  readonly trends: readonly Trend[];
  /** The first line of each commit's message, where git has it. */
  readonly subjects: ReadonlyMap<string, string>;
  /** The points that failed when their experiment was last recorded. */
  readonly failures: readonly string[];
}

/** Adds the results at a path to a history, under a revision or label, or else the commit that they came from. */
export async function recordResults(
  path: string,
  file: string,
  { commit, accept = [] }: { readonly commit?: string; readonly accept?: readonly Acceptance[] },
  notify: Notify,
): Promise<HistoryRecord[]> {
  const all = mapAll(findResults(path), readResults);
  checkExperiments(
    { accept },
    all.map(({ name }) => name),
  );
  const records = await Promise.all(
    all.map(async (results) => {
      const { git_commit: own = null, git_dirty: changed = false } = results.manifest ?? {};
      const stamp = await stampOf(commit ?? own ?? undefined);
      const accepted = accept
        .filter(({ experiment = results.name }) => experiment === results.name)
        .map(({ metric }) => metric);
      return {
        ...toRecord(results, { ...stamp, dirty: (changed && stamp.commit === own) || undefined }),
        ...(accepted.length > 0 && { accepted }),
      };
    }),
  );
  appendRecords(file, records, notify);
  return records;
}

export async function reviewHistory(file: string, thresholds: ThresholdOverrides, notify: Notify): Promise<Review> {
  const records = await alongBranch(existsSync(file) ? readHistory(file, notify) : [], notify);
  if (records.length === 0)
    throw new InputError(`${file}: there is no history yet. Start one with "sddf-bench history record results".`);
  const failures = [...groupBy(records, ({ experiment }) => experiment)].flatMap(([experiment, own]) => {
    const last = own[own.length - 1];
    const live = new Set(last.rows.map(({ point }) => point));
    const retired = [...new Set(own.flatMap(({ rows }) => rows.map(({ point }) => point)))].filter(
      (point) => !live.has(point),
    );
    if (retired.length > 0)
      notify(
        `${experiment}: leaving out ${plural(retired.length, 'retired point')}: ${retired.slice(0, 5).join('; ')}.`,
      );
    const versions = [...new Set(own.flatMap(({ qemu }) => qemu ?? []))];
    if (versions.length > 1)
      notify(`warning: ${experiment} was counted by QEMU ${versions.join(' and ')}, whose counts may differ.`);
    const failed = last.rows.filter(({ failed, means }) => failed ?? means.throughput_mbps === undefined);
    return [...new Set(failed.map(({ point }) => `${experiment}: ${point} failed at ${shortCommit(last.commit)}.`))];
  });
  const commits = new Set(records.map(({ commit }) => commit));
  return {
    commits: commits.size,
    subjects: await subjectsOf([...commits]),
    trends: findTrends(records, thresholds),
    failures,
  };
}
