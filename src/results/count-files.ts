// The files that `count` keeps beside a simulation's. All else is worked out from these.
import { InputError, locate } from '../io/errors.js';
import { readRecords, toCsv } from './csv.js';
import type { Table } from './table.js';

/** The traffic of one window. The first has none and is short; any other without traffic is long. */
export interface Traffic {
  readonly transport: 'none' | 'udp' | 'tcp';
  readonly payload_bytes: number;
  readonly burst: number;
  readonly packets: number;
}

/** A row of windows.csv. All but `entries` and `schedules` are instructions. */
export interface Reading extends Omit<Traffic, 'transport'> {
  /** The file's name for the transport. */
  readonly protocol: Traffic['transport'];
  readonly boot: number;
  readonly window: number;
  /** The guest's time, idling included. */
  readonly elapsed: number;
  readonly component: string;
  readonly user: number;
  readonly kernel: number;
  readonly entries: number;
  readonly schedules: number;
}

export function trafficColumns({
  transport,
  payload_bytes,
  burst,
  packets,
}: Traffic): Pick<Reading, 'protocol' | 'payload_bytes' | 'burst' | 'packets'> {
  return { protocol: transport, payload_bytes, burst, packets };
}

/** What a function or an operation comes to for each burst, packet and byte of UDP, each lone TCP message, and each segment of a stream. */
export interface ProfileRow {
  readonly component: string;
  readonly name: string;
  readonly burst: number;
  readonly packet: number;
  readonly byte: number;
  readonly tcpMessage: number;
  /** Absent where no stream was counted. */
  readonly tcpSegment?: number;
}

/** Fingerprints of a function's code, and of the part that ran. The second is empty where none did. */
export interface CodeRow {
  readonly component: string;
  readonly name: string;
  readonly code: string;
  readonly ran: string;
}

/** The functions whose code differs from the base's. */
export interface CodeChanges {
  readonly ran: readonly string[];
  /** No traffic reached what differs in these. */
  readonly unreached: readonly string[];
}

/** What only QEMU's log can tell. */
export interface Profile {
  readonly functions: readonly ProfileRow[];
  readonly operations: readonly ProfileRow[];
  readonly code?: readonly CodeRow[];
}

export const KERNEL = 'kernel';
/** The function of code that has no symbols. */
export const NO_NAME = '(unnamed)';
/** The operations that enter the kernel. */
export const ENTRIES = {
  systemCall: 'system call',
  fpuTrap: 'FPU trap',
  interrupt: 'interrupt',
  fault: 'fault',
} as const;
export type KernelEntry = (typeof ENTRIES)[keyof typeof ENTRIES];

export const COUNT_FILES = {
  windows: 'windows.csv',
  instructions: 'instructions.csv',
  functions: 'functions.csv',
  operations: 'operations.csv',
  folded: 'profile.folded',
  code: 'code.csv',
} as const;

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
const TRANSPORTS = ['none', 'udp', 'tcp'] as const;
const RATES = ['per_burst', 'per_packet', 'per_byte', 'per_tcp_message'];
export const PER_SEGMENT = 'per_tcp_segment';
const REMEDY = 'Restore the file, or count again.';

export function formatReadings(readings: readonly Reading[]): string {
  return toCsv({ columns: COLUMNS, rows: readings.map((reading) => ({ ...reading })) });
}

export function parseReadings(file: string, content: string): Reading[] {
  const records = readRecords(file, content, COLUMNS, REMEDY);
  const readings = records.map(({ text, number, fail }): Reading => {
    const count = (column: string): number => {
      const value = number(column);
      return Number.isInteger(value) && value >= 0
        ? value
        : fail(`${column} is "${text(column)}", which is not a count.`);
    };
    const protocol = TRANSPORTS.find((each) => each === text('protocol').toLowerCase());
    return {
      boot: count('boot'),
      window: count('window'),
      protocol: protocol ?? fail(`protocol is "${text('protocol')}", not none, udp or tcp.`),
      payload_bytes: count('payload_bytes'),
      burst: count('burst'),
      packets: count('packets'),
      elapsed: count('elapsed'),
      component: text('component'),
      user: count('user'),
      kernel: count('kernel'),
      entries: count('entries'),
      schedules: count('schedules'),
    };
  });
  const distinct = (key: keyof Reading): number => new Set(readings.map((reading) => reading[key])).size;
  if (distinct('window') < 2 || readings.length !== distinct('boot') * distinct('window') * distinct('component'))
    throw new InputError(locate({ file, line: records.length + 1 }, `rows are missing. ${REMEDY}`));
  return readings;
}

