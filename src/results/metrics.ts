/** What the network does to a PD of `system.others`. Only results that have such a PD have these columns. */
const NEIGHBOUR_METRICS = [
  'response_median_us',
  'response_p99_us',
  'response_max_us',
  'missed_periods',
  'missed_pct',
] as const;

/** The measured columns of results.csv, in order. */
export const RESULT_METRICS = [
  'requested_mbps',
  'sent_mbps',
  'throughput_mbps',
  'loss_pct',
  'rtt_min_us',
  'rtt_mean_us',
  'rtt_median_us',
  'rtt_p99_us',
  'rtt_max_us',
  'rtt_stddev_us',
  'cpu_pct',
  'cycles_per_packet',
  'board_median_us',
  'board_p99_us',
  'board_p999_us',
  ...NEIGHBOUR_METRICS,
  'filtered_pct',
] as const;

export type Metric = (typeof RESULT_METRICS)[number];

/** What a count is judged on: a packet's instructions, the share of a core taken without traffic, and a packet's barriers. */
export const COUNT_METRICS = ['instructions', 'idle_pct', 'barriers'] as const;

export type JudgedMetric = Metric | (typeof COUNT_METRICS)[number];

export function isNeighbourMetric(metric: string): boolean {
  return NEIGHBOUR_METRICS.some((each) => each === metric);
}

/** Whether results have a metric's column, at their end, only where the system has a use for it. */
export function isOptionalMetric(metric: string): boolean {
  return isNeighbourMetric(metric) || metric === 'filtered_pct';
}

export function isCountMetric(metric: string): boolean {
  return COUNT_METRICS.some((each) => each === metric);
}

/** The metrics that belong to the whole system, and so stand on the `total` row alone. */
export const SYSTEM_METRICS: readonly string[] = ['cpu_pct', 'cycles_per_packet'];

export const TOTAL = 'total';
export const LOAD = 'traffic.load_mbps';
export const PACKET_BYTES = 'traffic.packet_bytes';
export const TRANSPORT = 'traffic.transport';

/** What may follow ipbench's nine fields, alone. */
export const TENTH_FIELDS = ['cpu', 'bad-packets'] as const;

/** Pooled over several clients, these say nothing: the mix can shift them while every client gets slower. */
export function isLatency(metric: string): boolean {
  return metric.endsWith('_us');
}

/** What a figure is called, and what it is measured in. `unit` is empty where there is none. */
export interface NameAndUnit {
  readonly name: string;
  readonly unit: string;
}

const LABELS: Record<string, NameAndUnit | undefined> = {
  requested_mbps: { name: 'requested load', unit: 'Mb/s' },
  sent_mbps: { name: 'load sent', unit: 'Mb/s' },
  throughput_mbps: { name: 'throughput', unit: 'Mb/s' },
  loss_pct: { name: 'loss', unit: '%' },
  filtered_pct: { name: 'share filtered', unit: '%' },
  rtt_min_us: { name: 'least RTT', unit: 'µs' },
  rtt_mean_us: { name: 'mean RTT', unit: 'µs' },
  rtt_median_us: { name: 'median RTT', unit: 'µs' },
  rtt_p99_us: { name: 'p99 RTT', unit: 'µs' },
  rtt_max_us: { name: 'greatest RTT', unit: 'µs' },
  rtt_stddev_us: { name: 'RTT deviation', unit: 'µs' },
  board_median_us: { name: "board's median latency", unit: 'µs' },
  board_p99_us: { name: "board's p99 latency", unit: 'µs' },
  board_p999_us: { name: "board's p99.9 latency", unit: 'µs' },
  response_median_us: { name: 'median response time', unit: 'µs' },
  response_p99_us: { name: 'p99 response time', unit: 'µs' },
  response_max_us: { name: 'worst response time', unit: 'µs' },
  missed_periods: { name: 'missed periods', unit: 'periods' },
  missed_pct: { name: 'share of periods missed', unit: '%' },
  cpu_pct: { name: 'CPU', unit: '%' },
  rtt_us: { name: 'RTT', unit: 'µs' },
  mean_us: { name: 'mean time', unit: 'µs' },
  time_ms: { name: 'time', unit: 'ms' },
  fraction: { name: 'share of the packets', unit: '' },
  user_pct: { name: 'CPU in PDs', unit: '%' },
  kernel_pct: { name: 'CPU in the kernel', unit: '%' },
  lock_wait_pct: { name: "CPU waiting for the kernel's lock", unit: '%' },
  throttled_pct: { name: 'time without budget', unit: '%' },
  occupancy_mean: { name: 'mean occupancy', unit: '' },
  occupancy_max: { name: 'greatest occupancy', unit: '' },
  instructions: { name: 'whole path', unit: 'instructions' },
  barriers: { name: 'barriers and cache operations', unit: 'a packet' },
  idle_pct: { name: 'idle work', unit: '%' },
  cycles_per_packet: { name: 'cycles per packet', unit: 'cycles' },
};

export function metricName(metric: string): string {
  return LABELS[metric]?.name ?? metric;
}

export function metricUnit(metric: string): string {
  return LABELS[metric]?.unit ?? '';
}
