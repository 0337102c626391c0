/** What git prints, or null if it fails or is not installed. */
export async function git(cwd: string, ...args: readonly string[]): Promise<string | null> {
  const { execFile } = await import('node:child_process');
  return new Promise((resolve) => {
    execFile('git', args, { cwd, maxBuffer: 2 ** 30 }, (error, stdout) => {
      resolve(error === null ? stdout : null);
    });
  });
}

/** The full hash of a revision, as seen from a folder. */
export async function commitOf(cwd: string, revision = 'HEAD'): Promise<string | null> {
  return (
    (await git(cwd, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`))?.trim() ?? null
  );
}
