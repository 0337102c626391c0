import { join } from 'node:path';
import { checkClaims } from '../analysis/expect.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json, measured, noCharts, out, running, set, specArgs } from '../cli/flags.js';
import { reporter } from '../cli/reports.js';
import { withRunner } from '../cli/runner.js';
import { loadSpecs } from '../cli/specs.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { fileName, plural, printable } from '../io/text.js';
import { claimsSummary, claimsTable, resultsTable } from '../report/results-table.js';
import { toTerminal } from '../report/text-table.js';
import { imprecisionsOf } from '../results/caveats.js';
import { type Results, writeResults } from '../results/store.js';
import { groupBy } from '../results/table.js';
import { runSpecs } from '../run/experiment.js';

const MOST_ROWS = 60;
const MOST_FAILURES = 20;

export default class Run extends BaseCommand {
  static override summary = 'Simulate specs, and write results, charts and a report';
  static override examples = [
    'sddf-bench run multicore',
    'sddf-bench run experiments --out chapter7',
    "sddf-bench run my.yaml --set traffic.samples=20000 --set 'system.driver.budget_us=[50, 100]'",
  ];
  static override strict = false;
  static override args = specArgs;
  static override flags = { ...out, ...set, ...measured, ...noCharts, ...running, ...json };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Run);
    const specs = loadSpecs(argv, flags.set);
    for (const [name, same] of groupBy(specs, (spec) => spec.name.toLowerCase())) {
      if (same.length > 1)
        throw new InputError(`${same[0].file} and ${same[1].file} would both write results/${name}. Rename one.`);
    }
    const folder = (kind: string, { name }: { name: string }): string => join(flags.out, kind, fileName(name));
    const report = flags['no-charts'] ? null : reporter(join(flags.out, 'reports'), flags.measured);
    for (const spec of specs)
      for (const kind of report === null ? ['results'] : ['results', 'reports']) ensureWritable(folder(kind, spec));

    const all = await withRunner(flags, flags.out, (runner) => runSpecs(specs, runner));
    for (const [i, results] of all.entries()) await writeResults(folder('results', results), results, specs[i].file);
    const failures = all.flatMap(
      ({ name, manifest }) => manifest?.failed.map((failure) => `${name}: ${failure}`) ?? [],
    );
    for (const failure of failures.slice(0, MOST_FAILURES)) notify(`failed: ${failure}`);
    if (failures.length > MOST_FAILURES)
      notify(`manifest.json names ${plural(failures.length - MOST_FAILURES, 'more failed point')}.`);
    for (const { name, tables } of all)
      for (const caveat of imprecisionsOf(tables.results)) notify(`warning: ${name}: ${caveat}.`);
    const page = (await report?.(all)) ?? null;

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
      failed: failures.length > 0 || experiments.some(({ claims }) => claims.some(({ status }) => status === 'fails')),
    };
  }
}

/** One experiment gets its table; several get a line each. Either way, claims that do not hold are spelt out. */
function describe(results: Results, alone: boolean): string {
  const title = printable(results.manifest?.spec.title ?? results.name);
  const claims = checkClaims(results);
  const missed = claims.filter(({ status }) => status === 'fails' || status === 'known miss');
  const verdicts = claimsTable(missed).rows.map(([status, claim, source, expected, simulated]) => {
    return printable(
      `  ${status}: ${claim}${source === '' ? '' : `, ${source}`}: expected ${expected}, simulated ${simulated}`,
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
    `${title} (simulated)`,
    '',
    toTerminal(table),
    ...more,
    ...(claims.length === 0 ? [] : ['', `${claimsSummary(claims)}.`, ...verdicts]),
  ].join('\n');
}
