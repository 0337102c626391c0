import { mean, sum as sumOf } from 'simple-statistics';
import { columnFacts, type ColumnNeed, RESULT_METRICS } from './metrics.js';

/** Null is an empty cell: not measured. */
export type Cell = string | number | null;
export type Row = Readonly<Record<string, Cell>>;

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export const TABLE_NAMES = [
  'results',
  'cores',
  'components',
  'queues',
  'rtt',
  'percentiles',
  'distribution',
  'timeline',
] as const;
export type TableName = (typeof TABLE_NAMES)[number];

/** One point's rows of each table, less their labels. */
export type TableRows = Partial<Readonly<Record<TableName, readonly Row[]>>>;

/** After the leading columns that all tables share: what tells a point's rows apart, what was measured, and remarks. */
export const TABLE_COLUMNS: Record<
  TableName,
  { readonly keys: readonly string[]; readonly metrics: readonly string[]; readonly notes?: readonly string[] }
> = {
  results: {
    keys: ['client'],
    metrics: [...RESULT_METRICS, 'samples', 'bad_packets'],
    notes: ['converged', 'extrapolation', 'shortfall', 'doubt'],
  },
  cores: { keys: ['core'], metrics: ['cpu_pct', 'user_pct', 'kernel_pct', 'lock_wait_pct'] },
  components: {
    keys: ['component', 'core'],
    metrics: [
      'cpu_pct',
      'cycles',
      'kernel_cycles',
      'cycles_per_packet',
      'kernel_entries',
      'wakeups',
      'batch_size',
      'throttled_pct',
      'schedules',
    ],
  },
  queues: { keys: ['queue'], metrics: ['capacity', 'occupancy_mean', 'occupancy_max', 'drops'] },
  rtt: { keys: ['client', 'stage'], metrics: ['mean_us'] },
  percentiles: { keys: ['client', 'percentile'], metrics: ['rtt_us'] },
  distribution: { keys: ['client', 'fraction'], metrics: ['rtt_us'] },
  timeline: {
    keys: ['client', 'time_ms'],
    metrics: ['throughput_mbps', 'loss_pct', 'rtt_median_us', 'rtt_p99_us', 'cpu_pct'],
  },
};

/** `has` says which of the optional columns the system has a use for. */
export function emptyTable(
  name: TableName,
  swept: readonly string[],
  has: (need: ColumnNeed) => boolean = () => false,
): { columns: string[]; rows: Row[] } {
  const { keys, metrics, notes = [] } = TABLE_COLUMNS[name];
  const usual = metrics.filter((metric) => columnFacts(metric).onlyWith === undefined);
  const last = metrics.filter((metric) => {
    const { onlyWith } = columnFacts(metric);
    return onlyWith !== undefined && has(onlyWith);
  });
  return {
    columns: ['experiment', 'variant', ...swept, 'repeat', 'seed', ...keys, ...usual, ...notes, ...last],
    rows: [],
  };
}

/** The swept paths of a table: its columns between `variant` and `repeat`. */
export function sweptColumns({ columns }: Table): string[] {
  return columns.slice(columns.indexOf('variant') + 1, columns.indexOf('repeat'));
}

export function numberAt(row: Row | undefined, column: string): number | null {
  const cell = row?.[column];
  return typeof cell === 'number' ? cell : null;
}

/** The measured values in a column. */
export function numbersIn(rows: readonly Row[], column: string): number[] {
  return rows.map((row) => row[column]).filter((cell) => typeof cell === 'number');
}

export function sum(values: readonly number[]): number {
  return sumOf([...values]);
}

export function meanOf(values: readonly number[]): number | null {
  return values.length === 0 ? null : mean([...values]);
}

export function keyOf(row: Row, columns: readonly string[]): string {
  return JSON.stringify(columns.map((column) => String(row[column] ?? '')));
}

/** Groups in order of first appearance. */
export function groupBy<Item>(items: Iterable<Item>, key: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const name = key(item);
    const group = groups.get(name);
    if (group === undefined) groups.set(name, [item]);
    else group.push(item);
  }
  return groups;
}

/** Whether a row has, in each column named, the value or one of the values given. */
export function matches(row: Row, where: Readonly<Record<string, Cell | readonly Cell[]>> = {}): boolean {
  const plain = (cell: Cell | undefined): string => String(cell ?? '');
  return Object.entries(where).every(([column, wanted]) =>
    [wanted].flat().some((cell) => plain(cell) === plain(row[column])),
  );
}

/** A table's rows with the repeats of each averaged into one. */
export function averaged(table: Table, name: TableName): Row[] {
  const { keys, metrics, notes = [] } = TABLE_COLUMNS[name];
  if (table.rows.every(({ repeat }) => repeat === 1)) return [...table.rows];
  const columns = ['variant', ...sweptColumns(table), ...keys];
  return [...groupBy(table.rows, (row) => keyOf(row, columns)).values()].map((rows) => ({
    ...rows[0],
    ...(notes.includes('shortfall') && { shortfall: rows.find(({ shortfall }) => shortfall)?.shortfall ?? null }),
    ...Object.fromEntries(metrics.map((metric) => [metric, meanOf(numbersIn(rows, metric))])),
  }));
}

/** A point's labels, for people: `smp, load_mbps=100`. */
export function describePoint(row: Row, swept: readonly string[]): string {
  const values = swept.filter((path) => (row[path] ?? null) !== null).map((path) => `${shortPath(path)}=${row[path]}`);
  return [...(row.variant === 'default' && values.length > 0 ? [] : [String(row.variant)]), ...values].join(', ');
}

export function shortPath(path: string): string {
  return path
    .replace(/^(system\.(?:clients|forwarders|flows|nics)|system|traffic|costs|events)\./, '')
    .replace('queues.', '');
}

/** To the precision that the CSVs keep: three decimals, or four digits of a small value. */
export function round(value: number | null | undefined): number | null {
  if (value === null || value === undefined) return null;
  return Math.abs(value) >= 1 ? Math.round(value * 1000) / 1000 : Number(Number(value.toPrecision(4)).toFixed(6));
}

export function roundCell(cell: Cell | undefined): Cell {
  return typeof cell === 'number' ? round(cell) : (cell ?? null);
}

/** A point's load, over all its clients, is this column of its row `total`. */
export const TOTAL_LOAD = 'requested_mbps';
