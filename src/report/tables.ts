// The tables that a spec asks for, as Markdown and as LaTeX.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Notify } from '../io/errors.js';
import { fileName, printable, someOf } from '../io/text.js';
import { reportedRows } from '../results/clients.js';
import { TOTAL } from '../results/metrics.js';
import { presentationOf, type Results } from '../results/store.js';
import {
  averaged,
  groupBy,
  keyOf,
  matches,
  numbersIn,
  type Row,
  sweptColumns,
  TABLE_COLUMNS,
} from '../results/table.js';
import type { TableSpec } from '../spec/presentation-schema.js';
import { columnTitle, labelsOf } from './labels.js';
import { numericColumns, type TextTable, toMarkdown } from './text-table.js';

export interface NamedTable extends TextTable {
  /** Its files' stem. */
  readonly name: string;
}

/** In the first line of each file, by which a later run knows it for one of ours. */
const MARK = 'Written by sddf-bench';

export function tablesOf(results: Results, notify?: Notify): NamedTable[] {
  const labels = labelsOf(results);
  return (presentationOf(results).tables ?? []).flatMap((spec) => {
    const { name, table = 'results', columns } = spec;
    const rows = rowsFor(spec, results);
    if (rows.length === 0) {
      notify?.(`warning: ${results.name}: the table "${name}" is left out, as no row of ${table}.csv matches it.`);
      return [];
    }
    const unshown = unshownColumns(spec, rows, results);
    if (unshown.length > 0)
      notify?.(
        `warning: ${results.name}: the table "${name}" has rows that nothing in it tells apart. They differ in ${someOf(unshown)}. Add that to its "columns", or choose one value with "where".`,
      );
    const decimals = columns.map((column) =>
      TABLE_COLUMNS[table].metrics.includes(column) ? decimalsFor(numbersIn(rows, column)) : null,
    );
    const textOf = (row: Row, i: number): string => {
      const cell = row[columns[i]] ?? '';
      if (typeof cell === 'string') return labels(cell) ?? cell;
      return decimals[i] === null ? String(cell) : cell.toFixed(decimals[i]);
    };
    return {
      name: fileName(name),
      head: columns.map((column) => columnTitle(column, labels)),
      rows: rows.map((row) => columns.map((_, i) => textOf(row, i))),
    };
  });
}

/** A table that names no client is of the whole system. */
function rowsFor({ table: name = 'results', columns, where = {} }: TableSpec, { tables }: Results): Row[] {
  const table = tables[name];
  const rows = table === undefined ? [] : averaged(table, name).filter((row) => matches(row, where));
  if (table === undefined || 'client' in where) return rows;
  if (columns.includes('client')) return name === 'results' ? ownRows(rows, ['variant', ...sweptColumns(table)]) : rows;
  const totals = rows.filter(({ client }) => client === TOTAL);
  return totals.length > 0 ? totals : rows;
}

/** The settings and keys in which some rows differ, though they look the same in all that the table shows of those. */
function unshownColumns({ table: name = 'results', columns }: TableSpec, rows: Row[], { tables }: Results): string[] {
  const table = tables[name];
  const keys = ['variant', ...(table ? sweptColumns(table) : []), ...TABLE_COLUMNS[name].keys];
  const shown = columns.filter((column) => keys.includes(column) || column === 'requested_mbps');
  const alike = [...groupBy(rows, (row) => keyOf(row, shown)).values()];
  return keys.filter((key) => alike.some((group) => group.some((row) => row[key] !== group[0][key])));
}

/** Every client's row, and a total whose pooled latencies are left out where they would mislead. */
function ownRows(rows: readonly Row[], keys: readonly string[]): Row[] {
  const relevant = reportedRows(rows, keys);
  return relevant.some(({ client }) => client !== TOTAL) ? relevant : [...rows];
}

/** One count for a whole column, so that its points line up: about three digits of its largest value. */
function decimalsFor(values: readonly number[]): number {
  if (values.every((value) => Number.isInteger(value))) return 0;
  const most = values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return Math.min(4, Math.max(0, 2 - Math.floor(Math.log10(most))));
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

function toLatex(table: TextTable): string[] {
  const line = (cells: readonly string[]): string => `${cells.map(escapeLatex).join(' & ')} \\\\`;
  const alignment = numericColumns(table)
    .map((right) => (right ? 'r' : 'l'))
    .join('');
  return [
    `\\begin{tabular}{${alignment}}`,
    '\\toprule',
    line(table.head),
    '\\midrule',
    ...table.rows.map(line),
    '\\bottomrule',
    '\\end{tabular}',
  ];
}

/** A bracket or a star at the start of a row would be taken for an option of the line break before it. */
const LATEX = new Map(
  Object.entries({
    '\\': '\\textbackslash{}',
    '~': '\\textasciitilde{}',
    '^': '\\textasciicircum{}',
    '<': '\\textless{}',
    '>': '\\textgreater{}',
    '|': '\\textbar{}',
    µ: '\\textmu{}',
    μ: '\\textmu{}',
    '[': '{[}',
    '*': '{*}',
  }),
);

function escapeLatex(text: string): string {
  return printable(text).replace(/[\\~^<>|µμ[*&%$#_{}]/g, (character) => LATEX.get(character) ?? `\\${character}`);
}
