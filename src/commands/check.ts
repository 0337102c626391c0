import { countCandidates, suggestMaxPoints } from '../analysis/search/plan.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, lab, forSpecs, specArgs } from '../cli/flags.js';
import { loadSpecs } from '../cli/specs.js';
import { notify } from '../cli/terminal.js';
import { mapAll } from '../io/errors.js';
import { plural } from '../io/text.js';
import { planJson, planText } from '../report/plan.js';
import { paragraphs } from '../report/text-table.js';
import { sum } from '../results/table.js';
import { countCombinations } from '../spec/grid.js';

export default class Check extends BaseCommand {
  static override summary = 'Validate specs and count their points, without running them';
  static override examples = ['sddf-bench check my.yaml', 'sddf-bench check my.yaml --lab lab.yaml'];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...forSpecs, ...lab, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Check);
    const specs = await loadSpecs(argv, flags, flags.lab === undefined ? 'check' : 'measure');
    const plans = flags.lab === undefined ? null : (await import('../cli/board.js')).planRun(specs, flags.lab).plans;
    const json = mapAll(specs, (spec) => {
      const candidates = countCandidates(spec);
      const hint = suggestMaxPoints(spec, candidates);
      if (hint !== null) notify(hint);
      const points = spec.sampled
        ? sum(spec.variants.map((variant) => countCombinations(spec, variant)))
        : spec.cases.length;
      const { name, file, warnings } = spec;
      return {
        name,
        file,
        points,
        ...(candidates !== null && { candidates }),
        warnings,
        ...(plans && planJson(plans[specs.indexOf(spec)])),
      };
    });
    const lines = json.flatMap(({ name, points, candidates }, i) => [
      paragraphs([
        `${name}: valid, ${plural(points, 'point')}` +
          (candidates === undefined ? '' : `; its search has ${plural(candidates, 'candidate')}`),
      ]),
      ...(plans === null ? [] : [planText(plans[i])]),
    ]);
    return { json: { specs: json }, text: lines.join('\n') };
  }
}
