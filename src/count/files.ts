import type { Files } from '../io/files.js';
import { COUNT_FILES, formatCode, formatReadings, profileTable } from '../results/count-files.js';
import { toCsv } from '../results/csv.js';
import type { Results } from '../results/store.js';
import { countsOf } from './counts.js';
import { instructionsTable } from './fit.js';
import { foldedStacks, picturedOf } from './profile.js';

/** What a count adds to a results folder. */
export function countFiles(results: Results): Files {
  const { readings, profile } = results;
  const counts = countsOf(results);
  const files = new Map<string, string>();
  if (readings === undefined || counts === undefined) return files;
  files.set(COUNT_FILES.windows, formatReadings(readings));
  files.set(COUNT_FILES.instructions, toCsv(instructionsTable(counts)));
  if (profile === undefined) return files;
  files.set(COUNT_FILES.functions, toCsv(profileTable(profile.functions, 'function', counts.windows)));
  files.set(COUNT_FILES.operations, toCsv(profileTable(profile.operations, 'operation', counts.windows)));
  if (profile.code) files.set(COUNT_FILES.code, formatCode(profile.code));
  return files.set(COUNT_FILES.folded, foldedStacks(profile, picturedOf(counts.windows)));
}
