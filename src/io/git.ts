import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** What git prints, or null if it fails or is not installed. */
export async function git(cwd: string, ...args: readonly string[]): Promise<string | null> {
  const { execFile } = await import('node:child_process');
  return new Promise((done) => {
    execFile('git', args, { cwd, maxBuffer: 2 ** 30 }, (error, stdout) => {
      done(error === null ? stdout : null);
    });
  });
}

/** The full hash of a revision, as seen from a folder. */
export async function commitOf(cwd: string, revision = 'HEAD'): Promise<string | null> {
  return (
    (await git(cwd, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`))?.trim() ?? null
  );
}

/** The commit that is checked out. Starting git is a tenth of a short run, so an ordinary clone's files are read instead. */
export async function headOf(cwd: string): Promise<string | null> {
  if (process.env.GIT_DIR !== undefined) return commitOf(cwd);
  let root = resolve(cwd);
  while (!existsSync(join(root, '.git'))) {
    if (root === dirname(root)) return null;
    root = dirname(root);
  }
  try {
    const read = (name: string): string => readFileSync(join(root, '.git', name), 'utf8').trim();
    const commit = read('HEAD').replace(/^ref: (.*)/, (_, branch: string) => read(branch));
    if (/^[\da-f]{40,64}$/.test(commit)) return commit;
  } catch {
    // A worktree, a submodule or a packed branch.
  }
  return commitOf(cwd);
}
