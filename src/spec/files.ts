// Where the files lie that a spec names.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Origin } from '../io/errors.js';

/** Every file that a spec names is looked for through one of these. The gate's leads to one side's own version of it. */
export type FindFile = (path: string) => string;

export const asGiven: FindFile = (path) => path;

/** A path as written at `origin`: relative to that file or, for a flag, to the working folder. */
export function relativeTo(origin: Origin, path: string): string {
  const native = existsSync(path) ? path : path.replaceAll('\\', '/');
  return isAbsolute(native) || origin.line === undefined ? native : join(dirname(origin.file), native);
}
