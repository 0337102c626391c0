import { type Answer, BaseCommand } from '../cli/command.js';
import { json, measured, noCharts, out, running, set, specArgs } from '../cli/flags.js';

export default class Run extends BaseCommand {
  static override summary = 'Simulate specs, and write results, charts and a report';
  static override examples = [
    'sddf-bench run multicore',
    'sddf-bench run experiments --out chapter7',
    "sddf-bench run my.yaml --set traffic.samples=20000 --set 'system.driver.budget_us=[50, 100]'",
  ];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...out, ...set, ...measured, ...noCharts, ...running, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Run);
    return (await import('../cli/actions/run.js')).run(argv, flags);
  }
}
