import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { alongBranch } from '../../dist/analysis/history/ancestry.js';
import { stampOf } from '../../dist/analysis/history/stamp.js';
import { folderWith, repository, ROOT } from '../support.js';

afterEach(() => process.chdir(ROOT));

test('a revision has its hash, its date and its depth, which a shallow clone cannot know', async () => {
  const { folder, git, commit } = repository();
  const [first, second] = ['2020-01-02T03:00:00+01:00', '2021-01-01T00:00:00Z'].map((date) => commit({ date }));
  git('clone', '--quiet', '--depth=1', `file://${folder}`, 'shallow');
  process.chdir(folder);
  expect(await stampOf('HEAD~')).toEqual({ commit: first, time: '2020-01-02T02:00:00.000Z', depth: 1 });
  expect(await stampOf(undefined)).toEqual({ commit: second, time: '2021-01-01T00:00:00.000Z', depth: 2 });
  process.chdir(join(folder, 'shallow'));
  expect(await stampOf(undefined)).toMatchObject({ commit: second, depth: 0 });
});

test('outside git, results need a label', async () => {
  process.chdir(folderWith({}));
  expect(await stampOf('nightly')).toMatchObject({ commit: 'nightly', depth: 0 });
  for (const none of [undefined, ' ']) await expect(stampOf(none)).rejects.toThrow('Name one with --commit');
});

test.each([
  ['their recorded depths', [2, 1, 3], 'bac', 'recorded depth'],
  ['their dates, if one has no depth', [2, 1, 0], 'cba', 'date, which can be wrong'],
  ['their dates, if two share a depth', [2, 1, 1], 'cba', 'date, which can be wrong'],
])('commits that git does not know are ordered by %s', async (_, depths, order, basis) => {
  process.chdir(folderWith({}));
  const records = depths.map((depth, i) => ({
    commit: 'abc'[i].repeat(40),
    depth,
    time: `${2020 - i}`,
    recorded: '2021',
  }));
  const notes = [];
  const found = await alongBranch(records, (note) => notes.push(note));
  expect(found.map(({ commit }) => commit[0]).join('')).toEqual(order);
  expect(notes).toEqual([expect.stringContaining(basis)]);
});
