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

/** What a function or an operation comes to for each burst, packet and byte of UDP, and for each TCP message. */
export interface ProfileRow {
  readonly component: string;
  readonly name: string;
  readonly burst: number;
  readonly packet: number;
  readonly byte: number;
  readonly tcpMessage: number;
}

/** What only QEMU's log can tell. */
export interface Profile {
  readonly functions: readonly ProfileRow[];
  readonly operations: readonly ProfileRow[];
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

export function profileTable(rows: readonly ProfileRow[], kind: 'function' | 'operation'): Table {
  return {
    columns: ['component', kind, ...RATES],
    rows: rows.map(({ component, name, burst, packet, byte, tcpMessage }) => ({
      component,
      [kind]: name,
      per_burst: burst,
      per_packet: packet,
      per_byte: byte,
      per_tcp_message: tcpMessage,
    })),
  };
}

export function parseProfile(file: string, content: string, kind: 'function' | 'operation'): ProfileRow[] {
  return readRecords(file, content, ['component', kind, ...RATES], REMEDY).map(({ text, number, fail }) => ({
    component: text('component'),
    name: text(kind) || fail(`${kind} is empty.`),
    burst: number('per_burst'),
    packet: number('per_packet'),
    byte: number('per_byte'),
    tcpMessage: number('per_tcp_message'),
  }));
}
