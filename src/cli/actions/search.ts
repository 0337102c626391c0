import { join } from 'node:path';
import { findBest } from '../../analysis/search/best.js';
import { findHighestLoads } from '../../analysis/search/highest-load.js';
import { ensureWritable } from '../../io/files.js';
import { escapeXml, fileName, printable } from '../../io/text.js';
import { frontChart, highestLoadsText, winnersText } from '../../report/search.js';
import type { Answer } from '../command.js';
import type { RunningFlags } from '../flags.js';
import { writeChartPage } from '../reports.js';
import { withRunner } from '../runner.js';
import { loadOneSpec } from '../specs.js';

type Flags = RunningFlags & {
  'max-loss-pct'?: number;
  'max-rtt-us'?: number;
  top: number;
  out: string;
  set?: string[];
  'no-charts': boolean;
};

export async function search(arg: string, flags: Flags): Promise<Answer> {
  const spec = loadOneSpec(arg, flags.set);
  const { max_loss_pct: loss, max_rtt_us: rtt, require, minimise, maximise, cores } = spec.extras.search ?? {};
  if (
    (flags['max-loss-pct'] ?? flags['max-rtt-us']) !== undefined ||
    (require ?? minimise ?? maximise ?? cores) === undefined
  ) {
    const limits = { maxLossPct: flags['max-loss-pct'] ?? loss ?? 0, maxRttUs: flags['max-rtt-us'] ?? rtt };
    const loads = await withRunner(flags, flags.out, (runner) => findHighestLoads(spec, limits, runner));
    return {
      json: { loads },
      text: highestLoadsText(loads, limits),
      failed: loads.every((each) => each.load_mbps === null),
    };
  }

  const folder = flags['no-charts'] ? null : join(flags.out, 'reports', fileName(`${spec.name}-search`));
  if (folder !== null) ensureWritable(folder);
  const best = await withRunner(flags, flags.out, (runner) => findBest(spec, flags.top, runner));
  const text = winnersText(best);
  const page = await writeChartPage(folder, spec.title, () => frontChart(best, spec.title), [
    `<pre>${text.split('\n').map(escapeXml).join('\n')}</pre>`,
  ]);
  return {
    json: { ...best, report: page },
    text: text + (page === null ? '' : `\n# Report: ${printable(page)}`),
    failed: best.winners.length === 0,
  };
}
