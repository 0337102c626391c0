import { InputError, locate, type Notify, type Origin } from '../../io/errors.js';
import { plural, printable } from '../../io/text.js';
import { isBlank, isNumeric, type Line, Sheet } from './cells.js';
import { type Field, type Header, positionalFields, readHeader } from './columns.js';

/** One load of a hardware sweep. Null means not measured. */
export interface HardwareRow {
  readonly origin: Origin;
  readonly requestedMbps: number;
  readonly throughputMbps: number | null;
  readonly sentMbps: number | null;
  readonly packetBytes: number | null;
  readonly rttUs: Readonly<Record<'min' | 'mean' | 'max' | 'stddev' | 'median', number | null>>;
  /** A percentage in the file, which is already of one core. */
  readonly cpuPct: number | null;
  /** From cycles or a fraction: the share of all the cores counted. */
  readonly busyShare: number | null;
  readonly cyclesPerPacket: number | null;
}

interface RawRow {
  readonly origin: Origin;
  readonly values: Partial<Record<Field, number | null>>;
  readonly header: Header | null;
  /** The CPU figure is known to be a percentage. */
  readonly percent: boolean;
}

const MAX_CPU_PCT = 6400;

/** CPU use in percent of one core. */
export function cpuPctOf(row: HardwareRow, cores: number): number | null {
  return row.cpuPct ?? (row.busyShare === null ? null : 100 * row.busyShare * cores);
}

/** Reads ipbench's results in any of the shapes that people keep them in. It may find no rows. */
export function readSweep(file: string, content: string, notify: Notify): HardwareRow[] {
  const sheet = new Sheet(file, content);
  const lines = sheet.lines.filter((line) => !line.commented || readHeader(line.cells) !== null);
  const rows: RawRow[] = [];
  const skipped: Line[] = [];
  let header: Header | null = null;
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i];
    const heading = readHeader(line.cells);
    if (heading !== null) header = checkHeader(heading, line.origin);
    else if (!isData(line, header)) skipped.push(line);
    else {
      const cpuLine = readCpuLine(lines.at(i + 1), sheet);
      const row = readRow(line, header, cpuLine, sheet);
      if (cpuLine !== null) i++;
      const previous = rows.at(-1);
      // A row cut short would be read as one of another shape.
      const cut =
        row !== null && header === null && row.percent && cpuLine === null && (previous?.values.total ?? null) !== null;
      if (row !== null && !cut) rows.push(row);
      else if (i === lines.length - 1 && previous !== undefined) skipped.push(line);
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
  if (rows.length > 0) reportSkipped(file, skipped, sheet.lines.length - lines.length, notify);
  return finish(rows);
}

function checkHeader(header: Header, origin: Origin): Header {
  for (const [field, columns] of header.candidates) {
    if (columns.length === 1) continue;
    const names = columns.map((i) => `"${header.cells[i]}"`).join(' and ');
    throw new InputError(locate(origin, `${names} could both be the ${field} column. Remove or rename one.`));
  }
  for (const field of ['requested', 'received'] as const) {
    if (header.candidates.has(field)) continue;
    const name = field === 'requested' ? 'Requested_Throughput' : 'Receive_Throughput';
    throw new InputError(
      locate(
        origin,
        `the header "${header.cells.join(',').slice(0, 80)}" has no ${field} load. Name that column ${name}.`,
      ),
    );
  }
  return header;
}

