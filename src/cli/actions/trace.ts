import { join } from 'node:path';
import { InputError } from '../../io/errors.js';
import { ensureWritable, writeAtomically } from '../../io/files.js';
import { suggest } from '../../io/suggest.js';
import { fileName } from '../../io/text.js';
import { timelineChart } from '../../report/charts/timeline.js';
import { toChromeTrace } from '../../report/chrome-trace.js';
import { describeCase } from '../../run/experiment.js';
import { record } from '../../sim/record.js';
import type { Answer } from '../command.js';
import { writeChartPage } from '../reports.js';
import { loadOneSpec } from '../specs.js';
import { notify } from '../terminal.js';

interface Flags {
  readonly variant?: string;
  readonly 'window-ms': number;
  readonly 'skip-ms': number;
  readonly out: string;
  readonly set?: string[];
  readonly 'no-charts': boolean;
}

export async function trace(arg: string, flags: Flags): Promise<Answer> {
  const { variant, 'window-ms': windowMs, 'skip-ms': skipMs } = flags;
  if (windowMs < 0.01 || windowMs > 1000) throw new InputError(`--window-ms ${windowMs}: use 0.01 to 1000.`);
  if (skipMs > 100_000) throw new InputError(`--skip-ms ${skipMs}: use at most 100000.`);
  const spec = loadOneSpec(arg, flags.set);
  const cases = spec.cases.filter((each) => each.repeat === 1 && each.variant === (variant ?? each.variant));
  if (cases.length === 0)
    throw new InputError(
      `--variant ${variant}: there is no such variant. ${suggest(variant ?? '', [...new Set(spec.cases.map((each) => each.variant))])}`,
    );
  const point = describeCase(spec, cases[0]);
  if (cases.length > 1)
    notify(`Tracing the first of ${cases.length} points (${point}). Choose another with --variant and --set.`);

  const folder = join(flags.out, 'reports', fileName(`${spec.name}-trace`));
  ensureWritable(folder);
  const recording = record(cases[0].point, 1000 * windowMs, 1000 * skipMs);
  const [file, title] = [join(folder, 'trace.json'), `${spec.name}: ${point}`];
  writeAtomically(file, toChromeTrace(recording, title));
  const page = await writeChartPage(flags['no-charts'] ? null : folder, title, () => timelineChart(recording, title));
  const picture = page === null ? null : join(folder, 'trace.png');
  return {
    json: { point, trace: file, picture },
    text: `Trace:   ${file} (open it in Perfetto)${picture === null ? '' : `\nPicture: ${picture}`}`,
  };
}
