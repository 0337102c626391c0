import { join } from 'node:path';
import type { Interfaces } from '@oclif/core';
import { checkClaims } from '../analysis/expect.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { drawing, forSpecs, json, measured, noCharts, onBoard, out, running, specArgs } from '../cli/flags.js';
import { Reporter, reportFolder } from '../cli/reports.js';
import { refuseSlurmFlags, withRunner } from '../cli/runner.js';
import { loadSpecs } from '../cli/specs.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { plural } from '../io/text.js';
import { describeRun } from '../report/run.js';
import { doubtsOf, idlePoliciesOf, imprecisionsOf, shortfallsOf } from '../results/caveats.js';
import { resultsFolder, storeSimulation } from '../results/folders.js';
import { type Results } from '../results/store.js';
import { groupBy } from '../results/table.js';
import { runSpecs } from '../run/experiment.js';
import { CHAPTER } from '../spec/bundled.js';
import { isChapter } from '../spec/find.js';
import type { Spec } from '../spec/spec.js';

type RunFlags = Interfaces.InferredFlags<typeof Run.flags>;

const MAX_FAILURES = 20;

export default class Run extends BaseCommand {
  static override summary = 'Simulate specs or measure them on a board, and write results, charts and a report';
  static override examples = [
    'sddf-bench run multicore',
    'sddf-bench run chapter7',
    'sddf-bench run 7.12 --style paper --format pdf',
    "sddf-bench run my.yaml --set traffic.samples=20000 --set 'system.driver.budget_us=[50, 100]'",
    'sddf-bench run build/echo_server.system',
    'sddf-bench run my.yaml --executor board --lab lab.yaml',
  ];
  static override strict = false;
  static override args = specArgs;
  static override flags = {
    ...out,
    ...forSpecs,
    ...measured,
    ...drawing,
    ...noCharts,
    ...running,
    ...onBoard,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Run);
    checkFlags(flags);
    const specs = await loadSpecs(argv, flags, flags.executor === 'board' ? 'measure' : 'simulate');
    for (const [name, same] of groupBy(specs, (spec) => spec.name.toLowerCase())) {
      if (same.length > 1)
        throw new InputError(`${same[0].file} and ${same[1].file} would both write results/${name}. Rename one.`);
    }
    const folder = ({ name }: { name: string }): string => resultsFolder(flags.out, name);
    const chapter = argv.length === 1 && isChapter(String(argv[0]));
    const reporter = flags['no-charts'] ? null : new Reporter(join(flags.out, 'reports'), flags, specs.length, chapter);
    for (const spec of specs) {
      ensureWritable(folder(spec));
      reportFolder(flags.out, chapter ? CHAPTER : spec.name, flags['no-charts']);
    }

    const { all, failures, released } = await produce(specs, flags, (results) =>
      reporter?.start(results, folder(results)),
    );
    for (const failure of failures.slice(0, MAX_FAILURES)) notify(`failed: ${failure}`);
    if (failures.length > MAX_FAILURES)
      notify(`manifest.json names ${plural(failures.length - MAX_FAILURES, 'more failed point')}.`);
    for (const results of all) {
      const { name, tables, manifest } = results;
      for (const caveat of [
        ...(manifest?.spec.on_purpose?.includes('convergence') ? [] : imprecisionsOf(tables.results)),
        ...shortfallsOf(tables.results),
        ...doubtsOf(tables.results),
        ...idlePoliciesOf(results),
      ])
        notify(`warning: ${name}: ${caveat}.`);
    }
    const page = (await reporter?.write(all, specs.map(folder))) ?? null;

    const experiments = all.map((results) => ({
      name: results.name,
      results: folder(results),
      failed: results.manifest?.failed,
      claims: checkClaims(results),
      rows: results.tables.results.rows,
    }));
    const written = [
      `Results: ${all.length === 1 ? experiments[0].results : join(flags.out, 'results')}`,
      ...(page === null ? [] : [`Report:  ${page}`]),
    ];
    return {
      json: { experiments, report: page },
      text: [...all.map((results) => describeRun(results, all.length === 1)), '', ...written].join('\n'),
      failed:
        !released ||
        failures.length > 0 ||
        experiments.some(({ claims }) => claims.some(({ status }) => status === 'fails')),
    };
  }
}

function checkFlags(flags: RunFlags): void {
  if (flags['no-charts'] && (flags.format !== undefined || flags.style === 'paper'))
    throw new InputError('--no-charts leaves nothing for --format or --style to draw. Remove one.');
  const stray = (['lab', 'abort-busy'] as const).find((flag) => flags[flag]);
  if (flags.executor !== 'board' && stray !== undefined)
    throw new InputError(`--${stray} would be ignored. Add --executor board, or remove it.`);
  if (flags.executor !== 'board') return;
  if (flags.lab === undefined)
    throw new InputError('--executor board needs --lab FILE, which says how to reach the board. See docs/board.md.');
  refuseSlurmFlags(flags);
}

/** Simulates or measures, and writes the results. `early` hears of each simulated experiment as soon as it is done. */
async function produce(
  specs: readonly Spec[],
  flags: RunFlags,
  early: (results: Results) => void,
): Promise<{ all: Results[]; failures: string[]; released: boolean }> {
  const executor = flags.executor === 'board' ? 'local' : flags.executor;
  const simulate = (each?: typeof early): Promise<Results[]> =>
    withRunner({ ...flags, executor }, flags.out, (runner) => runSpecs(specs, runner, each), flags.lab !== undefined);
  if (flags.lab !== undefined) {
    const { runOnBoard } = await import('../cli/board.js');
    const options = { labFile: flags.lab, abortBusy: flags['abort-busy'], simulate };
    return runOnBoard(specs, { ...options, folderOf: ({ name }) => resultsFolder(flags.out, name) });
  }
  const all = await simulate(early);
  for (const [i, results] of all.entries()) await storeSimulation(flags.out, results, specs[i].file, notify);
  const failures = all.flatMap(({ name, manifest }) => manifest?.failed.map((failure) => `${name}: ${failure}`) ?? []);
  return { all, failures, released: true };
}
