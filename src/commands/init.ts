import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json } from '../cli/flags.js';

export default class Init extends BaseCommand {
  static override summary = 'Write a commented spec to start from';
  static override examples = ['sddf-bench init mine.yaml'];
  static override args = {
    file: Args.string({ description: 'The file to write', default: 'experiment.yaml', ignoreStdin: true }),
  };
  static override flags = { force: Flags.boolean({ summary: 'Replace the file if it exists' }), ...json };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Init);
    return (await import('../cli/actions/init.js')).init(args, flags);
  }
}
