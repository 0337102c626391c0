// Both sides of a change are built in temporary worktrees, so that neither finds the other's output, or leaves any.
import { cpSync, existsSync, lstatSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { InputError, type Notify } from '../io/errors.js';
import { commitOf, git, isShallow } from '../io/git.js';

/** A git repository, and the commit at which its current branch left the base. */
export interface Change {
  readonly root: string;
  readonly mergeBase: string;
}

export async function findChange(cwd: string, base: string): Promise<Change> {
  const root = (await git(cwd, 'rev-parse', '--show-toplevel'))?.replace(/\n$/, '');
  if (root === undefined || (await commitOf(cwd)) === null)
    throw new InputError(
      '"gate" needs a git repository with a commit. Run it in one, or use "compare" on two results.',
    );
  const shallow = (await isShallow(cwd)) ? ' This clone is shallow: git fetch --unshallow.' : '';
  const commit = await commitOf(cwd, base);
  if (commit === null) throw new InputError(`--base ${base}: git knows no such revision. Fetch it first.${shallow}`);
  const mergeBase = (await git(cwd, 'merge-base', commit, 'HEAD'))?.trim();
  if (mergeBase === undefined)
    throw new InputError(
      `--base ${base}: it has no commit in common with HEAD.${shallow || ' Name the branch that this one left.'}`,
    );
  return { root: realpathSync(root), mergeBase };
}

/** Temporary worktrees, which go however the process ends, short of kill -9. */
export class Checkouts {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'sddf-bench-gate-')));
  private readonly made: { readonly repository: string; readonly path: string }[] = [];

  constructor(private readonly notify: Notify) {
    process.once('exit', this.remove);
  }

  /** Checks out a commit with its submodules. Null stands for the working tree, uncommitted changes included. */
  async add(repository: string, commit: string | null, path: string): Promise<string> {
    this.made.push({ repository, path });
    const args = ['-c', 'core.hooksPath=/dev/null', 'worktree', 'add', '--quiet', '--detach', path, commit ?? 'HEAD'];
    const { failed, stderr } = await execa('git', args, { cwd: repository, reject: false });
    if (failed) throw new InputError(`git cannot check out ${commit ?? 'HEAD'} of ${repository}: ${stderr.trim()}`);
    if (commit === null) await copyChanges(repository, path);
    const index = (await git(commit === null ? repository : path, 'ls-files', '--stage', '-z')) ?? '';
    for (const entry of index.split('\0').filter((each) => each.startsWith('160000 '))) {
      const [own, name] = [entry.split(' ')[1], entry.slice(entry.indexOf('\t') + 1)];
      const source = join(repository, name);
      if (existsSync(join(source, '.git')) && (commit === null || (await commitOf(source, own)) !== null))
        await this.add(source, commit && own, join(path, name));
      else
        this.notify(`warning: the submodule ${name} is left empty, as this clone lacks its commit ${own.slice(0, 8)}.`);
    }
    return path;
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    for (const { repository, path } of this.made.splice(0))
      execaSync('git', ['worktree', 'remove', '--force', '--force', path], { cwd: repository, reject: false });
  };
}

async function copyChanges(repository: string, path: string): Promise<void> {
  const lists = {
    changed: await git(repository, '--no-optional-locks', 'diff', '--name-only', '--no-renames', '-z', 'HEAD', '--'),
    untracked: await git(repository, 'ls-files', '--others', '--exclude-standard', '-z'),
  };
  for (const [kind, list] of Object.entries(lists)) {
    for (const name of (list ?? '').split('\0').filter(Boolean)) {
      const stats = lstatSync(join(repository, name), { throwIfNoEntry: false });
      if (stats?.isDirectory() === true) continue;
      rmSync(join(path, name), { recursive: true, force: true });
      // What an earlier build left keeps its age, so that make finds it older than every source.
      const options = { verbatimSymlinks: true, preserveTimestamps: kind === 'untracked' };
      if (stats !== undefined) cpSync(join(repository, name), join(path, name), options);
    }
  }
}
