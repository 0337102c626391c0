import { InputError } from '../../io/errors.js';
import { Sheet } from './cells.js';

/** A value read off a published figure. */
export interface PlottedValue {
  readonly figure: string;
  readonly series: string;
  readonly x: number | null;
  readonly throughputMbps: number | null;
  readonly cpuPct: number | null;
}

const COLUMNS = ['figure', 'series', 'x', 'throughput_mbps', 'cpu_pct'];

export function readPlottedValues(file: string, content: string): PlottedValue[] {
  const sheet = new Sheet(file, content);
  const lines = sheet.lines.filter(({ commented }) => !commented);
  const positions = lines.map(({ cells }) =>
    COLUMNS.map((name) => cells.findIndex((cell) => cell.toLowerCase() === name)),
  );
  const headerAt = positions.findIndex((at) => !at.includes(-1));
  if (headerAt < 0)
    throw new InputError(`${file}: a table of plotted values needs the header ${COLUMNS.join(',')}. Add it.`);
  return lines.slice(headerAt + 1).map(({ cells, origin }) => {
    const cell = (name: string): string => cells.at(positions[headerAt][COLUMNS.indexOf(name)]) ?? '';
    return {
      figure: cell('figure').replace(',', '.'),
      series: cell('series'),
      x: sheet.number(cell('x'), origin),
      throughputMbps: sheet.number(cell('throughput_mbps'), origin),
      cpuPct: sheet.number(cell('cpu_pct'), origin),
    };
  });
}
