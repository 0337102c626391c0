import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, out, repeatable } from '../cli/flags.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { resultsTable } from '../report/results-table.js';
import { toTerminal } from '../report/text-table.js';
import { resultsFolder } from '../results/folders.js';
import { importResults } from '../results/import.js';
import { TENTH_FIELDS } from '../results/metrics.js';
import { writeResults } from '../results/store.js';

export default class Import extends BaseCommand {
  static override summary = 'Turn hardware files into results, one repeat for each file';
  static override examples = [
    'sddf-bench import monday.csv tuesday.csv --name board',
    'sddf-bench import A=a.csv B=b.csv serial.log --name two-clients --cores 2',
  ];
  static override strict = false;
  static override args = {
    file: Args.string({
      description: "ipbench's sweeps, each as FILE or CLIENT=FILE, and serial logs",
      required: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    name: Flags.string({ summary: "The experiment's name", helpValue: 'NAME', required: true }),
    cores: Flags.integer({
      summary: 'How many cores the cycle counts cover (default: as in the log, or 1)',
      helpValue: 'N',
      min: 1,
      max: 1024,
    }),
    'clock-mhz': decimal({
      summary: "The board's clock, for cycles per packet (default: as in the log's boot banner)",
      helpValue: 'MHZ',
    }),
    tenth: Flags.option({ summary: 'What the tenth field of a row without a header is', options: TENTH_FIELDS })(),
    'ignore-column': repeatable({ summary: 'A column that tells rows apart, but is no setting', helpValue: 'NAME' }),
    ...out,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Import);
    if (flags.name.trim() === '') throw new InputError('--name is empty. Give the experiment a name.');
    if (flags['clock-mhz'] === 0) throw new InputError("--clock-mhz 0: give the board's clock, such as 1200.");
    const results = await importResults(
      {
        name: flags.name,
        files: argv.map(String),
        cores: flags.cores,
        clockMhz: flags['clock-mhz'],
        tenth: flags.tenth,
        ignoreColumns: flags['ignore-column'],
      },
      notify,
    );
    const folder = resultsFolder(flags.out, flags.name);
    ensureWritable(folder);
    await writeResults(folder, results);
    const { rows } = results.tables.results;
    return {
      json: { name: flags.name, results: folder, rows },
      text: `${toTerminal(resultsTable(results.tables.results, 60))}\n\nResults: ${folder}`,
    };
  }
}
