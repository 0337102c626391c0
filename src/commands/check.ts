import { type Answer, BaseCommand } from '../cli/command.js';
import { json, lab, forSpecs, specArgs } from '../cli/flags.js';
import { loadSpecs } from '../cli/specs.js';
import { plural } from '../io/text.js';
import { planJson, planText } from '../report/plan.js';
import { paragraphs } from '../report/text-table.js';

export default class Check extends BaseCommand {
  static override summary = 'Validate specs and count their points, without running them';
  static override examples = ['sddf-bench check my.yaml', 'sddf-bench check my.yaml --lab lab.yaml'];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...forSpecs, ...lab, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Check);
    const specs = await loadSpecs(argv, flags, flags.lab === undefined ? 'simulate' : 'measure');
    const plans = flags.lab === undefined ? null : (await import('../cli/board.js')).planRun(specs, flags.lab).plans;
    const json = specs.map(({ name, file, cases, warnings }, i) => ({
      name,
      file,
      points: cases.length,
      warnings,
      ...(plans && planJson(plans[i])),
    }));
    const lines = json.flatMap(({ name, points }, i) => [
      paragraphs([`${name}: valid, ${plural(points, 'point')}`]),
      ...(plans === null ? [] : [planText(plans[i])]),
    ]);
    return { json: { specs: json }, text: lines.join('\n') };
  }
}
