import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { InputError, locate, messageOf, type Origin } from '../io/errors.js';
import { isBlank } from './hardware/cells.js';
import { columnFacts } from './metrics.js';
import { type Cell, emptyTable, type Row, type Table, TABLE_COLUMNS, type TableName } from './table.js';

/** A spreadsheet would run text that starts like this, so it is written behind an apostrophe. */
const FORMULA = /^'*[=+\-@\t\r]/;
const CHUNK_ROWS = 2000;
const MAX_COLUMNS = 2000;
const TEXT_COLUMNS = ['experiment', 'variant', 'client', 'component', 'queue', 'stage'];

export function toCsv({ columns, rows }: Table): string {
  const write = (cell: Cell | undefined): string =>
    typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : String(cell ?? '');
  const lines = (records: string[][]): string => stringify(records, { quoted_match: /^\s|\s$/ });
  const chunks = [lines([columns.map(write)])];
  // In chunks, each flattened into one string, or a big table's cells would all be in memory at once.
  for (let at = 0; at < rows.length; at += CHUNK_ROWS) {
    const records = rows.slice(at, at + CHUNK_ROWS).map((row) => columns.map((column) => write(row[column])));
    chunks.push(Buffer.from(lines(records)).toString());
  }
  return chunks.join('');
}

/** One row of a CSV file, by the header's names. Whatever is wrong with it names its line. */
export interface CsvRecord {
  /** Empty where the file lacks the column. */
  readonly text: (column: string) => string;
  readonly number: (column: string) => number;
  /** A number where it reads as one, and otherwise its text. */
  readonly cell: (column: string) => Cell;
  readonly fail: (message: string) => never;
}

/** Reads one of the result tables. Columns that people add are left out. */
export function fromCsv(file: string, content: string, name: TableName): Table {
  const fixed = emptyTable(name, [], () => true).columns;
  const needed = ['variant', 'repeat', ...TABLE_COLUMNS[name].keys];
  const { names, records } = readTable(file, content, {
    needed,
    known: fixed,
    remedy: 'Restore the file, or run the experiment again.',
  });
  const { columns } = emptyTable(
    name,
    names.filter((column) => /^platform$|^\w+\..*\w$/.test(column)),
    (need) => names.some((column) => columnFacts(column).onlyWith === need),
  );
  const cellOf = (record: CsvRecord, column: string): Cell => {
    const text = record.text(column);
    if (TABLE_COLUMNS[name].notes?.includes(column) === true) return text === '' ? null : text;
    if (TEXT_COLUMNS.includes(column))
      return text === '' && column !== 'experiment' ? record.fail(`${column} is empty.`) : text;
    if (fixed.includes(column)) return isBlank(text) ? null : record.number(column);
    return text === '' ? null : record.cell(column);
  };
  const rows = records.map((record): Row =>
    Object.fromEntries(columns.map((column) => [column, cellOf(record, column)])),
  );
  return { columns, rows };
}

/** Reads a table whose columns are all needed. */
export function readRecords(file: string, content: string, columns: readonly string[], remedy: string): CsvRecord[] {
  return readTable(file, content, { needed: columns, known: columns, remedy }).records;
}

interface Expected {
  /** The first of these marks the header. */
  readonly needed: readonly string[];
  /** These are found however they are cased. */
  readonly known: readonly string[];
  readonly remedy: string;
}

/** Reads a table that we wrote, even after a spreadsheet has saved it again. */
function readTable(file: string, content: string, layout: Expected): { names: string[]; records: CsvRecord[] } {
  const { needed, known, remedy } = layout;
  const { header, lines, delimiter } = split(file, content, layout);
  if (header.cells.length > MAX_COLUMNS)
    throw new InputError(locate(header.origin, `the header has over ${MAX_COLUMNS} columns. Restore the file.`));
  const names = header.cells.map((text) => {
    const plain = text.toLowerCase().replace(/[ -]/g, '_');
    if (known.includes(plain)) return plain;
    return /[a-z]/.test(text) ? unescapeCell(text) : text.toLowerCase();
  });
  const missing = needed.filter((column) => !names.includes(column));
  if (missing.length > 0)
    throw new InputError(locate(header.origin, `the header has no "${missing.join('", "')}". Restore the file.`));
  const positions = new Map(names.map((column) => [column, names.indexOf(column)]));
  const width = names.findLastIndex((column) => column !== '') + 1;
  const decimalCommas = delimiter !== ',' && lines.some(({ cells }) => cells.some((text) => /^\d+,\d+$/.test(text)));

  const records = lines.map(({ cells, origin }): CsvRecord => {
    const fail = (message: string): never => {
      throw new InputError(locate(origin, `${message} ${remedy}`));
    };
    if (cells.length < width || cells.slice(width).some((text) => text !== ''))
      fail(`the row has ${cells.length} cells, and the header ${width}.`);
    const raw = (column: string): string => cells[positions.get(column) ?? -1] ?? '';
    const cell = (column: string): Cell => {
      const text = raw(column);
      const value = Number(decimalCommas ? text.replace(/\.(?=\d{3})/g, '').replace(',', '.') : text);
      return text !== '' && Number.isFinite(value) ? value : unescapeCell(text);
    };
    const number = (column: string): number => {
      const value = cell(column);
      return typeof value === 'number' ? value : fail(`${column} is "${raw(column)}", which is not a plain number.`);
    };
    return { text: (column) => unescapeCell(raw(column)), number, cell, fail };
  });
  return { names, records };
}

interface CsvLine {
  readonly cells: readonly string[];
  readonly origin: Origin;
}

function split(
  file: string,
  content: string,
  { needed: [key], remedy }: Expected,
): { header: CsvLine; lines: CsvLine[]; delimiter: string } {
  const heading = new RegExp(`^.*\\b${key}[ "]*([,;\\t])|^.*([,;\\t])[ "]*${key}\\b`, 'im').exec(content);
  if (heading === null) throw new InputError(`${file}:1: there is no header with a "${key}" column. ${remedy}`);
  const delimiter = heading.at(1) ?? heading[2];
  const skipped = content.slice(0, heading.index).split('\n').length - 1;
  try {
    const options = {
      delimiter,
      info: true,
      trim: true,
      relax_column_count: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
    };
    const parsed = parse(content.slice(heading.index), options) as unknown as {
      record: string[];
      info: { lines: number };
    }[];
    const all = parsed.map(({ record, info }) => ({ cells: record, origin: { file, line: skipped + info.lines } }));
    return { header: all[0], lines: all.slice(1), delimiter };
  } catch (error) {
    throw new InputError(`${file}: not valid CSV: ${messageOf(error)}. ${remedy}`);
  }
}

function unescapeCell(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
