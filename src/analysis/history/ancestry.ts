import type { Notify } from '../../io/errors.js';
import { git, gitWithInput, isShallow } from '../../io/git.js';
import { plural } from '../../io/text.js';
import type { HistoryRecord } from './log.js';

export function isHash(commit: string): boolean {
  return /^[\da-f]{40,}$/.test(commit);
}

export function shortCommit(commit: string): string {
  return isHash(commit) ? commit.slice(0, 8) : commit;
}

/** The records of the branch that is checked out, each commit after its ancestors. Labels keep their place in time. */
export async function alongBranch(records: readonly HistoryRecord[], notify: Notify): Promise<HistoryRecord[]> {
  const ancestry = (await git('.', 'rev-list', '--date-order', '--reverse', 'HEAD'))?.split('\n') ?? [];
  const places = new Map(ancestry.map((commit, i) => [commit, i]));
  const hashes = [...new Set(records.map(({ commit }) => commit).filter(isHash))];
  const unknown = new Set(hashes.filter((commit) => !places.has(commit)));
  const shallow = await isShallow('.');
  const offBranch = !shallow && unknown.size < hashes.length;

  const kept = records.filter(({ commit }) => !(offBranch && unknown.has(commit)));
  const unplaced = kept.filter(({ commit }) => unknown.has(commit));
  const byDepth =
    unplaced.every(({ depth }) => depth > 0) && countOf(unplaced, 'depth') === countOf(unplaced, 'commit');
  if (unknown.size > 0) {
    const which = `${plural(unknown.size, 'commit')} (${[...unknown].slice(0, 5).map(shortCommit).join(', ')})`;
    const guess = `the ancestry of ${which}, so the order is by ${byDepth ? 'recorded depth' : 'date, which can be wrong'}`;
    if (offBranch) notify(`Leaving out ${which}: no longer on this branch.`);
    else if (shallow) notify(`warning: this shallow clone cannot tell ${guess}. Fetch it all: git fetch --unshallow.`);
    else notify(`warning: git cannot tell from here ${guess}. Run this on the history's own branch.`);
  }

  const byTime = kept.toSorted(
    (a, b) => Date.parse(a.time) - Date.parse(b.time) || Date.parse(a.recorded) - Date.parse(b.recorded),
  );
  const placeOf = ({ commit }: HistoryRecord): number => places.get(commit) ?? -1;
  const commits = byTime
    .filter(({ commit }) => isHash(commit))
    .sort((a, b) => placeOf(a) - placeOf(b) || (byDepth ? a.depth - b.depth : 0))
    .values();
  return byTime.map((record) => (isHash(record.commit) ? (commits.next().value ?? record) : record));
}

function countOf(records: readonly HistoryRecord[], field: 'depth' | 'commit'): number {
  return new Set(records.map((record) => record[field])).size;
}

export async function subjectsOf(commits: readonly string[]): Promise<Map<string, string>> {
  const input = commits
    .filter(isHash)
    .map((commit) => `${commit}\n`)
    .join('');
  const log =
    input &&
    (await gitWithInput(
      '.',
      input,
      'log',
      '--no-walk',
      '--no-show-signature',
      '--ignore-missing',
      '--format=%H %s',
      '--stdin',
    ).catch(() => ''));
  return new Map(
    [...log.matchAll(/^(\w+) (.*)/gm)]
      .filter(([, commit]) => commits.includes(commit))
      .map(([, commit, subject]) => [commit, subject]),
  );
}
