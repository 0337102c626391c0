// Where results go under --out.
import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Notify } from '../io/errors.js';
import { type Files, isFolder, makeFolder } from '../io/files.js';
import { fileName } from '../io/text.js';
import { COUNT_FILES } from './count-files.js';
import { type Manifest, type Results, writeResults } from './store.js';

export function resultsFolder(out: string, name: string): string {
  return join(out, 'results', fileName(name));
}

/** Writes simulated results, or counts. A measurement that is in their way is moved aside. */
export async function storeSimulation(
  out: string,
  results: Results,
  specFile: string,
  notify: Notify,
  others?: Files,
): Promise<void> {
  const folder = resultsFolder(out, results.name);
  if (holdsMeasurement(folder)) setAside(folder, notify);
  else if (results.readings === undefined && existsSync(join(folder, COUNT_FILES.windows)))
    notify(`warning: this replaces the instruction counts in ${folder}. Count again, or use another --out.`);
  await writeResults(folder, results, specFile, others);
}

/** Moves a results folder to `board-runs/`, under a name that no earlier one has. What stays behind is named in `keep`. */
export function setAside(folder: string, notify: Notify, keep: readonly string[] = []): void {
  const first = join(dirname(dirname(folder)), 'board-runs', basename(folder));
  let aside = first;
  for (let n = 2; existsSync(aside); n++) aside = `${first}-${n}`;
  makeFolder(aside);
  for (const name of readdirSync(folder)) if (!keep.includes(name)) renameSync(join(folder, name), join(aside, name));
  notify(`${folder} held a board run, which is now in ${aside}.`);
}

/** A board run, or an import. */
export function holdsMeasurement(folder: string): boolean {
  if (isFolder(join(folder, 'raw'))) return true;
  try {
    return (JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8')) as Partial<Manifest>).source === 'measured';
  } catch {
    return false;
  }
}
