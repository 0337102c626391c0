import { InputError } from './errors.js';
import type { Checkout } from '../results/store.js';
import type { Environment } from './job.js';

/** What git sets for a hook. With these, it would work on the hook's repository and index from any folder. */
const REPOSITORY_VARIABLES =
  /^GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|GRAFT_FILE|SHALLOW_FILE|NAMESPACE|CONFIG)$/;

export function environmentWithoutGit(): Environment {
  const variables = Object.entries(process.env as Environment);
  return Object.fromEntries(variables.filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
}

/** What git prints. Throws an `InputError` with git's own words if it fails. It never refreshes an index, or asks for a password. */
export function gitOrThrow(cwd: string, ...args: readonly string[]): Promise<string> {
  return gitWithInput(cwd, '', ...args);
}

export async function gitWithInput(cwd: string, input: string, ...args: readonly string[]): Promise<string> {
  const { execa } = await import('execa');
  const { failed, stdout, stderr, shortMessage } = await execa('git', args, {
    cwd,
    env: { ...environmentWithoutGit(), GIT_OPTIONAL_LOCKS: '0', GIT_TERMINAL_PROMPT: '0' },
    extendEnv: false,
    input,
    reject: false,
    stripFinalNewline: false,
    maxBuffer: 2 ** 29,
  });
  if (failed) throw new InputError(`git: ${stderr.trim() || shortMessage}`);
  return stdout;
}

/** The same, but null if it fails or is not installed. */
export function git(cwd: string, ...args: readonly string[]): Promise<string | null> {
  return gitOrThrow(cwd, ...args).catch(() => null);
}

/** The full hash of a revision, as seen from a folder. */
export async function commitOf(cwd: string, revision = 'HEAD'): Promise<string | null> {
  return (
    (await git(cwd, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`))?.trim() ?? null
  );
}

export async function checkoutOf(cwd: string): Promise<Checkout> {
  const commit = await commitOf(cwd);
  if (commit === null) return { commit, dirty: false };
  const ours = ['**/results/**', '**/reports/**', '**/*.jsonl'].map((pattern) => `:(top,glob,exclude)${pattern}`);
  const changes = await git(cwd, 'status', '--porcelain', '--untracked-files=no', '--', ':/', ...ours);
  return { commit, dirty: Boolean(changes) };
}

export async function isShallow(cwd: string): Promise<boolean> {
  return (await git(cwd, 'rev-parse', '--is-shallow-repository'))?.trim() === 'true';
}