/** Which rates some traffic can tell. A rate for each byte takes two sizes. */
export function knownRates(
  windows: readonly Omit<Traffic, 'packets'>[],
): Record<'udp' | 'byte' | 'tcp' | 'stream', boolean> {
  const sizes = new Set(
    windows.filter(({ transport }) => transport === 'udp').map(({ payload_bytes: bytes }) => bytes),
  );
  const tcp = windows.filter(({ transport }) => transport === 'tcp');
  return { udp: sizes.size > 0, byte: sizes.size > 1, tcp: tcp.length > 0, stream: tcp.some(({ burst }) => burst > 1) };
}

/** A rate that the `windows` cannot tell is an empty cell. */
export function profileTable(
  rows: readonly ProfileRow[],
  kind: 'function' | 'operation',
  windows: readonly Traffic[],
): Table {
  const known = knownRates(windows);
  return {
    columns: ['component', kind, ...RATES, PER_SEGMENT],
    rows: rows.map(({ component, name, burst, packet, byte, tcpMessage, tcpSegment }) => ({
      component,
      [kind]: name,
      per_burst: known.udp ? burst : null,
      per_packet: known.udp ? packet : null,
      per_byte: known.byte ? byte : null,
      per_tcp_message: known.tcp ? tcpMessage : null,
      [PER_SEGMENT]: tcpSegment ?? null,
    })),
  };
}

export function parseProfile(
  file: string,
  content: string,
  kind: 'function' | 'operation',
  windows: readonly Omit<Traffic, 'packets'>[],
): ProfileRow[] {
  const known = knownRates(windows);
  const columns = ['component', kind, ...RATES, ...(known.stream ? [PER_SEGMENT] : [])];
  return readRecords(file, content, columns, REMEDY).map(({ text, number, fail }) => ({
    component: text('component'),
    name: text(kind) || fail(`${kind} is empty.`),
    burst: known.udp ? number('per_burst') : 0,
    packet: known.udp ? number('per_packet') : 0,
    byte: known.byte ? number('per_byte') : 0,
    tcpMessage: known.tcp ? number('per_tcp_message') : 0,
    ...(known.stream && { tcpSegment: number(PER_SEGMENT) }),
  }));
}

const CODE_COLUMNS = ['component', 'function', 'code', 'ran'];

export function formatCode(rows: readonly CodeRow[]): string {
  return toCsv({ columns: CODE_COLUMNS, rows: rows.map((row) => ({ ...row, function: row.name })) });
}

/** `functions` are those that ran. A file that lacks a whole program of theirs was cut short. */
export function parseCode(file: string, content: string, functions: readonly ProfileRow[]): CodeRow[] {
  const rows = readRecords(file, content, CODE_COLUMNS, REMEDY).map(({ text, fail }) => {
    const print = (column: string): string =>
      /^(h[0-9a-f]{12})?$/.test(text(column))
        ? text(column)
        : fail(`${column} is "${text(column)}", which is no fingerprint.`);
    return { component: text('component'), name: text('function'), code: print('code'), ran: print('ran') };
  });
  const known = new Set(rows.map(({ component }) => component));
  const lacking = functions.find(({ component, name }) => name !== NO_NAME && !known.has(component));
  if (lacking) throw new InputError(locate({ file }, `the rows of ${lacking.component} are missing. ${REMEDY}`));
  return rows;
}
