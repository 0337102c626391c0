/** What git prints, or null if it fails or is not installed. */
export async function git(cwd: string, ...args: readonly string[]): Promise<string | null> {
  const { execa } = await import('execa');
  const { failed, stdout } = await execa('git', args, {
    cwd,
    reject: false,
    stripFinalNewline: false,
    maxBuffer: 2 ** 29,
  });
  return failed ? null : stdout;
}

/** The full hash of a revision, as seen from a folder. */
export async function commitOf(cwd: string, revision = 'HEAD'): Promise<string | null> {
  return (
    (await git(cwd, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`))?.trim() ?? null
  );
}

export interface Checkout {
  readonly commit: string | null;
  /** Tracked files have changed since the commit, other than those that this tool writes. */
  readonly dirty: boolean;
}

export async function checkoutOf(cwd: string): Promise<Checkout> {
  const commit = await commitOf(cwd);
  if (commit === null) return { commit, dirty: false };
  const ours = ['**/results/**', '**/reports/**', '**/*.jsonl'].map((pattern) => `:(top,glob,exclude)${pattern}`);
  const changes = await git(
    cwd,
    '--no-optional-locks',
    'status',
    '--porcelain',
    '--untracked-files=no',
    '--',
    ':/',
    ...ours,
  );
  return { commit, dirty: Boolean(changes) };
}

export async function isShallow(cwd: string): Promise<boolean> {
  return (await git(cwd, 'rev-parse', '--is-shallow-repository'))?.trim() === 'true';
}
