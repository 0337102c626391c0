// What `count` keeps: every PD's counters in every window of every boot. All else is worked out from these.
import { parse } from 'csv-parse/sync';
import { InputError, locate, messageOf } from '../../io/errors.js';
import { toCsv, unescapeCell } from '../csv.js';
import type { LogBlock } from '../hardware/serial-log.js';

/** The traffic of one window. The first has none and is short; any other without traffic is long. */
export interface Traffic {
  readonly protocol: 'none' | 'udp' | 'tcp';
  readonly payload_bytes: number;
  readonly burst: number;
  readonly packets: number;
}

/** A row of windows.csv. All but `entries` and `schedules` are instructions. */
export interface Reading extends Traffic {
  readonly boot: number;
  readonly window: number;
  /** All that ran in the window, the idle thread included. */
  readonly elapsed: number;
  readonly component: string;
  readonly user: number;
  readonly kernel: number;
  readonly entries: number;
  readonly schedules: number;
}

export interface Window extends Traffic {
  readonly index: number;
  readonly name: string;
}

export const WINDOWS_FILE = 'windows.csv';
const COLUMNS = [
  'boot',
  'window',
  'protocol',
  'payload_bytes',
  'burst',
  'packets',
  'elapsed',
  'component',
  'user',
  'kernel',
  'entries',
  'schedules',
];
const NUMBERS = COLUMNS.filter((column) => column !== 'protocol' && column !== 'component');

export function nameWindow({ protocol, payload_bytes: bytes, burst }: Traffic): string {
  if (protocol === 'none') return 'no traffic';
  return `${protocol.toUpperCase()}, ${bytes} bytes, ${burst === 1 ? 'one at a time' : `bursts of ${burst}`}`;
}

/** One window's readings, from the console's block. Throws where a counter is missing. */
export function readingsOf(
  block: LogBlock,
  boot: number,
  window: number,
  { protocol, payload_bytes, burst, packets }: Traffic,
): Reading[] {
  const elapsed = block.cores[0].totalCycles;
  return block.components.map(
    ({ name, totalCycles: total, kernelCycles: kernel, kernelEntries: entries, schedules }) => {
      if (
        elapsed === null ||
        total === null ||
        kernel === null ||
        entries === null ||
        schedules === null ||
        kernel > total ||
        total > elapsed
      )
        throw new Error(
          `the console's counters for ${name} are incomplete or impossible. Keep other PDs from printing meanwhile`,
        );
      return {
        boot,
        window,
        protocol,
        payload_bytes,
        burst,
        packets,
        elapsed,
        component: name,
        user: total - kernel,
        kernel,
        entries,
        schedules,
      };
    },
  );
}

export function formatReadings(readings: readonly Reading[]): string {
  return toCsv({ columns: COLUMNS, rows: readings.map((reading) => ({ ...reading })) });
}

export function parseReadings(file: string, content: string): Reading[] {
  const fail = (line: number, what: string): never => {
    throw new InputError(locate({ file, line }, `${what}. Restore the file, or count again.`));
  };
  const options = {
    delimiter: [',', ';', '\t'],
    trim: true,
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
  };
  let records: Record<string, string | undefined>[];
  try {
    records = parse<Record<string, string>>(content, { ...options, columns: true });
  } catch (error) {
    return fail(1, `not valid CSV: ${messageOf(error)}`);
  }
  const readings = records.map((record, i) => {
    const numbers = NUMBERS.map((column) => {
      const text = record[column] ?? '';
      return [column, /^\d+$/.test(text) ? Number(text) : fail(i + 2, `${column} is "${text}", which is not a count`)];
    });
    const protocol = record.protocol?.toLowerCase() ?? '';
    if (!['none', 'udp', 'tcp'].includes(protocol)) fail(i + 2, `protocol is "${protocol}", not none, udp or tcp`);
    return { ...Object.fromEntries(numbers), protocol, component: unescapeCell(record.component ?? '') } as Reading;
  });
  const [boots, windows, components] = (['boot', 'window', 'component'] as const).map(
    (key) => new Set(readings.map((reading) => reading[key])).size,
  );
  if (windows < 2 || readings.length !== boots * windows * components) fail(records.length + 1, 'rows are missing');
  return readings;
}
