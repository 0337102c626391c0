import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { InputError, locate, messageOf, type Origin } from '../io/errors.js';
import { isBlank } from './hardware/cells.js';
import { isNeighbourMetric } from './metrics.js';
import { type Cell, emptyTable, type Row, type Table, TABLE_COLUMNS, type TableName } from './table.js';

/** A spreadsheet would run text that starts like this, so it is written behind an apostrophe. */
const FORMULA = /^'*[=+\-@\t\r]/;
const CHUNK_ROWS = 2000;
const MOST_COLUMNS = 2000;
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

/** Reads one of the result tables, even after a spreadsheet has saved it again. Columns that people add are left out. */
export function fromCsv(file: string, content: string, name: TableName): Table {
  const { header, records, delimiter } = split(file, content);
  if (header.record.length > MOST_COLUMNS)
    throw new InputError(locate(header.origin, `the header has over ${MOST_COLUMNS} columns. Restore the file.`));
  const fixed = emptyTable(name, [], () => true).columns;
  const names = header.record.map((text) => {
    const plain = text.toLowerCase().replace(/[ -]/g, '_');
    return fixed.includes(plain) ? plain : /[a-z]/.test(text) ? unescapeCell(text) : text.toLowerCase();
  });
  const missing = ['variant', 'repeat', ...TABLE_COLUMNS[name].keys].filter((column) => !names.includes(column));
  if (missing.length > 0)
    throw new InputError(locate(header.origin, `the header has no "${missing.join('", "')}". Restore the file.`));
  const { columns } = emptyTable(
    name,
    names.filter((column) => /^platform$|^\w+\..*\w$/.test(column)),
    (metric) => (isNeighbourMetric(metric) ? names.some(isNeighbourMetric) : names.includes(metric)),
  );
  const positions = columns.map((column) => names.indexOf(column));
  const width = names.findLastIndex((column) => column !== '') + 1;
  const decimalCommas =
    delimiter !== ',' && records.some(({ record }) => record.some((text) => /^\d+,\d+$/.test(text)));

  const rows = records.map(({ record, origin }): Row => {
    const fail = (message: string): never => {
      throw new InputError(locate(origin, `${message} Mend or remove the row, or run the experiment again.`));
    };
    if (record.length < width || record.slice(width).some((text) => text !== ''))
      fail(`the row has ${record.length} cells, and the header ${width}.`);
    const cells = columns.map((column, i): [string, Cell] => {
      const text = positions[i] < 0 ? '' : record[positions[i]];
      if (TABLE_COLUMNS[name].notes?.includes(column) === true)
        return [column, text === '' ? null : unescapeCell(text)];
      if (TEXT_COLUMNS.includes(column))
        return [column, text === '' && column !== 'experiment' ? fail(`${column} is empty.`) : unescapeCell(text)];
      if (text === '' || (fixed.includes(column) && isBlank(text))) return [column, null];
      const value = Number(decimalCommas ? text.replace(/\.(?=\d{3})/g, '').replace(',', '.') : text);
      if (Number.isFinite(value)) return [column, value];
      return [
        column,
        fixed.includes(column) ? fail(`${column} is "${text}", which is not a plain number.`) : unescapeCell(text),
      ];
    });
    return Object.fromEntries(cells);
  });
  return { columns, rows };
}

interface CsvRecord {
  readonly record: readonly string[];
  readonly origin: Origin;
}

function split(file: string, content: string): { header: CsvRecord; records: CsvRecord[]; delimiter: string } {
  const heading = /^.*\bvariant[ "]*([,;\t])|^.*([,;\t])[ "]*variant\b/im.exec(content);
  if (heading === null)
    throw new InputError(
      `${file}:1: there is no header with a "variant" column. Give results that "run" or "import" wrote.`,
    );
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
    const all = parsed.map(({ record, info }) => ({ record, origin: { file, line: skipped + info.lines } }));
    return { header: all[0], records: all.slice(1), delimiter };
  } catch (error) {
    throw new InputError(`${file}: not valid CSV: ${messageOf(error)}. Restore the file, or run the experiment again.`);
  }
}

export function unescapeCell(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
