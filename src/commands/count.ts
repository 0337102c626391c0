import { join } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { countWithConsoles, serviceOf } from '../cli/count.js';
import { caching, counting, json, noCharts, out } from '../cli/flags.js';
import { onInterrupt } from '../cli/interrupt.js';
import { Reporter } from '../cli/reports.js';
import { withLocalRunner } from '../cli/runner.js';
import { notify } from '../cli/terminal.js';
import { withCount } from '../count/count.js';
import { countFiles } from '../count/files.js';
import { picturedOf } from '../count/profile.js';
import { InputError } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { agreementOf, countsTable, pathsTable } from '../report/counts.js';
import { functionsTable, operationsTable } from '../report/profile.js';
import { profileTable } from '../results/count-files.js';
import { toTerminal } from '../report/text-table.js';
import { Counts, settingPathsOf, whyScattered } from '../count/counts.js';
import { instructionsTable } from '../count/fit.js';
import { resultsFolder, storeSimulation } from '../results/folders.js';
import { runSpecs } from '../run/experiment.js';
import { loadSpec } from '../spec/spec.js';

export default class CountCommand extends BaseCommand {
  static override summary = "Count each function's instructions for a packet, by booting an image in QEMU";
  static override examples = [
    'sddf-bench count build/loader.img --system build/echo_server.system',
    'sddf-bench count build/loader.img --system build/web.system --tcp-port 80 --request get.http',
  ];
  static override args = {
    image: Args.string({ description: 'A build for qemu_virt_aarch64', required: true, ignoreStdin: true }),
  };
  static override flags = {
    system: Flags.string({
      summary: 'The .system file that the image was made from',
      helpValue: 'FILE.system',
      required: true,
    }),
    ...counting,
    ...out,
    ...noCharts,
    ...caching,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(CountCommand);
    const spec = loadSpec(flags.system);
    if (spec.microkit === null)
      throw new InputError(
        `--system ${flags.system}: this is not a .system file. Give the one that Microkit is given.`,
      );
    const folder = resultsFolder(flags.out, spec.name);
    ensureWritable(folder);
    const service = serviceOf(flags);
    // The file is simulated too, so that a comparison can judge a change to it. That is over before the guests are up.
    const simulation = withLocalRunner(flags, (runner) => runSpecs([spec], runner));
    simulation.catch(() => undefined);
    onInterrupt('Earlier results are as they were.');
    const count = await countWithConsoles(
      args.image,
      spec.microkit,
      { elfFolders: flags.elf ?? [], service, notify },
      () => folder,
    );
    const [simulated] = await simulation;
    const results = withCount(simulated, count);
    await storeSimulation(flags.out, results, spec.file, notify, new Map([...countFiles(results), ...count.consoles]));
    const page = flags['no-charts']
      ? null
      : await new Reporter(join(flags.out, 'reports'), {}).write([results], [folder]);

    const counts = new Counts(count.readings, settingPathsOf(results), count.profile);
    const scatter = whyScattered(counts, results.manifest?.spec.inventory);
    if (scatter !== null) notify(`warning: ${scatter}.`);
    const windows = counts.windows.map((window) => ({
      traffic: window.name,
      instructions: counts.wholePath(window),
      scatters: counts.scatters(window),
    }));
    const pictured = picturedOf(counts.windows);
    const written = [`Results: ${folder}`, ...(page === null ? [] : [`Report:  ${page}`])];
    return {
      json: {
        name: spec.name,
        ...count.origin,
        components: instructionsTable(counts).rows,
        windows,
        functions: count.profile && profileTable(count.profile.functions, 'function', counts.windows).rows,
        operations: count.profile && profileTable(count.profile.operations, 'operation', counts.windows).rows,
        results: folder,
        report: page,
      },
      text: [
        toTerminal(countsTable(counts)),
        ...(count.profile
          ? [functionsTable(count.profile, 8, pictured), operationsTable(count.profile, pictured)].map((table) =>
              toTerminal(table),
            )
          : []),
        toTerminal(pathsTable(counts)),
        agreementOf(counts),
        written.join('\n'),
      ].join('\n\n'),
    };
  }
}
