import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, reasonOf } from './errors.js';

export type Files = ReadonlyMap<string, string | Uint8Array>;

/** Output could not be written. What was there before is whole. */
export class OutputError extends Error {
  override name = 'OutputError';

  constructor(path: string, cause: unknown) {
    super(
      `${path}: cannot write: ${reasonOf(cause)}. Earlier files are untouched; mend that and run the command again.`,
    );
  }
}

const STAGED = /^\..*\.staged$/;
/** The lock is held only while files are renamed, so one this old was left by a killed process. */
const STALE_LOCK_MS = 3000;
const LOCK_RETRIES = { retries: 600, minTimeout: 20, maxTimeout: 100 };
const STALE_STAGED_MS = 10 * 60 * 1000;

/** Fails now, as bad input, where output could not be written later. */
export function ensureWritable(folder: string, remedy = 'Choose another with --out.'): void {
  try {
    makeFolder(folder);
    const probe = stagedName(join(folder, 'probe'));
    try {
      writeFileSync(probe, 'probe');
    } finally {
      rmSync(probe, { force: true });
    }
  } catch (error) {
    throw new InputError(`${folder}: cannot write to this folder: ${reasonOf(error)}. ${remedy}`);
  }
}

/** Replaces a file in one step, so that nobody ever sees part of it. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const staged = stagedName(file);
  try {
    makeFolder(dirname(file));
    writeFileSync(staged, content);
    renameSync(staged, file);
  } catch (error) {
    removeQuietly(staged);
    throw new OutputError(file, error);
  }
}

/**
 * Replaces a set of files together. All are written under other names first, and then renamed under a
 * lock, so that neither a full disk nor a second run leaves a mixture. Files that `outdated` picks go.
 */
export async function publish(
  folder: string,
  files: Files,
  outdated: (names: string[]) => string[] = () => [],
): Promise<void> {
  const staged = new Map([...files.keys()].map((name) => [name, stagedName(join(folder, name))]));
  const { lock } = await import('proper-lockfile');
  try {
    makeFolder(folder);
    for (const [name, path] of staged) writeFileSync(path, files.get(name) ?? '');
    const unlock = await lock(folder, {
      lockfilePath: join(folder, '.lock'),
      stale: STALE_LOCK_MS,
      retries: LOCK_RETRIES,
    });
    try {
      for (const [name, path] of staged) renameSync(path, join(folder, name));
      const present = readdirSync(folder);
      const abandoned = present.filter((name) => STAGED.test(name) && ageMs(join(folder, name)) > STALE_STAGED_MS);
      for (const name of [...abandoned, ...outdated(present)]) if (!files.has(name)) removeQuietly(join(folder, name));
    } finally {
      await unlock();
    }
  } catch (error) {
    for (const path of staged.values()) removeQuietly(path);
    throw new OutputError(folder, error);
  }
}

/** Node's recursive mkdir never returns where a file system answers ENOENT for a new name, as /proc does. */
export function makeFolder(folder: string): void {
  if (isFolder(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!isFolder(folder)) throw error;
  }
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The paths of the files below a folder, to a given depth, less hidden ones, in order. */
export function filesBelow(folder: string, depth: number): string[] {
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .sort()
    .map((name) => join(folder, name))
    .flatMap((path) => {
      if (!isFolder(path)) return [path];
      return depth > 0 ? filesBelow(path, depth - 1) : [];
    });
}

function ageMs(path: string): number {
  return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
}

function stagedName(file: string): string {
  return join(dirname(file), `.${basename(file).slice(0, 80)}.${randomUUID()}.staged`);
}

function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // It is only clutter, and the error that led here matters more.
  }
}
