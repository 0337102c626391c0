import { Flags } from '@oclif/core';
import { explain as explainCases } from '../analysis/explain/explain.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, running, forSpecs, specArg } from '../cli/flags.js';
import { withRunner } from '../cli/runner.js';
import { loadOneSpec, selectCases } from '../cli/specs.js';
import { explanationText } from '../report/explanation.js';

export default class Explain extends BaseCommand {
  static override summary = 'Say what limits each point, where its time goes, and what to try';
  static override examples = [
    'sddf-bench explain overload --set traffic.load_mbps=500',
    'sddf-bench explain overload --variant equal --client A',
  ];
  static override args = specArg;
  static override flags = {
    variant: Flags.string({ summary: 'Explain only this variant', helpValue: 'NAME' }),
    client: Flags.string({ summary: 'Explain only this client, and look for what helps it', helpValue: 'NAME' }),
    ...forSpecs,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Explain);
    const spec = await loadOneSpec(args.spec, flags);
    const cases = selectCases(spec, flags);
    const points = await withRunner(flags, '.', (runner) => explainCases(spec, cases, runner, flags.client));
    return { json: { points }, text: points.map(explanationText).join('\n\n') };
  }
}
