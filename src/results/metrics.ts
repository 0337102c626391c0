// Every fact about a metric stands in its row here.

export const TOTAL = 'total';
export const LOAD = 'traffic.load_mbps';
export const PACKET_BYTES = 'traffic.packet_bytes';
export const TRANSPORT = 'traffic.transport';

/** What may follow ipbench's nine fields, alone. */
export const TENTH_FIELDS = ['cpu', 'bad-packets'] as const;

/** What a figure is called, and what it is measured in. `unit` is empty where there is none. */
export interface NameAndUnit {
  readonly name: string;
  readonly unit: string;
}

interface Column extends NameAndUnit {
  /** Pooled over several clients, a latency says nothing: the mix can shift it while every client gets slower. */
  readonly latency?: boolean;
}

/** What a system must have for its results to have a column. */
export type ColumnNeed = 'neighbours' | 'filters' | 'pools';

interface MetricFacts extends Column {
  /** Whose row has it. One of the system stands on the `total` row alone. */
  readonly of: 'traffic' | 'system' | 'neighbour' | 'count';
  /** Null for what describes the test, and so is never judged. */
  readonly better: 'higher' | 'lower' | null;
  /** How a change of it, and its threshold, are stated. What is a share already moves by points. */
  readonly changesIn: 'percent' | 'points' | 'units';
  /** Which of a platform's known errors applies to it. Null where it is exact. */
  readonly error: 'throughput' | 'cpu' | 'rtt' | null;
  /** How much worse it must get to matter. Without one, it is judged only if the user gives one. */
  readonly threshold?: number;
  /** Its short name in `--threshold` and `--accept`. */
  readonly alias?: string;
  /** Such columns come last, in the order of their rows. */
  readonly onlyWith?: ColumnNeed;
}

const TRAFFIC = { of: 'traffic', better: 'lower', changesIn: 'percent', error: 'throughput' } as const;
const LOAD_OFFERED = { ...TRAFFIC, better: null } as const;
const LATENCY = { ...TRAFFIC, error: 'rtt', latency: true } as const;
const SYSTEM = { ...TRAFFIC, of: 'system', error: 'cpu' } as const;
const NEIGHBOUR = { of: 'neighbour', onlyWith: 'neighbours' } as const;
const COUNTED = { ...TRAFFIC, of: 'count', error: null } as const;

/** The measured columns of results.csv, in order. */
const OF_RESULTS = {
  requested_mbps: { name: 'requested load', unit: 'Mb/s', ...LOAD_OFFERED },
  sent_mbps: { name: 'load sent', unit: 'Mb/s', ...LOAD_OFFERED },
  throughput_mbps: {
    name: 'throughput',
    unit: 'Mb/s',
    ...TRAFFIC,
    better: 'higher',
    threshold: 1,
    alias: 'throughput',
  },
  loss_pct: { name: 'loss', unit: '%', ...TRAFFIC, changesIn: 'points', threshold: 0.5, alias: 'loss' },
  rtt_min_us: { name: 'least RTT', unit: 'µs', ...LATENCY },
  rtt_mean_us: { name: 'mean RTT', unit: 'µs', ...LATENCY },
  rtt_median_us: { name: 'median RTT', unit: 'µs', ...LATENCY, threshold: 10, alias: 'rtt' },
  rtt_p99_us: { name: 'p99 RTT', unit: 'µs', ...LATENCY, alias: 'p99' },
  rtt_max_us: { name: 'greatest RTT', unit: 'µs', ...LATENCY },
  rtt_stddev_us: { name: 'RTT deviation', unit: 'µs', ...LATENCY },
  cpu_pct: { name: 'CPU', unit: '%', ...SYSTEM, threshold: 3, alias: 'cpu' },
  cycles_per_packet: { name: 'cycles per packet', unit: 'cycles', ...SYSTEM },
  board_median_us: { name: "board's median latency", unit: 'µs', ...LATENCY },
  board_p99_us: { name: "board's p99 latency", unit: 'µs', ...LATENCY },
  board_p999_us: { name: "board's p99.9 latency", unit: 'µs', ...LATENCY },
  response_median_us: { name: 'median response time', unit: 'µs', ...LATENCY, ...NEIGHBOUR },
  response_p99_us: {
    name: 'p99 response time',
    unit: 'µs',
    ...LATENCY,
    ...NEIGHBOUR,
    threshold: 10,
    alias: 'response',
  },
  response_max_us: { name: 'worst response time', unit: 'µs', ...LATENCY, ...NEIGHBOUR },
  missed_periods: { name: 'missed periods', unit: 'periods', ...TRAFFIC, ...NEIGHBOUR },
  missed_pct: {
    name: 'share of periods missed',
    unit: '%',
    ...TRAFFIC,
    ...NEIGHBOUR,
    changesIn: 'points',
    threshold: 0.5,
    alias: 'missed',
  },
  filtered_pct: { name: 'share filtered', unit: '%', ...TRAFFIC, changesIn: 'points', onlyWith: 'filters' },
  buffer_kib: { name: 'buffer memory', unit: 'KiB', ...SYSTEM, error: null, onlyWith: 'pools' },
} as const satisfies Record<string, MetricFacts>;

