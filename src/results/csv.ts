import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { InputError, locate, messageOf } from '../io/errors.js';
import { isBlank } from './hardware/cells.js';
import { type Cell, type Row, type Table, TABLE_COLUMNS, type TableName } from './table.js';

/** A spreadsheet would run text that starts like this, so it is written behind an apostrophe. */
const FORMULA = /^'*[=+\-@\t\r]/;
const TEXT_COLUMNS = ['experiment', 'variant', 'client', 'component', 'queue', 'stage'];

export function toCsv({ columns, rows }: Table): string {
  const write = (cell: Cell | undefined): string =>
    typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : String(cell ?? '');
  return stringify([columns.map(write), ...rows.map((row) => columns.map((column) => write(row[column])))]);
}

/** Reads one of the result tables, even after a spreadsheet has saved it again. */
export function fromCsv(file: string, content: string, name: TableName): Table {
  const start = content.search(/^[ "]*experiment[ "]*[,;\t]/im);
  if (start < 0)
    throw new InputError(
      `${file}:1: the header does not start with "experiment". Give results that "run" or "import" wrote.`,
    );
  const delimiter = /[,;\t]/.exec(content.slice(start))?.[0] ?? ',';
  const skipped = content.slice(0, start).split('\n').length - 1;
  let records: { record: string[]; info: { lines: number } }[];
  try {
    const options = {
      delimiter,
      info: true,
      trim: true,
      relax_column_count: true,
      skip_records_with_empty_values: true,
    };
    records = parse(content.slice(start), options) as unknown as typeof records;
  } catch (error) {
    throw new InputError(`${file}: not valid CSV: ${messageOf(error)}. Restore the file, or run the experiment again.`);
  }

  const read = (text: string): string => (text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text);
  const { keys, metrics } = TABLE_COLUMNS[name];
  const fixed = ['experiment', 'variant', 'repeat', 'seed', ...keys, ...metrics];
  const columns = records[0].record.map((text) =>
    fixed.includes(text.toLowerCase()) ? text.toLowerCase() : read(text),
  );
  while (columns.at(-1) === '') columns.pop();
  const missing = ['variant', 'repeat', ...keys].filter((column) => !columns.includes(column));
  if (missing.length > 0)
    throw new InputError(`${file}:${skipped + 1}: the header has no "${missing.join('", "')}". Restore the file.`);

  const rows = records.slice(1).map(({ record, info }): Row => {
    const fail = (message: string): never => {
      throw new InputError(
        locate({ file, line: skipped + info.lines }, `${message} Mend the row, or run the experiment again.`),
      );
    };
    if (record.length < columns.length || record.slice(columns.length).some((text) => text !== '')) {
      fail(`the row has ${record.length} cells, and the header ${columns.length}.`);
    }
    const cells = columns.map((column, i): [string, Cell] => {
      const text = record[i];
      if (TEXT_COLUMNS.includes(column)) return [column, read(text)];
      if (text === '' || (metrics.includes(column) && isBlank(text))) return [column, null];
      const value = Number(delimiter === ',' ? text : text.replace(',', '.'));
      if (Number.isFinite(value)) return [column, value];
      return [
        column,
        fixed.includes(column) ? fail(`${column} is "${text}", which is not a plain number.`) : read(text),
      ];
    });
    return Object.fromEntries(cells);
  });
  return { columns, rows };
}
