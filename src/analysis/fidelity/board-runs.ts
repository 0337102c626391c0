// The results of a board run, or of an import, as hardware data. They say themselves which point each row is.
import { InputError, type Notify } from '../../io/errors.js';
import { isIdle } from '../../results/clients.js';
import { componentName } from '../../results/components.js';
import { TOTAL } from '../../results/metrics.js';
import { findResults, readResults, type ResolvedSpec, type Results } from '../../results/store.js';
import {
  averaged,
  type Cell,
  groupBy,
  keyOf,
  numberAt,
  type Row,
  sweptColumns,
  type TableName,
} from '../../results/table.js';
import { componentsOf } from '../../spec/components.js';
import type { Case, Spec } from '../../spec/spec.js';
import { describeVariants } from '../../spec/stored.js';
import type { HardwareRows } from './overlay.js';
import { BUSY_SHARE, type Observation, QUANTITY_COLUMNS, type Quantity } from './readings.js';
import type { HardwareSweep, Target } from './targets.js';

type Variants = Readonly<Record<string, { readonly settings?: Readonly<Record<string, Cell>> } | undefined>>;

/** The measured results at a path, if it holds any. */
export function measuredRuns(folder: string): Results[] {
  let folders: string[];
  try {
    folders = findResults(folder);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
  return folders.map(readResults).filter(({ manifest }) => manifest?.source === 'measured');
}

/** The run of an experiment's name. A lone run serves a lone experiment whatever it is called. */
export function runFor(runs: readonly Results[], name: string, alone: boolean): Results | undefined {
  return runs.find((run) => run.name === name) ?? (alone && runs.length === 1 ? runs[0] : undefined);
}

/** A run's rows, labelled as the simulation's are. */
export function runRows(run: Results, simulated: Results, notify: Notify): HardwareRows {
  warnOfOtherSettings(run, simulated.manifest?.spec ?? {}, sweptColumns(simulated.tables.results), notify);
  const firsts = groupBy(simulated.tables.results.rows, ({ variant }) => String(variant));
  const labelled = (table: TableName): Row[] =>
    soundRows(run, table).flatMap((row) => {
      const first = firsts.get(String(row.variant))?.[0];
      const settings = settingsOf(run.manifest?.spec ?? {}, String(row.variant));
      const swept = sweptColumns(simulated.tables.results).map((path) => [path, settings[path] ?? first?.[path]]);
      return first === undefined ? [] : [{ ...(Object.fromEntries(swept) as Row), ...row }];
    });
  const rows = { results: labelled('results'), cores: labelled('cores'), percentiles: labelled('percentiles') };
  if (rows.results.length === 0) notify(`warning: the run "${run.name}" measured no variant of ${simulated.name}.`);
  return rows;
}

/** A sweep for each variant that both the spec and the run have. */
export function runSweeps(run: Results, spec: Spec, notify: Notify): HardwareSweep[] {
  warnOfOtherSettings(run, { variants: describeVariants(spec) }, spec.columns, notify);
  const swept = sweptColumns(run.tables.results);
  const key = (row: Row): string => keyOf(row, ['variant', ...swept]);
  const components = groupBy(soundRows(run, 'components'), key);
  return [...groupBy(soundRows(run, 'results'), ({ variant }) => String(variant))].flatMap(([variant, rows]) => {
    const cases = spec.cases.filter((each) => each.variant === variant && each.repeat === 1);
    if (cases.length === 0) return [];
    const targets = [...groupBy(rows, key)].map(([at, own]): Target => {
      const differing = (each: Case): string[] =>
        swept.filter((path) => own[0][path] !== null && String(each.swept[path]) !== String(own[0][path]));
      const nearest = cases.reduce((a, b) => (differing(b).length < differing(a).length ? b : a));
      const { point } = spec.vary(nearest, Object.fromEntries(differing(nearest).map((path) => [path, own[0][path]])));
      const observations = [...trafficSeen(own), ...componentsSeen(components.get(at) ?? [], spec, point)];
      return { x: numberAt(own[0], swept.at(-1) ?? ''), point, observations };
    });
    const name = variant === 'default' ? run.name : `${run.name} ${variant}`;
    return [{ name, spec, base: cases[0], use: 'fit' as const, plotted: false, targets }];
  });
}

/** Averaged over repeats, less the points that failed or at which the generators fell behind. */
function soundRows({ tables }: Results, name: TableName): Row[] {
  const key = (row: Row): string => keyOf(row, ['variant', ...sweptColumns(tables.results), 'repeat']);
  const totals = tables.results.rows.filter(({ client }) => client === TOTAL);
  const sound = new Set(totals.filter((row) => row.throughput_mbps !== null && !row.shortfall).map(key));
  const table = tables[name];
  return table ? averaged({ ...table, rows: table.rows.filter((row) => sound.has(key(row))) }, name) : [];
}

function trafficSeen(rows: readonly Row[]): Observation[] {
  const several = rows.filter((row) => !isIdle(row)).length > 2;
  return (Object.entries(QUANTITY_COLUMNS) as [Quantity, string][]).flatMap(([quantity, column]) =>
    rows
      .filter(({ client }) => (client === TOTAL) === (quantity === 'cpu' || !several))
      .flatMap((row) => (row[column] ? [{ quantity, of: String(row.client), value: Number(row[column]) }] : [])),
  );
}

function componentsSeen(rows: readonly Row[], { microkit }: Spec, { system }: Case['point']): Observation[] {
  if (system.stack !== 'sddf') return [];
  const clients = system.clients.map(({ name }) => name);
  return rows.flatMap((row) => {
    const pd = String(row.component);
    const found = componentsOf(system).find(
      ({ path, name }) => microkit?.pds.get(path)?.name === pd || name === componentName(pd, clients),
    );
    const busy = Number(row.cpu_pct) >= 100 * BUSY_SHARE && row.cycles_per_packet;
    return found && busy
      ? [{ quantity: 'component' as const, of: found.name, value: Number(row.cycles_per_packet) }]
      : [];
  });
}

function settingsOf({ variants }: ResolvedSpec, variant: string): Readonly<Record<string, Cell | undefined>> {
  return (variants as Variants | undefined)?.[variant]?.settings ?? {};
}

/** Rows are matched by their labels, which say nothing of a setting that has changed since the run. */
function warnOfOtherSettings(run: Results, now: ResolvedSpec, swept: readonly string[], notify: Notify): void {
  if (run.manifest?.board === undefined) return;
  const then = run.manifest.spec;
  const labelled = [...swept, ...sweptColumns(run.tables.results), 'traffic.samples', 'traffic.precision_pct'];
  const paths = Object.keys(now.variants ?? {})
    .filter((variant) => variant in (then.variants ?? {}))
    .flatMap((variant) => {
      const a = settingsOf(then, variant);
      const b = settingsOf(now, variant);
      const isLeaf = (path: string): boolean =>
        [a[path], b[path]].some((value) => typeof value !== 'object' && value !== undefined);
      return Object.keys({ ...a, ...b }).filter((path) => isLeaf(path) && a[path] !== b[path]);
    })
    .filter((path) => /^(system|traffic)\./.test(path) && !labelled.includes(path));
  if (paths.length > 0)
    notify(
      `warning: the board ran "${run.name}" with another ${[...new Set(paths)].join(', ')} than the spec now has.`,
    );
}
