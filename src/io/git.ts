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
