import { InputError } from '../../io/errors.js';
import { commitOf, git, isShallow } from '../../io/git.js';
import type { Stamp } from './log.js';

/** Places a revision in time. What git does not know is taken as a label, made now. */
export async function stampOf(revision: string | undefined): Promise<Stamp> {
  const commit = await commitOf('.', revision);
  if (commit !== null) {
    const [time, depth] = await Promise.all([
      git('.', 'show', '--no-patch', '--no-show-signature', '--format=%cI', commit),
      git('.', 'rev-list', '--count', commit),
    ]);
    return {
      commit,
      time: new Date(time?.trim() ?? Date.now()).toISOString(),
      depth: (await isShallow('.')) ? 0 : Number(depth),
    };
  }
  if (revision === undefined || revision.trim() === '')
    throw new InputError('there is no git commit to record these results under. Name one with --commit.');
  return { commit: revision, time: new Date().toISOString(), depth: 0 };
}
