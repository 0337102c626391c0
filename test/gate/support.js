import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { folderWith, repository, start } from '../support.js';
import { WIRED } from '../wired-system.js';

/** Every file, link and folder below a folder, .git too, with a hash of what it holds. */
export function bytesOf(folder) {
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const stats = lstatSync(path);
    if (stats.isDirectory()) return [path, ...bytesOf(path)];
    const content = stats.isSymbolicLink() ? readlinkSync(path) : readFileSync(path);
    return `${path} ${createHash('sha256').update(content).digest('hex')}`;
  });
}

export const QUICK = ['--base', 'trunk', '--no-cache', '--set', 'traffic.samples=1500'];

/** A repository with one commit, on the branch trunk. `state` shows whatever the gate might change or leave behind. */
export function project(files = { 'source.xml': WIRED }) {
  const repo = repository(files);
  repo.commit({ add: ['.'] });
  repo.git('branch', 'trunk');
  const temporary = folderWith();
  const env = { TMPDIR: temporary, GITHUB_WORKSPACE: repo.folder };
  const gate = (...args) => start(repo.folder, ['gate', ...args, ...QUICK], { env });
  const write = (name, content) => {
    mkdirSync(dirname(join(repo.folder, name)), { recursive: true });
    writeFileSync(join(repo.folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  };
  const verdict = async (...args) => JSON.parse((await gate(...args, '--json').done).stdout);
  /** Commits all that is there, and makes that the base. */
  const settle = () => repo.git('branch', '--force', 'trunk', repo.commit({ add: ['.'] }));
  return { ...repo, state: () => [bytesOf(repo.folder), readdirSync(temporary)], gate, verdict, write, settle };
}
