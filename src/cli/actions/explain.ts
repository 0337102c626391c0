import { explain as explainSpec } from '../../analysis/explain/explain.js';
import { explanationText } from '../../report/explanation.js';
import type { Answer } from '../command.js';
import type { RunningFlags } from '../flags.js';
import { withRunner } from '../runner.js';
import { loadOneSpec } from '../specs.js';

export async function explain(arg: string, flags: RunningFlags & { set?: string[] }): Promise<Answer> {
  const spec = loadOneSpec(arg, flags.set);
  const points = await withRunner(flags, '.', (runner) => explainSpec(spec, runner));
  return { json: { points }, text: points.map(explanationText).join('\n\n') };
}
