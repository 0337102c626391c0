import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { headOf } from '../../src/io/git.js';
import { folderWith } from '../support.js';

const IDENTITY = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
const git = (cwd, ...args) => execFileSync('git', [...IDENTITY, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });

test.each([
  ['on a branch', [], '.'],
  ['in a subfolder', [], 'deep/down'],
  ['on a branch with a slash in its name', ['checkout', '-b', 'topic/one', 'HEAD~'], '.'],
  ['with packed references', ['pack-refs', '--all'], '.'],
  ['with a detached head', ['checkout', '--detach', 'HEAD~'], '.'],
  ['in a worktree inside the clone', ['worktree', 'add', 'other', 'HEAD~'], 'other'],
])('%s, the commit that is checked out is the one that git names', async (_, command, place) => {
  const clone = folderWith({ 'deep/down/file': '' });
  git(clone, 'init');
  for (const message of ['first', 'second']) git(clone, 'commit', '--allow-empty', '-m', message);
  if (command.length > 0) git(clone, ...command);
  const cwd = join(clone, place);
  expect(await headOf(cwd)).toBe(git(cwd, 'rev-parse', 'HEAD').trim());
});

test('there is no commit outside a repository, or before the first', async () => {
  const folder = folderWith();
  expect(await headOf(folder)).toBeNull();
  git(folder, 'init');
  expect(await headOf(folder)).toBeNull();
});
