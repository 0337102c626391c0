import { type Answer, BaseCommand } from '../cli/command.js';
import { json, set, specArgs } from '../cli/flags.js';
import { loadSpecs } from '../cli/specs.js';
import { plural, printable } from '../io/text.js';

export default class Check extends BaseCommand {
  static override summary = 'Validate specs and count their points, without running them';
  static override examples = ['sddf-bench check my.yaml'];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...set, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Check);
    const specs = loadSpecs(argv, flags.set).map(({ name, file, cases, warnings }) => ({
      name,
      file,
      points: cases.length,
      warnings,
    }));
    return {
      json: { specs },
      text: specs.map(({ name, points }) => `${printable(name)}: valid, ${plural(points, 'point')}`).join('\n'),
    };
  }
}
