import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError, messageOf, type Notify } from '../io/errors.js';
import { makeFolder } from '../io/files.js';
import { type Environment, Job } from '../io/job.js';
import { loadPlugins, type Plugin } from '../spec/plugin.js';
import type { Change, Checkouts } from './checkouts.js';

/** One version of the repository, built. */
export interface Side {
  /** `the base`, or `the change`. */
  readonly name: string;
  /** Where a path that the user gave lies in it. */
  readonly pathOf: (given: string) => string;
  /** A message about its files, with their paths as the user knows them. */
  readonly tidy: (message: string) => string;
}

export interface SideOptions {
  readonly build?: string;
  readonly notify: Notify;
  readonly signal: AbortSignal;
}

/** Refuses a path that neither side could have its own version of. */
export function checkInside({ root }: Change, given: string): void {
  if (!isInside(root, given))
    throw new InputError(
      `${given}: this is outside the repository, so the base has no version of it. Give a path in ${root}.`,
    );
}

/** The base and the change. With nothing to build, the change is read where it lies. */
export async function prepareSides(
  { root, mergeBase }: Change,
  checkouts: Checkouts,
  options: SideOptions,
): Promise<[Side, Side]> {
  const { build, signal } = options;
  const base = await checkouts.add(root, mergeBase, join(checkouts.folder, 'before', basename(root)));
  signal.throwIfAborted();
  const change =
    build === undefined ? root : await checkouts.add(root, null, join(checkouts.folder, 'change', basename(root)));
  const sides = [
    sideAt(`the base (${mergeBase.slice(0, 8)})`, base, root),
    sideAt('the change', change, root),
  ] as const;
  if (build !== undefined) for (const side of sides) await buildSide(side, build, options);
  return [...sides];
}

/** Each side runs its own version of a plug-in that is in the repository, so that a change to a policy is judged. */
export async function pluginsOf(
  sides: readonly Side[],
  { root }: Change,
  files: readonly string[],
): Promise<Plugin[][]> {
  const [base, change] = sides.map(({ pathOf }) =>
    files.map((file) => (isInside(root, file) && existsSync(pathOf(file)) ? pathOf(file) : null)),
  );
  const own = await loadPlugins(change.map((path, i) => path ?? files[i]));
  // One that git does not track is the same for both. Where the base's is broken, its specs are not judged.
  return [await loadPlugins(base.map((path, i) => path ?? own[i].file)).catch(() => []), own];
}

function isInside(root: string, given: string): boolean {
  const path = relative(root, inRepository(given));
  return path.split(sep)[0] !== '..' && !isAbsolute(path);
}

function inRepository(given: string): string {
  const folder = dirname(resolve(given));
  return isAbsolute(given) && existsSync(folder) ? join(realpathSync(folder), basename(given)) : resolve(given);
}

function sideAt(name: string, folder: string, root: string): Side {
  const pathOf = (given: string): string => join(folder, relative(root, inRepository(given)));
  return { name, pathOf, tidy: (message) => message.replaceAll(pathOf('.') + sep, '').replaceAll(folder + sep, '') };
}

async function buildSide({ name, pathOf }: Side, command: string, { notify, signal }: SideOptions): Promise<void> {
  signal.throwIfAborted();
  notify(`Building ${name}.`);
  makeFolder(pathOf('.'));
  const job = new Job(command, pathOf('.'), { ...(process.env as Environment), PWD: pathOf('.') }, () => undefined);
  job.closeInput();
  try {
    await job.succeed(`the build of ${name}`, signal);
  } catch (error) {
    throw new InputError(messageOf(error));
  } finally {
    await job.stop();
  }
}
