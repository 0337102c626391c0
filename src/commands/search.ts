import { Flags } from '@oclif/core';
import { findBest } from '../analysis/search/best.js';
import { findHighestLoads } from '../analysis/search/highest-load.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, noCharts, out, running, forSpecs, specArg } from '../cli/flags.js';
import { reportFolder, writeChartPage } from '../cli/reports.js';
import { withRunner } from '../cli/runner.js';
import { loadOneSpec } from '../cli/specs.js';
import { printable } from '../io/text.js';
import { frontChart, highestLoadsText, searchHtml, winnersText } from '../report/search.js';

export default class Search extends BaseCommand {
  static override summary = 'Find the highest load within limits, or the best configuration of a sweep';
  static override examples = [
    'sddf-bench search single-client --max-loss-pct 0.1 --max-rtt-us 1000',
    'sddf-bench search protect-a',
  ];
  static override args = specArg;
  static override flags = {
    'max-loss-pct': decimal({ summary: 'Find the highest load with at most this loss (default: 0)', helpValue: 'PCT' }),
    'max-rtt-us': decimal({ summary: 'Find the highest load with at most this p99 RTT', helpValue: 'US' }),
    top: Flags.integer({
      summary: 'How many of the best configurations to confirm and print',
      helpValue: 'N',
      default: 3,
      min: 1,
    }),
    ...out,
    ...forSpecs,
    ...noCharts,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Search);
    const spec = await loadOneSpec(args.spec, flags);
    const { max_loss_pct: loss, max_rtt_us: rtt, require, minimise, maximise, cores } = spec.extras.search ?? {};
    if (
      (flags['max-loss-pct'] ?? flags['max-rtt-us']) !== undefined ||
      (require ?? minimise ?? maximise ?? cores) === undefined
    ) {
      const limits = { maxLossPct: flags['max-loss-pct'] ?? loss ?? 0, maxRttUs: flags['max-rtt-us'] ?? rtt };
      const loads = await withRunner(flags, flags.out, (runner) => findHighestLoads(spec, limits, runner));
      return {
        json: { loads },
        text: highestLoadsText(
          loads,
          limits,
          spec.cases.flatMap(({ reasons }) => reasons),
        ),
        failed: loads.every((each) => each.load_mbps === null),
      };
    }

    const folder = reportFolder(flags.out, `${spec.name}-search`, flags['no-charts']);
    const best = await withRunner(flags, flags.out, (runner) => findBest(spec, flags.top, runner));
    const text = winnersText(best);
    const page = await writeChartPage(
      folder,
      spec.title,
      () => frontChart(best, spec.title),
      (chart) => searchHtml(best, chart),
    );
    return {
      json: { ...best, report: page },
      text: text + (page === null ? '' : `\n# Report: ${printable(page)}`),
      failed: best.winners.length === 0,
    };
  }
}
