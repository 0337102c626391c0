import { join } from 'node:path';
import { InputError } from '../../io/errors.js';
import { ensureWritable } from '../../io/files.js';
import { fileName } from '../../io/text.js';
import { resultsTable } from '../../report/results-table.js';
import { toTerminal } from '../../report/text-table.js';
import { importResults } from '../../results/import.js';
import { writeResults } from '../../results/store.js';
import type { Answer } from '../command.js';
import { notify } from '../terminal.js';

export async function importFiles(
  args: readonly unknown[],
  flags: { name: string; out: string; cores?: number; 'clock-mhz'?: number },
): Promise<Answer> {
  if (flags.name.trim() === '') throw new InputError('--name is empty. Give the experiment a name.');
  if (flags['clock-mhz'] === 0) throw new InputError("--clock-mhz 0: give the board's clock, such as 1200.");
  const results = await importResults(
    { name: flags.name, files: args.map(String), cores: flags.cores, clockMhz: flags['clock-mhz'] },
    notify,
  );
  const folder = join(flags.out, 'results', fileName(flags.name));
  ensureWritable(folder);
  await writeResults(folder, results);
  const { rows } = results.tables.results;
  return {
    json: { name: flags.name, results: folder, rows },
    text: `${toTerminal(resultsTable(results.tables.results, 60))}\n\nResults: ${folder}`,
  };
}
