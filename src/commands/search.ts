import { Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, noCharts, out, running, set, specArg } from '../cli/flags.js';

export default class Search extends BaseCommand {
  static override summary = 'Find the highest load within limits, or the best configuration of a sweep';
  static override examples = [
    'sddf-bench search single-client --max-loss-pct 0.1 --max-rtt-us 1000',
    'sddf-bench search protect-a',
  ];
  static override args = specArg;
  static override flags = {
    'max-loss-pct': decimal({ summary: 'Find the highest load with at most this loss (default: 0)', helpValue: 'PCT' }),
    'max-rtt-us': decimal({ summary: 'Find the highest load with at most this p99 RTT', helpValue: 'US' }),
    top: Flags.integer({
      summary: 'How many of the best configurations to confirm and print',
      helpValue: 'N',
      default: 3,
      min: 1,
    }),
    ...out,
    ...set,
    ...noCharts,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Search);
    return (await import('../cli/actions/search.js')).search(args.spec, flags);
  }
}
