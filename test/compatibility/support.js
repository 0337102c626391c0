// released/ was written by the first release, commit a37e01c, and each released-COMMIT/ by a later one.
// Their files are never to be edited.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support.js';

/** A copy of what a release wrote. */
export function released(name = 'released') {
  const folder = folderWith();
  cpSync(join(import.meta.dirname, name), folder, { recursive: true });
  return folder;
}
