import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, threshold } from '../cli/flags.js';

export default class History extends BaseCommand {
  static override summary = 'Record results under their commit, and show trends, steps and drift';
  static override examples = ['sddf-bench history record results', 'sddf-bench history show --check'];
  static override args = {
    action: Args.string({ description: 'What to do', options: ['record', 'show'], default: 'show', ignoreStdin: true }),
    dir: Args.string({ description: 'The results to record', default: 'results', ignoreStdin: true }),
  };
  static override flags = {
    file: Flags.string({ summary: 'The history', helpValue: 'FILE', default: 'history.jsonl' }),
    commit: Flags.string({
      summary: 'record: the revision or label (default: the commit that the results came from)',
      helpValue: 'REV',
    }),
    check: Flags.boolean({
      summary: 'show: exit 1 where a metric has stepped or drifted for the worse and stayed there',
    }),
    out: Flags.string({ summary: 'show: write a chart under this folder', helpValue: 'DIR' }),
    ...threshold,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(History);
    return (await import('../cli/actions/history.js')).history(args, flags);
  }
}
