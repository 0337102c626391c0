import { type Answer, BaseCommand } from '../cli/command.js';
import { json } from '../cli/flags.js';

export default class List extends BaseCommand {
  static override summary = 'Show the bundled experiments and platforms';
  static override examples = ['sddf-bench list'];
  static override flags = { ...json };

  protected async answer(): Promise<Answer> {
    await this.parse(List);
    return (await import('../cli/actions/list.js')).list();
  }
}
