import { Args } from '@oclif/core';
import { judgeResults } from '../analysis/compare/compare.js';
import type { Finding } from '../analysis/compare/findings.js';
import { loadSides } from '../analysis/compare/sides.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, judging } from '../cli/flags.js';
import { compareOptions, deliver, withErrorSummary } from '../cli/verdict.js';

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
  static override flags = { ...judging, ...json };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Compare);
    return withErrorSummary(flags, async () => {
      const options = compareOptions(flags);
      const warnings: string[] = [];
      const { before, after } = await loadSides(args.base, args.current, (text) => warnings.push(text));
      const judgement = judgeResults(before, after, options);
      const caveats = warnings.map((text): Finding => ({ experiment: '', kind: 'caveat', text }));
      return deliver({ ...judgement, findings: [...caveats, ...judgement.findings], ...args }, flags, 'compare', {
        warnings,
      });
    });
  }
}
