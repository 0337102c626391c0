import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, measured } from '../cli/flags.js';

export default class Plot extends BaseCommand {
  static override summary = 'Rebuild charts and reports from stored results';
  static override examples = ['sddf-bench plot results/multicore'];
  static override args = {
    dir: Args.string({ description: 'A results folder, or a tree of them', required: true, ignoreStdin: true }),
  };
  static override flags = {
    out: Flags.string({
      summary: 'Folder to write reports/ under (default: the one that holds results/)',
      helpValue: 'DIR',
    }),
    ...measured,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Plot);
    return (await import('../cli/actions/plot.js')).plot(args, flags);
  }
}
