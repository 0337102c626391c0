import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, messageOf } from '../io/errors.js';
import { commitOf, git, gitOrThrow, isShallow } from '../io/git.js';

/** A git repository, and the commit at which its current branch left the base. */
export interface Branch {
  readonly root: string;
  readonly head: string;
  readonly mergeBase: string;
}

export async function findBranch(cwd: string, base: string): Promise<Branch> {
  const refuse = (cause: string): never => {
    throw new InputError(
      `"gate" needs a git repository with a commit. Run it in one, or use "compare" on two results.${cause}`,
    );
  };
  const root = await gitOrThrow(cwd, 'rev-parse', '--show-toplevel').catch((error: unknown) =>
    refuse(`\n${messageOf(error)}`),
  );
  const head = (await commitOf(cwd)) ?? refuse('');
  const shallow = (await isShallow(cwd)) ? ' This clone is shallow: git fetch --unshallow.' : '';
  // Left to itself, git would take a tag of the same name before the branch.
  const commit = (await commitOf(cwd, `refs/heads/${base}`)) ?? (await commitOf(cwd, base));
  if (commit === null) throw new InputError(`--base ${base}: git knows no such revision. Fetch it first.${shallow}`);
  const mergeBase = (await git(cwd, 'merge-base', commit, head, ...(await beingMerged(cwd))))?.trim();
  if (mergeBase === undefined)
    throw new InputError(
      `--base ${base}: it has no commit in common with HEAD.${shallow || ' Name the branch that this one left.'}`,
    );
  return { root: realpathSync(root.replace(/\n$/, '')), head, mergeBase };
}

/** During a merge the tree holds these commits' work too. For the hook pre-merge-commit, only the environment names them. */
async function beingMerged(cwd: string): Promise<string[]> {
  const file = resolve(cwd, (await gitOrThrow(cwd, 'rev-parse', '--git-path', 'MERGE_HEAD')).replace(/\n$/, ''));
  if (existsSync(file)) return readFileSync(file, 'utf8').match(/^[\da-f]+$/gm) ?? [];
  return Object.keys(process.env).flatMap((name) => /^GITHEAD_([\da-f]+)$/.exec(name)?.[1] ?? []);
}
