import { type Answer, BaseCommand } from '../cli/command.js';
import { json, set, specArgs } from '../cli/flags.js';

export default class Check extends BaseCommand {
  static override summary = 'Validate specs and count their points, without running them';
  static override examples = ['sddf-bench check my.yaml'];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...set, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Check);
    return (await import('../cli/actions/check.js')).check(argv, flags);
  }
}
