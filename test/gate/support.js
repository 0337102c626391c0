import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, repository, start } from '../support.js';
import { WIRED } from '../wired-system.js';

/** A repository with one commit, on the branch trunk. `state` shows whatever the gate might leave behind. */
export function project(files = { 'source.xml': WIRED }) {
  const repo = repository(files);
  repo.commit({ add: ['.'] });
  repo.git('branch', 'trunk');
  const temporary = folderWith();
  const state = () => [
    repo.git('status', '--porcelain', '--ignored'),
    repo.git('worktree', 'list'),
    readdirSync(temporary),
  ];
  const quick = ['--base', 'trunk', '--no-cache', '--set', 'traffic.samples=1500'];
  const gate = (...args) => start(repo.folder, ['gate', ...args, ...quick], { env: { TMPDIR: temporary } });
  return { ...repo, state, gate, write: (name, text) => writeFileSync(join(repo.folder, name), text) };
}
