import { summariseFidelity } from '../analysis/fidelity/fidelity.js';
import { pairUp } from '../analysis/fidelity/score.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { hardware, json, noCharts, optionalSpecArgs, out, running, forSpecs } from '../cli/flags.js';
import { loadSweeps } from '../cli/hardware.js';
import { reportFolder, writeChartPage } from '../cli/reports.js';
import { withRunner } from '../cli/runner.js';
import { escapeXml, printable } from '../io/text.js';
import { fidelityChart, fidelityNotes, fidelityTable } from '../report/fidelity.js';
import { paragraph } from '../report/html.js';
import { toHtml, toTerminal } from '../report/text-table.js';

export default class Fidelity extends BaseCommand {
  static override summary = "Report the model's error against hardware measurements";
  static override examples = [
    'sddf-bench fidelity --measured thesis/imgs/benchmarks',
    'sddf-bench fidelity board.yaml --measured runs --platform my-board.yaml',
  ];
  static override strict = false;
  static override args = optionalSpecArgs;
  static override flags = { ...hardware, ...out, ...forSpecs, ...noCharts, ...running, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Fidelity);
    const sweeps = await loadSweeps(argv, flags);
    const folder = reportFolder(flags.out, 'fidelity', flags['no-charts']);
    const pairs = await withRunner(flags, flags.out, (runner) => pairUp(sweeps, runner));
    const platforms = summariseFidelity(pairs);
    const heading = (platform: string): string => printable(`Mean relative error of ${platform}`);
    const html = platforms.flatMap((each) => [
      `<h2>${escapeXml(heading(each.platform))}</h2>`,
      toHtml(fidelityTable(each)),
      ...fidelityNotes(each).map(paragraph),
    ]);
    const page = await writeChartPage(
      folder,
      'Fidelity',
      () => fidelityChart(pairs),
      (figures) => [...figures, ...html],
    );
    const blocks = platforms.map((each) =>
      [heading(each.platform), toTerminal(fidelityTable(each)), ...fidelityNotes(each).map(printable)].join('\n'),
    );
    return {
      json: { platforms, report: page },
      text: [...blocks, ...(page === null ? [] : [`Report: ${page}`])].join('\n\n'),
    };
  }
}
