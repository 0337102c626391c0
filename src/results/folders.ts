// Where results go under --out.
import { existsSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Notify } from '../io/errors.js';
import { type Files, isFolder, makeFolder } from '../io/files.js';
import { fileName } from '../io/text.js';
import { WINDOWS_FILE } from './counts/windows.js';
import { type Results, writeResults } from './store.js';

export function resultsFolder(out: string, name: string): string {
  return join(out, 'results', fileName(name));
}

/** Writes simulated results. A board run that is in their way is moved aside, as it takes far longer to repeat. */
export async function storeSimulation(
  out: string,
  results: Results,
  specFile: string,
  notify: Notify,
  logs?: Files,
): Promise<void> {
  const [folder, aside] = [resultsFolder(out, results.name), join(out, 'board-runs', fileName(results.name))];
  if (isFolder(join(folder, 'raw'))) {
    makeFolder(dirname(aside));
    rmSync(aside, { recursive: true, force: true });
    renameSync(folder, aside);
    notify(`${folder} held a board run, which is now in ${aside}.`);
  } else if (results.readings === undefined && existsSync(join(folder, WINDOWS_FILE)))
    notify(`warning: this replaces the instruction counts in ${folder}. Count again, or use another --out.`);
  await writeResults(folder, results, specFile, logs);
}