function isData({ cells }: Line, header: Header | null): boolean {
  const numbers = cells.filter(isNumeric).length;
  if (header === null) return numbers >= 4 && numbers > cells.length / 2;
  const known = [...header.candidates.values()].map(([i]) => cells.at(i) ?? '');
  const load = cells.at(header.candidates.get('requested')?.[0] ?? 0) ?? '';
  // A row with a label for its load is a spreadsheet's total or average.
  return (
    /^[\d.,]/.test(load) &&
    known.filter(isNumeric).length >= 2 &&
    known.filter((cell) => isNumeric(cell) || isBlank(cell)).length > known.length / 2
  );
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

function readRow(line: Line, header: Header | null, cpuLine: RawRow['values'] | null, sheet: Sheet): RawRow | null {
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
  const values = Object.fromEntries(columns.map(([field, i]) => [field, sheet.number(cells.at(i), origin)]));
  const cpuAt = header?.candidates.get('cpu')?.[0];
  const marked = cpuAt !== undefined && /%|pct|percent/i.test(`${header?.cells[cpuAt]}${cells.at(cpuAt) ?? ''}`);
  const percent = cpuLine?.cpu !== undefined || marked || (header === null && 'cpu' in values);
  return { origin, values: { ...values, ...cpuLine }, header, percent };
}

/** Settles the units, which only the whole column can tell, and checks that each row makes sense. */
function finish(rows: readonly RawRow[]): HardwareRow[] {
  const top = (field: Field): number => rows.reduce((most, { values }) => Math.max(most, values[field] ?? 0), 0);
  const inBits = top('requested') >= 1e5;
  const topCpu = top('cpu');
  return rows.map(({ origin, values, header, percent }) => {
    const fail = (message: string): never => {
      throw new InputError(locate(origin, message));
    };
    const heading = (field: Field): string => header?.cells[header.candidates.get(field)?.[0] ?? -1] ?? '';
    const mbps = (field: Field): number | null => {
      const prefix = /([kmg])(?:b(?:it)?\/s|bps)/i.exec(heading(field))?.[1].toLowerCase();
      const perMbps = prefix === 'k' ? 1e3 : prefix === 'g' ? 1e-3 : prefix === 'm' || !inBits ? 1 : 1e6;
      return (values[field] ?? null) === null ? null : (values[field] ?? 0) / perMbps;
    };
    // ipbench prints zeros where no reply came.
    const noReplies = values.received === 0 || (values.mean ?? values.median) === 0;
    const us = (field: Field): number | null =>
      noReplies || (values[field] ?? null) === null
        ? null
        : (values[field] ?? 0) * (/(\b|_)ms\b/i.test(heading(field)) ? 1000 : 1);
    const rttUs = { min: us('min'), mean: us('mean'), max: us('max'), stddev: us('stddev'), median: us('median') };
    for (const middle of [rttUs.mean, rttUs.median]) {
      if (middle === null || (middle >= (rttUs.min ?? 0) && middle <= (rttUs.max ?? Infinity))) continue;
      fail(
        `an RTT of ${middle} lies outside the row's ${rttUs.min} to ${rttUs.max}, so the columns are not ipbench's. Add a header, and look for commas inside numbers.`,
      );
    }

    const { idle = null, total = null } = values;
    const cpu = values.cpu === 0 ? null : (values.cpu ?? null);
    const counted = idle !== null && total !== null && total > 0;
    if (counted && idle > total)
      fail(
        `${idle} idle cycles are more than the total of ${total}. Mend the row, or add a header if these are other columns.`,
      );
    if (!counted && cpu !== null && cpu > MAX_CPU_PCT)
      fail(`${cpu} is too large for a CPU percentage. Add a header, or the missing total cycles.`);
    if (!counted && cpu !== null && !percent && topCpu > 1 && topCpu <= 4) {
      fail(
        `"${heading('cpu')}" reaches ${topCpu}, which could be cores or a percentage. Write percentages, and put % in the heading.`,
      );
    }
    const fraction = !percent && topCpu <= 1;
    const requestedMbps = mbps('requested') ?? 0;
    return {
      origin,
      requestedMbps:
        requestedMbps > 0 ? requestedMbps : fail('the requested load is missing or 0. Fill it in, or remove the row.'),
      throughputMbps: mbps('received'),
      sentMbps: mbps('sent'),
      packetBytes: values.size ?? null,
      rttUs,
      cpuPct: counted || fraction ? null : cpu,
      busyShare: counted ? 1 - idle / total : fraction ? cpu : null,
      cyclesPerPacket: values.cycles === 0 ? null : (values.cycles ?? null),
    };
  });
}

function reportSkipped(file: string, skipped: readonly Line[], comments: number, notify: Notify): void {
  const failures = skipped.filter(({ text }) => /^"?ipbench failed/i.test(text));
  for (const line of failures)
    notify(locate(line.origin, `warning: skipped "${excerpt(line)}": the sweep was aborted or has a gap here.`));
  const stray = skipped.filter((line) => !failures.includes(line));
  for (const line of stray.slice(0, 3))
    notify(locate(line.origin, `skipped "${excerpt(line)}", which is not a whole row of results.`));
  if (stray.length > 3) notify(`${file}: skipped ${plural(stray.length - 3, 'more such line')}.`);
  if (comments > 0) notify(`${file}: skipped ${plural(comments, 'comment line')}.`);
}

function excerpt({ text }: Line): string {
  return printable(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
