import { InputError, locate, type Notify, type Origin } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import { excerpt, isBlank, isNumeric, type Line, Sheet } from './cells.js';
import { type Field, type Header, positionalFields, readHeader } from './columns.js';
import { type HardwareRow, type RawRow, settleUnits } from './row.js';
import { settlePair, settleTenths, type Tenth } from './tail.js';

export const GIVE_THE_SOURCES =
  "If it is the table of upstream's process_output.py, give the console log that it was made from, with benchmark.py's output-….csv.";

/** Reads ipbench's results in any of the shapes that people keep them in. It may find no rows. */
export function readSweep(file: string, content: string, notify: Notify, tenth?: Tenth): HardwareRow[] {
  const whole = content.slice(0, content.lastIndexOf('\n') + 1);
  const read = (text: string, say: Notify): HardwareRow[] => readRows(file, text, say, tenth);
  if (content.slice(whole.length).trim() === '' || !isCutOff(whole, content, (text) => read(text, () => undefined)))
    return read(content, notify);
  const origin = { file, line: whole.split('\n').length };
  notify(locate(origin, 'warning: skipped this line, as the file was cut off in the middle of it.'));
  return read(whole, notify);
}

/** Whether a last line that has no line end lacks something that the rows before it all have. */
function isCutOff(whole: string, content: string, read: (text: string) => HardwareRow[]): boolean {
  const tryToRead = (text: string): HardwareRow[] | null => {
    try {
      return read(text);
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  };
  const before = tryToRead(whole);
  const all = tryToRead(content);
  if (before === null || before.length === 0) return false;
  if (all === null) return /^[\d,.]+$/.test(content.slice(whole.length));
  const figures = (row: HardwareRow): number =>
    [...(Object.values(row) as unknown[]), ...Object.values(row.rttUs)].filter((value) => typeof value === 'number')
      .length;
  // The start of a row can look like the line of cycles that some rows have.
  if (all.length === before.length)
    return ![null, all.at(-1)?.totalCycles].includes(before[before.length - 1].totalCycles);
  const commas = (line = ''): number => line.split(',').length;
  const last = all[all.length - 1];
  const short = commas(content.slice(whole.length)) < commas(whole.split('\n')[(before[0].origin.line ?? 1) - 1]);
  const trailing = content.endsWith(',') && !whole.endsWith(',\n');
  return (short || trailing) && before.every((row) => figures(row) > figures(last));
}

function readRows(file: string, content: string, notify: Notify, tenth?: Tenth): HardwareRow[] {
  const sheet = new Sheet(file, content);
  const lines = sheet.lines.filter((line) => !line.commented || readHeader(line.cells) !== null || transportIn(line));
  const rows: RawRow[] = [];
  const tenFields = new Set<RawRow>();
  const skipped: Line[] = [];
  let header: Header | null = null;
  let transport: string | null = null;
  const lastData = lines.findLastIndex((line) => isData(line, null));
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i];
    const heading = readHeader(line.cells);
    if (heading !== null) header = checkHeader(heading, line.origin);
    else if (line.commented || !isData(line, header)) {
      transport = transportIn(line) ?? transport;
      if (!line.commented) skipped.push(line);
    } else {
      const cpuLine = readCpuLine(lines.at(i + 1), sheet);
      const row = readRow(line, header, cpuLine, sheet, transport);
      if (cpuLine !== null) i++;
      const previous = rows.at(-1);
      // A row cut short would be read as one of another shape.
      const ten = row !== null && header === null && cpuLine === null && row.percent && !('bad' in row.values);
      const cut = ten && (previous?.values.total ?? null) !== null;
      if (ten && !cut) tenFields.add(row);
      if (row !== null && !cut) rows.push(row);
      else if (i >= lastData && previous !== undefined) skipped.push(line);
      else {
        const found = `"${excerpt(line)}" has ${plural(line.cells.length, 'field')}`;
        throw new InputError(
          locate(
            line.origin,
            `${found}, which fits neither ipbench's 9 to 12 nor the other rows. Mend the row, or add a header.`,
          ),
        );
      }
    }
  }
  if (rows.length > 0) reportSkipped(file, skipped, sheet.lines.filter(({ commented }) => commented).length, notify);
  const settled = settleTenths([...tenFields], tenth, notify).values();
  return settleUnits(rows.map((row) => (tenFields.has(row) ? (settled.next().value ?? row) : row)));
}

/** A title or a comment that names one transport speaks for the rows below it. */
function transportIn({ text }: Line): string | null {
  const named = new Set(text.toLowerCase().match(/\b(udp|tcp)\b/g));
  return named.size === 1 ? [...named][0] : null;
}

