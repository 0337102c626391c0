import { Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { hardware, json, optionalSpecArgs, repeatable, running, set } from '../cli/flags.js';

export default class Calibrate extends BaseCommand {
  static override summary = "Fit a platform's costs to hardware measurements";
  static override examples = [
    'sddf-bench calibrate board.yaml --measured runs --fit client_rx_cycles,wakeup_cycles --out my-board.yaml',
  ];
  static override strict = false;
  static override args = optionalSpecArgs;
  static override flags = {
    ...hardware,
    fit: repeatable({
      summary: 'Costs to fit, with commas between (default: those that the platform fitted or guessed)',
      helpValue: 'NAMES',
    }),
    'hold-out': repeatable({ summary: 'A sweep to leave out, by the name that "fidelity" shows', helpValue: 'SWEEP' }),
    samples: Flags.integer({
      summary: 'Samples for each point while fitting',
      helpValue: 'N',
      default: 10_000,
      min: 100,
    }),
    rounds: Flags.integer({ summary: 'The most rounds of the optimiser', helpValue: 'N', default: 10, min: 1 }),
    out: Flags.string({
      summary: 'The platform file to write, or a folder for platform.yaml',
      helpValue: 'FILE',
      default: 'platform.yaml',
    }),
    ...set,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Calibrate);
    return (await import('../cli/actions/calibrate.js')).calibrate(argv, flags);
  }
}
