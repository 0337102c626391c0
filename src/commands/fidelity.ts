import { type Answer, BaseCommand } from '../cli/command.js';
import { hardware, json, noCharts, optionalSpecArgs, out, running, set } from '../cli/flags.js';

export default class Fidelity extends BaseCommand {
  static override summary = "Report the model's error against hardware measurements";
  static override examples = [
    'sddf-bench fidelity --measured thesis/imgs/benchmarks',
    'sddf-bench fidelity board.yaml --measured runs --platform my-board.yaml',
  ];
  static override strict = false;
  static override args = optionalSpecArgs;
  static override flags = { ...hardware, ...out, ...set, ...noCharts, ...running, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Fidelity);
    return (await import('../cli/actions/fidelity.js')).fidelity(argv, flags);
  }
}
