import { join } from 'node:path';
import { Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, noCharts, out, forSpecs, specArg } from '../cli/flags.js';
import { writeChartPage } from '../cli/reports.js';
import { loadOneSpec, selectCases } from '../cli/specs.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { suggest } from '../io/suggest.js';
import { fileName } from '../io/text.js';
import { timelineChart } from '../report/charts/timeline.js';
import { toChromeTrace } from '../report/chrome-trace.js';
import { describeCase } from '../run/experiment.js';
import { pluginOf, type Point } from '../sim/config.js';
import { record, type Recording } from '../sim/record.js';
import { runPlugin } from '../spec/plugin.js';

export default class Trace extends BaseCommand {
  static override summary = 'Write a window of one point as a trace for Perfetto, and as a picture';
  static override examples = ['sddf-bench trace multicore --variant smp-two-cores --set traffic.load_mbps=600'];
  static override args = specArg;
  static override flags = {
    variant: Flags.string({ summary: 'The variant to trace (default: the first)', helpValue: 'NAME' }),
    'window-ms': decimal({ summary: 'How long a window, up to 1000', helpValue: 'MS', default: 10 }),
    'skip-ms': decimal({ summary: 'How long after the warm-up it starts, up to 100000 (default: 0)', helpValue: 'MS' }),
    event: Flags.string({
      summary: 'Start a quarter of the window before this event',
      helpValue: 'NAME',
      exclusive: ['skip-ms'],
    }),
    ...out,
    ...forSpecs,
    ...noCharts,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Trace);
    const { variant, 'window-ms': windowMs, 'skip-ms': skipMs = 0 } = flags;
    if (windowMs < 0.01 || windowMs > 1000) throw new InputError(`--window-ms ${windowMs}: use 0.01 to 1000.`);
    if (skipMs > 100_000) throw new InputError(`--skip-ms ${skipMs}: use at most 100000.`);
    const spec = await loadOneSpec(args.spec, flags);
    const cases = selectCases(spec, { variant });
    const point = describeCase(spec, cases[0]);
    if (cases.length > 1)
      notify(`Tracing the first of ${cases.length} points (${point}). Choose another with --variant and --set.`);

    const folder = join(flags.out, 'reports', fileName(`${spec.name}-trace`));
    ensureWritable(folder);
    const windowUs = 1000 * windowMs;
    const skipUs =
      flags.event === undefined ? 1000 * skipMs : Math.max(0, timeOf(flags.event, cases[0].point) - windowUs / 4);
    const job = { kind: 'record', point: cases[0].point, windowUs, skipUs } as const;
    const plugin = pluginOf(job.point);
    const recording = plugin ? await runPlugin<Recording>(plugin, job) : record(job.point, job.windowUs, job.skipUs);
    const file = join(folder, 'trace.json');
    const title = `${spec.name}: ${point}`;
    writeAtomically(file, toChromeTrace(recording, title));
    const page = await writeChartPage(flags['no-charts'] ? null : folder, title, () => timelineChart(recording, title));
    const picture = page === null ? null : join(folder, 'trace.png');
    const lines = [`Trace:   ${file} (open it in Perfetto)`];
    if (picture !== null) lines.push(`Picture: ${picture}`);
    return { json: { point, trace: file, picture }, text: lines.join('\n') };
  }
}

function timeOf(event: string, { timeline }: Point): number {
  const events = timeline?.events ?? [];
  const found = events.find(({ name }) => name === event);
  if (found !== undefined) return found.atUs;
  const remedy =
    events.length === 0
      ? 'This point has no events.'
      : suggest(
          event,
          events.map(({ name }) => name),
        );
  throw new InputError(`--event ${event}: there is no such event. ${remedy}`);
}
