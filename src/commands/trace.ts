import { Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, noCharts, out, set, specArg } from '../cli/flags.js';

export default class Trace extends BaseCommand {
  static override summary = 'Write a window of one point as a trace for Perfetto, and as a picture';
  static override examples = ['sddf-bench trace multicore --variant smp-two-cores --set traffic.load_mbps=600'];
  static override args = specArg;
  static override flags = {
    variant: Flags.string({ summary: 'The variant to trace (default: the first)', helpValue: 'NAME' }),
    'window-ms': decimal({ summary: 'How long a window, up to 1000', helpValue: 'MS', default: 10 }),
    'skip-ms': decimal({ summary: 'How long after the warm-up it starts, up to 100000', helpValue: 'MS', default: 0 }),
    ...out,
    ...set,
    ...noCharts,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Trace);
    return (await import('../cli/actions/trace.js')).trace(args.spec, flags);
  }
}
