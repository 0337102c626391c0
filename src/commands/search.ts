import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Flags } from '@oclif/core';
import { carryBack } from '../analysis/search/answer.js';
import { findBest } from '../analysis/search/best.js';
import { findHighestLoads } from '../analysis/search/highest-load.js';
import { asksForBest, countCandidates, suggestMaxPoints } from '../analysis/search/plan.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { decimal, json, noCharts, out, running, forSpecs, specArg } from '../cli/flags.js';
import { withRunner } from '../cli/runner.js';
import { loadOneSpec } from '../cli/specs.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { fileName, printable } from '../io/text.js';
import { highestLoadsText } from '../report/search/loads.js';
import { writeSearch } from '../report/search/page.js';
import { winnersText } from '../report/search/words.js';

export default class Search extends BaseCommand {
  static override summary = 'Find the best configuration with its margin, or the highest load within limits';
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
    const forLoad = (flags['max-loss-pct'] ?? flags['max-rtt-us']) !== undefined;
    const spec = await loadOneSpec(args.spec, flags, forLoad ? undefined : 'search');
    const { max_loss_pct: loss, max_rtt_us: rtt } = spec.extras.search ?? {};
    if (forLoad || !asksForBest(spec)) {
      if (asksForBest(spec))
        notify("warning: with --max-loss-pct or --max-rtt-us, the rest of the spec's search is not used.");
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

    const folder = join(flags.out, 'reports', fileName(`${spec.name}-search`));
    const hint = suggestMaxPoints(spec, countCandidates(spec));
    if (hint !== null) notify(hint);
    ensureWritable(folder);
    for (const input of [spec.file, ...(spec.microkit?.files ?? [])])
      if (realpathSync(dirname(realpathSync(input))) === realpathSync(folder))
        throw new InputError(
          `${input}: the search writes its answer into this folder. Copy the file elsewhere, or choose another --out.`,
        );

    const found = await withRunner(flags, flags.out, (runner) => findBest(spec, flags.top, runner));
    const carried = found.chosen.length === 0 ? undefined : carryBack(spec, found.chosen[0], folder);
    const page = await writeSearch(folder, spec.title, found, { carried, charts: !flags['no-charts'] });
    const files = [...(carried?.files.keys() ?? [])].map((name) => join(folder, name));
    const written = [...files.map((file) => `# Wrote:  ${file}`), ...(page === null ? [] : [`# Report: ${page}`])];
    return {
      json: { ...found.best, files, report: page },
      text: [winnersText(found, carried), ...written.map(printable)].join('\n'),
      failed: found.chosen.length === 0,
    };
  }
}
