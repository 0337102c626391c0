import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, out } from '../cli/flags.js';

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
    ...out,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Import);
    return (await import('../cli/actions/import.js')).importFiles(argv, flags);
  }
}
