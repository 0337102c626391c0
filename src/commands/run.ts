import { join } from 'node:path';
import type { Interfaces } from '@oclif/core';
import { checkClaims } from '../analysis/expect.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, measured, noCharts, onBoard, out, running, set, specArgs } from '../cli/flags.js';
import { reporter } from '../cli/reports.js';
import { refuseSlurmFlags, withRunner } from '../cli/runner.js';
import { loadSpecs } from '../cli/specs.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { fileName, plural, printable } from '../io/text.js';
import { claimsSummary, claimsTable, resultsTable } from '../report/results-table.js';
import { toTerminal } from '../report/text-table.js';
import { imprecisionsOf, shortfallsOf } from '../results/caveats.js';
import { type Results, setBoardRunAside, writeResults } from '../results/store.js';
import { groupBy } from '../results/table.js';
import { runSpecs } from '../run/experiment.js';
import type { Spec } from '../spec/spec.js';

type RunFlags = Interfaces.InferredFlags<typeof Run.flags>;

const MOST_ROWS = 60;
const MOST_FAILURES = 20;

export default class Run extends BaseCommand {
  static override summary = 'Simulate specs or measure them on a board, and write results, charts and a report';
  static override examples = [
    'sddf-bench run multicore',
    'sddf-bench run experiments --out chapter7',
    "sddf-bench run my.yaml --set traffic.samples=20000 --set 'system.driver.budget_us=[50, 100]'",
    'sddf-bench run build/echo_server.system',
    'sddf-bench run my.yaml --executor board --lab lab.yaml',
  ];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...out, ...set, ...measured, ...noCharts, ...running, ...onBoard, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Run);
    checkFlags(flags);
    const specs = loadSpecs(argv, flags.set, flags.executor === 'board' ? 'measure' : 'simulate');
    for (const [name, same] of groupBy(specs, (spec) => spec.name.toLowerCase())) {
      if (same.length > 1)
        throw new InputError(`${same[0].file} and ${same[1].file} would both write results/${name}. Rename one.`);
    }
    const folder = (kind: string, { name }: { name: string }): string => folderOf(flags, kind, name);
    const report = flags['no-charts'] ? null : reporter(join(flags.out, 'reports'), flags.measured);
    for (const spec of specs)
      for (const kind of report === null ? ['results'] : ['results', 'reports']) ensureWritable(folder(kind, spec));

    const { all, released } = await produce(specs, flags);
    const failures = all.flatMap(
      ({ name, manifest }) => manifest?.failed.map((failure) => `${name}: ${failure}`) ?? [],
    );
    for (const failure of failures.slice(0, MOST_FAILURES)) notify(`failed: ${failure}`);
    if (failures.length > MOST_FAILURES)
      notify(`manifest.json names ${plural(failures.length - MOST_FAILURES, 'more failed point')}.`);
    for (const { name, tables } of all)
      for (const caveat of [...imprecisionsOf(tables.results), ...shortfallsOf(tables.results)])
        notify(`warning: ${name}: ${caveat}.`);
    const page =
      (await report?.(
        all,
        specs.map((spec) => folder('results', spec)),
      )) ?? null;

    const experiments = all.map((results) => ({
      name: results.name,
      results: folder('results', results),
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
      text: [...all.map((results) => describe(results, all.length === 1)), '', ...written].join('\n'),
      failed:
        !released ||
        failures.length > 0 ||
        experiments.some(({ claims }) => claims.some(({ status }) => status === 'fails')),
    };
  }
}

function checkFlags(flags: RunFlags): void {
  const stray = (['lab', 'abort-busy'] as const).find((flag) => flags[flag]);
  if (flags.executor !== 'board' && stray !== undefined)
    throw new InputError(`--${stray} would be ignored. Add --executor board, or remove it.`);
  if (flags.executor !== 'board') return;
  if (flags.lab === undefined)
    throw new InputError('--executor board needs --lab FILE, which says how to reach the board. See docs/board.md.');
  refuseSlurmFlags(flags);
}

function folderOf({ out }: RunFlags, kind: string, name: string): string {
  return join(out, kind, fileName(name));
}

/** Simulates or measures, and writes the results. */
async function produce(specs: readonly Spec[], flags: RunFlags): Promise<{ all: Results[]; released: boolean }> {
  const executor = flags.executor === 'board' ? 'local' : flags.executor;
  const simulate = (): Promise<Results[]> =>
    withRunner({ ...flags, executor }, flags.out, (runner) => runSpecs(specs, runner), flags.lab !== undefined);
  if (flags.lab !== undefined) {
    const { runOnBoard } = await import('../cli/board.js');
    const options = { labFile: flags.lab, abortBusy: flags['abort-busy'], simulate };
    return runOnBoard(specs, { ...options, folderOf: ({ name }) => folderOf(flags, 'results', name) });
  }
  const all = await simulate();
  for (const [i, results] of all.entries()) {
    const [folder, aside] = ['results', 'board-runs'].map((kind) => folderOf(flags, kind, results.name));
    if (setBoardRunAside(folder, aside)) notify(`${folder} held a board run, which is now in ${aside}.`);
    await writeResults(folder, results, specs[i].file);
  }
  return { all, released: true };
}

/** One experiment gets its table; several get a line each. Either way, claims that do not hold are spelt out. */
function describe(results: Results, alone: boolean): string {
  const title = printable(results.manifest?.spec.title ?? results.name);
  const source = results.manifest?.source ?? 'simulated';
  const claims = checkClaims(results);
  const missed = claims.filter(({ status }) => status === 'fails' || status === 'known miss');
  const verdicts = claimsTable(missed).rows.map(([status, claim, from, expected, found]) => {
    return printable(
      `  ${status}: ${claim}${from === '' ? '' : `, ${from}`}: expected ${expected}, ${source} ${found}`,
    );
  });
  if (!alone)
    return [
      `${printable(results.name).padEnd(18)} ${title}${claims.length === 0 ? '' : ` (${claimsSummary(claims)})`}`,
      ...verdicts,
    ].join('\n');
  const table = resultsTable(results.tables.results, MOST_ROWS);
  const more = table.omitted === 0 ? [] : [`… and ${plural(table.omitted, 'more row')}`];
  return [
    `${title} (${source})`,
    '',
    toTerminal(table),
    ...more,
    ...(claims.length === 0 ? [] : ['', `${claimsSummary(claims)}.`, ...verdicts]),
  ].join('\n');
}