function checkHeader(header: Header, origin: Origin): Header {
  for (const [field, columns] of header.candidates) {
    if (columns.length === 1) continue;
    const names = columns.map((i) => `"${header.cells[i]}"`).join(' and ');
    throw new InputError(locate(origin, `${names} could both be the ${field} column. Remove or rename one.`));
  }
  for (const field of ['requested', 'received'] as const) {
    if (header.candidates.has(field) || (field === 'received' && header.candidates.has('tracked'))) continue;
    const name = field === 'requested' ? 'Requested_Throughput' : 'Receive_Throughput';
    throw new InputError(
      locate(
        origin,
        `the header "${header.cells.join(',').slice(0, 80)}" has no ${field} load. Name that column ${name}. ${GIVE_THE_SOURCES}`,
      ),
    );
  }
  return header;
}

function isData({ cells }: Line, header: Header | null): boolean {
  const numbers = cells.filter(isNumeric).length;
  if (header === null) return numbers >= 4 && numbers > cells.length / 2 && !isList(cells);
  const known = [...header.candidates].flatMap(([field, [i]]) => (field === 'transport' ? [] : (cells.at(i) ?? '')));
  const load = cells.at(header.candidates.get('requested')?.[0] ?? 0) ?? '';
  // A row with a label for its load is a spreadsheet's total or average.
  return (
    /^[\d.,]/.test(load) &&
    known.filter(isNumeric).length >= 2 &&
    known.filter((cell) => isNumeric(cell) || isBlank(cell)).length > known.length / 2
  );
}

/** A banner's list, such as the loads to come: it has a label, or its numbers only rise, as no row's do. */
function isList(cells: readonly string[]): boolean {
  const numbers = cells.filter(isNumeric).map(Number);
  return /[a-z].*[:=[]/i.test(cells[0]) || numbers.every((value, i) => i === 0 || value > numbers[i - 1]);
}

/** `,idle,total` or a percentage, alone on the line after a row. */
function readCpuLine(line: Line | undefined, sheet: Sheet): RawRow['values'] | null {
  if (line === undefined) return null;
  const cycles = /^[,;\s]*(\d+)[,;\s]+(\d+)[,;\s]*$/.exec(line.text);
  const cells = line.cells.filter((cell) => cell !== '');
  if (cycles !== null && (cells.length === 2 || line.text.startsWith(',')))
    return { idle: Number(cycles[1]), total: Number(cycles[2]) };
  return cells.length === 1 && isNumeric(cells[0]) ? { cpu: sheet.number(cells[0], line.origin) } : null;
}

function readRow(
  line: Line,
  header: Header | null,
  cpuLine: RawRow['values'] | null,
  sheet: Sheet,
  transport: string | null,
): RawRow | null {
  const { origin } = line;
  const cells = header === null ? line.cells.slice(line.cells.findIndex((cell) => cell !== '')) : line.cells;
  if (header !== null && cells.length > header.cells.length && cells.slice(header.cells.length).every(isNumeric)) {
    const message = `"${excerpt(line)}" has ${cells.length} fields under a header of ${header.cells.length}.`;
    throw new InputError(locate(origin, `${message} Name every column, and look for commas inside numbers.`));
  }
  const columns =
    header === null
      ? positionalFields(cells.length, cpuLine !== null)?.map((field, i) => [field, i] as const)
      : [...header.candidates].map(([field, [i]]) => [field, i] as const);
  if (columns === undefined) return null;
  const numbers = columns.filter(([field]) => field !== 'transport');
  const values = Object.fromEntries(numbers.map(([field, i]) => [field, sheet.number(cells.at(i), origin)]));
  const cellOf = (field: Field): string => cells[header?.candidates.get(field)?.[0] ?? -1] ?? '';
  const cpuHeading = header?.cells[header.candidates.get('cpu')?.[0] ?? -1] ?? '';
  const marked = /%|pct|percent/i.test(cpuHeading + cellOf('cpu'));
  const taken = new Set(columns.map(([, i]) => i));
  const others = header?.cells.flatMap((name, i) =>
    taken.has(i) ? [] : [[name || `column ${i + 1}`, cells.at(i) ?? ''] as const],
  );
  const row = {
    origin,
    values: { ...values, ...cpuLine },
    header,
    percent: cpuLine?.cpu !== undefined || marked || (header === null && 'cpu' in values),
    transport: cellOf('transport').toLowerCase() || transport,
    others: new Map(others),
  };
  return header === null && cells.length === 11 ? settlePair(row) : row;
}

function reportSkipped(file: string, skipped: readonly Line[], comments: number, notify: Notify): void {
  const isFailure = ({ text }: Line): boolean => /^"?ipbench failed/i.test(text);
  for (const line of skipped.filter(isFailure))
    notify(locate(line.origin, `warning: skipped "${excerpt(line)}": the sweep was aborted or has a gap here.`));
  const stray = skipped.filter((line) => !isFailure(line));
  for (const line of stray.slice(0, 3))
    notify(locate(line.origin, `skipped "${excerpt(line)}", which is not a whole row of results.`));
  if (stray.length > 3) notify(`${file}: skipped ${plural(stray.length - 3, 'more such line')}.`);
  if (comments > 0) notify(`${file}: skipped ${plural(comments, 'comment line')}.`);
}