/** What a count of instructions is judged on. */
const OF_COUNTS = {
  instructions: { name: 'whole path', unit: 'instructions', ...COUNTED, threshold: 1 },
  idle_pct: { name: 'idle work', unit: '%', ...COUNTED, changesIn: 'points', threshold: 0.1, alias: 'idle' },
  barriers: { name: 'barriers and cache operations', unit: 'a packet', ...COUNTED, changesIn: 'units', threshold: 4 },
} as const satisfies Record<string, MetricFacts>;

/** The columns of the other tables that have a name of their own. */
const OF_OTHER_TABLES: Record<string, Column> = {
  rtt_us: { name: 'RTT', unit: 'µs', latency: true },
  mean_us: { name: 'mean time', unit: 'µs', latency: true },
  time_ms: { name: 'time', unit: 'ms' },
  fraction: { name: 'share of the packets', unit: '' },
  user_pct: { name: 'CPU in PDs', unit: '%' },
  kernel_pct: { name: 'CPU in the kernel', unit: '%' },
  lock_wait_pct: { name: "CPU waiting for the kernel's lock", unit: '%' },
  throttled_pct: { name: 'time without budget', unit: '%' },
  occupancy_mean: { name: 'mean occupancy', unit: '' },
  occupancy_max: { name: 'greatest occupancy', unit: '' },
};

export type Metric = keyof typeof OF_RESULTS;
export type JudgedMetric = Metric | keyof typeof OF_COUNTS;

export const METRICS: Readonly<Record<JudgedMetric, MetricFacts>> = { ...OF_RESULTS, ...OF_COUNTS };
export const RESULT_METRICS = Object.keys(OF_RESULTS) as Metric[];
export const JUDGED_METRICS = (Object.keys(METRICS) as JudgedMetric[]).filter((name) => METRICS[name].better !== null);

const COLUMNS = new Map<string, Column & Partial<MetricFacts>>(Object.entries({ ...METRICS, ...OF_OTHER_TABLES }));

/** The row of any table's column. It is empty for one that has none, such as a swept setting. */
export function columnFacts(column: string): Partial<MetricFacts> {
  return COLUMNS.get(column) ?? {};
}

export function isNeighbourMetric(column: string): boolean {
  return columnFacts(column).of === 'neighbour';
}

export function isCountMetric(column: string): boolean {
  return columnFacts(column).of === 'count';
}

export function isLatency(column: string): boolean {
  return columnFacts(column).latency === true;
}

export function metricName(column: string): string {
  return columnFacts(column).name ?? column;
}

export function metricUnit(column: string): string {
  return columnFacts(column).unit ?? '';
}
