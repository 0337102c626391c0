import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../io/errors.js';
import { loadPlugins, type Plugin } from '../spec/plugin.js';
import type { Sides } from './sides.js';

export interface SidePlugins {
  readonly base: readonly Plugin[];
  readonly change: readonly Plugin[];
  /** Why the base may lack a policy, in a sentence each. */
  readonly doubts: readonly string[];
}

/** Each side runs its own version of a plug-in, so that a change to a policy is judged. The base never gets the change's. */
export async function pluginsOf({ base, change, branch }: Sides, files: readonly string[]): Promise<SidePlugins> {
  const own = await loadPlugins(files.map(change.find)).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(change.tidy(error.message)) : error;
  });
  const earlier = files.filter((file) => existsSync(base.find(file)));
  const doubts = files
    .filter((file) => !earlier.includes(file))
    .map((file) => `the plug-in ${file} is new, or has another name in the base`);
  const reaching = own.filter(({ file }) => readFileSync(file, 'utf8').includes(`${branch.root}/`));
  for (const { file } of reaching)
    doubts.push(`${change.tidy(file)} names ${branch.root} by its absolute path, so both sides may have run your copy`);
  // Where the base's is broken, the specs that need it cannot be read, and are not judged.
  return { base: await loadPlugins(earlier.map(base.find)).catch(() => []), change: own, doubts };
}
