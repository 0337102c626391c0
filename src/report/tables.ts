// The tables that a spec asks for, as Markdown and as LaTeX.
import { extent } from 'simple-statistics';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Notify } from '../io/errors.js';
import { fileName, fixed, someOf } from '../io/text.js';
import { reportedRows } from '../results/clients.js';
import { TOTAL } from '../results/metrics.js';
import { relativeTo } from '../results/relative.js';
import { presentationOf, type Results } from '../results/store.js';
import {
  groupBy,
  keyOf,
  matches,
  numberAt,
  numbersIn,
  type Row,
  sweptColumns,
  TABLE_COLUMNS,
  TOTAL_LOAD,
} from '../results/table.js';
import type { TableSpec } from '../spec/presentation-schema.js';
import { columnTitle, labelsOf } from './labels.js';
import { beyondLatex, toLatex } from './latex.js';
import { keysOf, markedRows, relativeLabels } from './rows.js';
import { type TextTable, toMarkdown } from './text-table.js';

export interface NamedTable extends TextTable {
  /** Its files' stem. */
  readonly name: string;
}

/** In the first line of each file, by which a later run knows it for one of ours. */
const MARK = 'Written by sddf-bench';

export function tablesOf(results: Results, notify?: Notify): NamedTable[] {
  return (presentationOf(results).tables ?? []).flatMap((spec) => {
    const { name, table = 'results', columns, relative_to: other } = spec;
    const warn = (text: string): void => notify?.(`warning: ${results.name}: the table "${name}" ${text}.`);
    const measures = columns.filter((column) => TABLE_COLUMNS[table].metrics.includes(column));
    const divided = measures.filter((column) => column !== TOTAL_LOAD);
    const all = markedRows(results, table);
    const rows = rowsFor(spec, other ? relativeTo(all, other, keysOf(results, table), divided) : all, results);
    if (rows.length === 0) {
      warn(`is left out, as no row of ${table}.csv matches it${other ? ' and has a row to be relative to' : ''}`);
      return [];
    }
    const unshown = unshownColumns(spec, rows, results);
    if (unshown.length > 0)
      warn(
        `has rows that nothing in it tells apart. They differ in ${someOf(unshown)}. Add that to its "columns", or choose one value with "where"`,
      );
    if (spec.intervals && all.length === results.tables[table]?.rows.length)
      warn('has no intervals, as each point was run once. Set "repeats" to 2 or more');

    const labels = other ? relativeLabels(labelsOf(results), other, divided) : labelsOf(results);
    const cells = columns.map((column) => {
      const own = other && divided.includes(column) ? 2 : decimalsFor(numbersIn(rows, column));
      const digits = spec.digits?.[column] ?? (measures.includes(column) ? own : undefined);
      return rows.map((row) => {
        const cell = row[column] ?? '';
        if (typeof cell === 'string') return labels(cell) ?? cell;
        if (digits === undefined) return String(cell);
        const interval = spec.intervals && column !== TOTAL_LOAD ? numberAt(row, `${column}_ci95`) : null;
        return fixed(cell, digits) + (interval === null ? '' : ` ± ${fixed(interval, digits)}`);
      });
    });
    const marked = rows.some(({ extrapolation }) => extrapolation);
    const written = {
      name: fileName(name),
      head: [...columns.map((column) => columnTitle(column, labels)), ...(marked ? ['Note'] : [])],
      rows: rows.map((row, i) => [
        ...cells.map((own) => own[i]),
        ...(marked ? [row.extrapolation ? 'extrapolation' : ''] : []),
      ]),
    };
    const foreign = beyondLatex(written);
    if (foreign.length > 0)
      warn(`has ${someOf(foreign, 8)}, which pdflatex may refuse. Use other letters in the labels, or lualatex`);
    return written;
  });
}

/** A table that names no client is of the whole system. */
function rowsFor(
  { table: name = 'results', columns, where = {} }: TableSpec,
  all: readonly Row[],
  { tables }: Results,
): Row[] {
  const rows = all.filter((row) => matches(row, where));
  if ('client' in where) return rows;
  if (columns.includes('client'))
    return name === 'results' ? ownRows(rows, ['variant', ...sweptColumns(tables.results)]) : rows;
  const totals = rows.filter(({ client }) => client === TOTAL);
  return totals.length > 0 ? totals : rows;
}

/** The settings and keys in which some rows differ, though they look the same in all that the table shows of those. */
function unshownColumns({ table: name = 'results', columns }: TableSpec, rows: Row[], results: Results): string[] {
  const keys = keysOf(results, name);
  const shown = columns.filter((column) => keys.includes(column) || column === 'requested_mbps');
  const alike = [...groupBy(rows, (row) => keyOf(row, shown)).values()];
  return keys.filter((key) => alike.some((group) => group.some((row) => row[key] !== group[0][key])));
}

/** Every client's row, and a total whose pooled latencies are left out where they would mislead. */
function ownRows(rows: readonly Row[], keys: readonly string[]): Row[] {
  const relevant = reportedRows(rows, keys);
  return relevant.some(({ client }) => client !== TOTAL) ? relevant : [...rows];
}

/** One count for a whole column, so that its points line up: three digits of its largest value, and up to two of its least. */
function decimalsFor(values: readonly number[]): number {
  if (values.every((value) => Number.isInteger(value))) return 0;
  const [least, most] = extent(
    values.filter((value) => value !== 0).map((value) => Math.floor(Math.log10(Math.abs(value)))),
  );
  return Math.min(4, Math.max(0, 2 - most, Math.min(2, 1 - least)));
}

export function tableFiles(tables: readonly NamedTable[], source: string | undefined): Map<string, string> {
  const mark =
    source === undefined ? `${MARK}.` : `${MARK}, from ${source === 'measured' ? 'measured' : 'simulated'} results.`;
  const files = new Map<string, string>();
  for (const table of tables) {
    files.set(`${table.name}.md`, [`<!-- ${mark} -->`, '', ...toMarkdown(table), ''].join('\n'));
    files.set(`${table.name}.tex`, [`% ${mark} It needs \\usepackage{booktabs}.`, ...toLatex(table), ''].join('\n'));
  }
  return files;
}

/** The tables that we wrote, among the names in a folder. */
export function tableFilesAmong(folder: string, names: readonly string[]): string[] {
  const isOurs = (name: string): boolean => {
    try {
      return readFileSync(join(folder, name), 'utf8').split('\n', 1)[0].includes(MARK);
    } catch {
      return false;
    }
  };
  return names.filter((name) => /\.(md|tex)$/.test(name) && isOurs(name));
}
