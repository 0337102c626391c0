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

const LABELS: Record<string, readonly [name: string, unit: string] | undefined> = {
  requested_mbps: ['requested load', 'Mb/s'],
  sent_mbps: ['load sent', 'Mb/s'],
  throughput_mbps: ['throughput', 'Mb/s'],
  loss_pct: ['loss', '%'],
  filtered_pct: ['share filtered', '%'],
  rtt_min_us: ['least RTT', 'µs'],
  rtt_mean_us: ['mean RTT', 'µs'],
  rtt_median_us: ['median RTT', 'µs'],
  rtt_p99_us: ['p99 RTT', 'µs'],
  rtt_max_us: ['greatest RTT', 'µs'],
  rtt_stddev_us: ['RTT deviation', 'µs'],
  board_median_us: ["board's median latency", 'µs'],
  board_p99_us: ["board's p99 latency", 'µs'],
  board_p999_us: ["board's p99.9 latency", 'µs'],
  response_median_us: ['median response time', 'µs'],
  response_p99_us: ['p99 response time', 'µs'],
  response_max_us: ['worst response time', 'µs'],
  missed_periods: ['missed periods', 'periods'],
  missed_pct: ['share of periods missed', '%'],
  cpu_pct: ['CPU', '%'],
  rtt_us: ['RTT', 'µs'],
  mean_us: ['mean time', 'µs'],
  time_ms: ['time', 'ms'],
  fraction: ['share of the packets', ''],
  user_pct: ['CPU in PDs', '%'],
  kernel_pct: ['CPU in the kernel', '%'],
  lock_wait_pct: ["CPU waiting for the kernel's lock", '%'],
  throttled_pct: ['time without budget', '%'],
  occupancy_mean: ['mean occupancy', ''],
  occupancy_max: ['greatest occupancy', ''],
  instructions: ['whole path', 'instructions'],
  barriers: ['barriers and cache operations', 'a packet'],
  idle_pct: ['idle work', '%'],
  cycles_per_packet: ['cycles per packet', 'cycles'],
};

export function metricName(metric: string): string {
  return LABELS[metric]?.[0] ?? metric;
}

export function metricUnit(metric: string): string {
  return LABELS[metric]?.[1] ?? '';
}
