import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, threshold } from '../cli/flags.js';

export default class Compare extends BaseCommand {
  static override summary = 'Fail where results have got worse than a base';
  static override examples = [
    'sddf-bench compare before/results after/results',
    'sddf-bench compare origin/main results --threshold cpu=5 --junit junit.xml',
  ];
  static override args = {
    base: Args.string({
      description: 'A results folder, a tree of them, or a git revision (REV or REV:PATH)',
      required: true,
      ignoreStdin: true,
    }),
    current: Args.string({ description: 'A results folder, or a tree of them', required: true, ignoreStdin: true }),
  };
  static override flags = {
    ...threshold,
    markdown: Flags.string({ summary: 'Write Markdown that fits a pull-request comment', helpValue: 'FILE' }),
    junit: Flags.string({ summary: 'Write JUnit XML', helpValue: 'FILE' }),
    out: Flags.string({ summary: 'Write a chart of before and after under this folder', helpValue: 'DIR' }),
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Compare);
    return (await import('../cli/actions/compare.js')).compare(args, flags);
  }
}
