import { join } from 'node:path';
import { summariseFidelity } from '../../analysis/fidelity/fidelity.js';
import { pairUp } from '../../analysis/fidelity/score.js';
import { ensureWritable } from '../../io/files.js';
import { escapeXml, printable } from '../../io/text.js';
import { fidelityChart, fidelityNotes, fidelityTable } from '../../report/fidelity.js';
import { paragraph } from '../../report/html.js';
import { toHtml, toTerminal } from '../../report/text-table.js';
import type { Answer } from '../command.js';
import type { RunningFlags } from '../flags.js';
import { loadSweeps } from '../hardware.js';
import { writeChartPage } from '../reports.js';
import { withRunner } from '../runner.js';

export async function fidelity(
  args: readonly unknown[],
  flags: RunningFlags & Parameters<typeof loadSweeps>[1] & { out: string; 'no-charts': boolean },
): Promise<Answer> {
  const sweeps = loadSweeps(args, flags);
  const folder = flags['no-charts'] ? null : join(flags.out, 'reports', 'fidelity');
  if (folder !== null) ensureWritable(folder);
  const pairs = await withRunner(flags, flags.out, (runner) => pairUp(sweeps, runner));
  const platforms = summariseFidelity(pairs);
  const heading = (platform: string): string => printable(`Mean relative error of ${platform}`);
  const html = platforms.flatMap((each) => [
    `<h2>${escapeXml(heading(each.platform))}</h2>`,
    toHtml(fidelityTable(each)),
    ...fidelityNotes(each).map(paragraph),
  ]);
  const page = await writeChartPage(folder, 'Fidelity', () => fidelityChart(pairs), html);
  const blocks = platforms.map((each) =>
    [heading(each.platform), toTerminal(fidelityTable(each)), ...fidelityNotes(each).map(printable)].join('\n'),
  );
  return {
    json: { platforms, report: page },
    text: [...blocks, ...(page === null ? [] : [`Report: ${page}`])].join('\n\n'),
  };
}
