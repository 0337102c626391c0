// The format of specs. `npm run schema` writes it to `schema/`, for editors.
import { z } from 'zod';
import { RESULT_METRICS, TENTH_FIELDS } from '../results/metrics.js';
import {
  APP_NAMES,
  ARRIVAL_NAMES,
  FAULT_NUMBERS,
  LINUX_CHOICES,
  ORDER_NAMES,
  TRANSPORTS,
  TX_CHECKS,
} from '../sim/config.js';
import { mapping, real, toJsonSchema, whole } from './json-schema.js';
import { LIMITS } from './limits.js';
import { hardware, parameter, section } from './platform-schema.js';

const queue = (description: string): z.ZodInt => whole(2, LIMITS.queueSize, description);

const scheduling = {
  core: whole(0, LIMITS.cores - 1, 'The core that it is pinned to'),
  priority: whole(0, 254, 'Higher runs first'),
  budget_us: real(1, 1e7, 'CPU time in each period'),
  period_us: real(1, 1e7, 'Equal to the budget: a timeslice, which never throttles'),
};
const load = {
  load_mbps: real(0.001, 1e6, 'Offered payload for each client, in Mb/s'),
  packet_bytes: whole(1, LIMITS.messageBytes, 'A UDP payload, up to 1472, or a TCP message'),
  packet_mix: z
    .union([z.record(z.string(), real(0, 1e9, 'Its share of the packets')), z.enum(['imix'])])
    .describe('Payload sizes and their shares, in place of packet_bytes'),
  transport: z.enum(TRANSPORTS),
  arrivals: z.enum(ARRIVAL_NAMES).describe("How each generator's packets are spaced"),
  burst_packets: whole(1, 10_000, 'Packets that a generator sends back to back, under "arrivals: bursts"'),
  generators: whole(1, 64, 'Machines that share the load of each client'),
};

const client = mapping({
  ...scheduling,
  ...load,
  app: z.enum(APP_NAMES),
  work: whole(0, 100_000, 'Rounds of copy and checksum for each packet'),
  work_cycles: whole(0, 1e9, 'Further cycles for each packet'),
  reply_bytes: whole(1, LIMITS.messageBytes, 'What it answers each packet or message with; under UDP, up to 1472'),
  weight: real(0.001, 1e6, "For a plug-in's policy"),
  count: whole(0, LIMITS.clients, 'So many alike, named with a number from 1'),
  limit_mbps: real(0.001, 1e6, 'For the bandwidth policy; counts whole Ethernet frames'),
  address: z.enum(['keep', 'change', 'remove']).describe('What it does with its ARP registration every 100 ms'),
  fault: z
    .union([whole(1, 13, 'Its number in §5.5 of the thesis'), z.enum(['none', ...Object.keys(FAULT_NUMBERS)])])
    .describe('How it breaks the protocol'),
  copier: z.union([mapping(scheduling), z.enum(['none']).describe('It reads the shared Rx buffers')]),
  tx_copier: mapping({ ...scheduling, checks: z.array(z.enum(TX_CHECKS)) }).describe('Present: the Tx copy component'),
  queues: mapping({
    rx_used: queue('From the Rx mux to its copier'),
    rx_free: queue('From its copier back to the Rx mux'),
    client_rx: queue('Between it and its copier; also sizes its Rx pool'),
    tx_used: queue('From it to the Tx mux'),
    tx_free: queue('Back from the Tx mux; also sizes its Tx pool'),
  }),
});

const tcpPreset = z.enum(['stock', 'tuned']);
const tcp = mapping({
  preset: tcpPreset.describe('The named set that the other keys change'),
  window_bytes: whole(2920, 65_535, 'The receive window'),
  send_buffer_bytes: whole(2920, 1e7, "lwIP's send buffer"),
  ring_bytes: whole(2920, 1e7, "The echo server's ring for each connection"),
  window_reopens: z
    .enum(['on-ack', 'on-copy'])
    .describe('When the echo is acknowledged, or as soon as the data is copied'),
  push: z.enum(['on-data', 'on-ack']).describe('Waiting bytes are queued on receiving data, or on each ACK too'),
  clock: z
    .enum(['timer', 'counter'])
    .describe("Timestamps come from a call to the timer driver, or from the CPU's counter"),
  timer: z.enum(['periodic', 'when-due']).describe("lwIP's timer runs every 100 ms, or is set anew after each batch"),
});

const linuxPreset = z.enum(['thesis', 'stock']);
const linux = mapping({
  preset: linuxPreset.describe('The named set that the other keys change'),
  governor: z
    .enum(LINUX_CHOICES.governor)
    .describe('The clock follows the load, or stays at the middle or the highest step'),
  echo: z.enum(LINUX_CHOICES.echo).describe('How the echo process is scheduled'),
  meter: z.enum(LINUX_CHOICES.meter).describe('Whether idle time is measured by a process that empties the caches'),
});

const cell = z.union([z.number(), z.string()]);
const pluginPolicy = z.string().describe('A policy that --plugin loads');
const neighbour = mapping({
  ...scheduling,
  work_us: real(0.01, 1e7, 'The CPU time that it needs in each period'),
  every_us: real(10, 1e7, 'How often it is released'),
});

/** What a variant, a sweep or `--set` can change. */
const settings = {
  platform: z.string().describe('A built-in name or a file'),
  hardware: mapping(hardware(parameter)).describe("Overrides of the platform's board and test bed"),
  costs: section('costs', parameter).describe("Overrides of the platform's costs"),
  system: mapping({
    stack: z.enum(['sddf', 'linux']),
    protocol: z.enum(['thesis', 'upstream']),
    kernel: z.enum(['uniprocessor', 'smp']),
    cores: whole(1, LIMITS.cores, 'How many cores Linux has'),
    driver: mapping({
      ...scheduling,
      queues: mapping({
        rx_used: queue('To the Rx mux'),
        rx_free: queue('Back from the Rx mux; also sizes the shared Rx pool'),
        tx_used: queue('From the Tx mux'),
      }),
    }),
    tx_driver: mapping(scheduling).describe('Present: the two-threaded driver'),
    rx_mux: mapping(scheduling),
    tx_mux: mapping({
      ...scheduling,
      policy: z.union([z.enum([...ORDER_NAMES, 'bandwidth']), pluginPolicy]),
      options: z
        .record(z.string(), z.union([cell, z.array(cell), z.record(z.string(), cell)]))
        .describe("For a plug-in's policy"),
      order: z
        .union([z.enum(ORDER_NAMES), pluginPolicy])
        .describe('The order in which the bandwidth policy serves clients'),
      window_us: real(100, 1e6, "The bandwidth policy's window"),
    }),
    timer: mapping(scheduling),
    arp: mapping(scheduling),
    tcp: z.union([tcp, tcpPreset]),
    linux: z.union([linux, linuxPreset]),
    clients: z.record(z.string(), client).describe("By name, in the priority policy's order"),
    others: z.record(z.string(), neighbour).describe('By name, PDs that take CPU and touch no packets'),
  }),
  traffic: mapping({
    ...load,
    samples: whole(
      1,
      LIMITS.samples,
      'Replies to collect from each client; by default, as many as precision_pct needs',
    ),
    precision_pct: real(0.001, 50, 'Stop when the 95% intervals of throughput and CPU are this narrow'),
    broadcast_pps: real(0, 1e6, 'ARP requests a second'),
  }),
  repeats: whole(1, 10_000, 'Runs of each point, with different seeds'),
  seed: whole(0, 2 ** 32 - 1, 'The base seed'),
};

const where = z
  .record(z.string(), z.union([cell, z.array(cell)]))
  .describe('Columns and the values that they must have');
const sweep = z
  .record(z.string(), z.unknown())
  .describe(
    'Dotted paths, each with a list, {from, to, step} or {from, to, factor}; `together` holds axes that move as one',
  );
const metric = z.enum(RESULT_METRICS);

export const CHART_TYPES = [
  'throughput',
  'rtt',
  'cores',
  'bars',
  'rtt-parts',
  'cycles',
  'percentiles',
  'response',
] as const;
const chart = z.strictObject({
  type: z.enum(CHART_TYPES),
  name: z.string().describe("Its files' stem").optional(),
  title: z.string().optional(),
  x: z.string().describe('The swept path on the x axis').optional(),
  where: where.optional(),
});

const claim = z.strictObject({
  claim: z.string(),
  source: z.string().optional(),
  metric: z.string().describe('A column of the table'),
  table: z.enum(['results', 'cores', 'components', 'queues']).optional(),
  where: where.optional(),
  relative_to: where.describe('Divides each row by the one that differs in these columns').optional(),
  about: z.number().optional(),
  tolerance_pct: real(0, 1000, 'Around `about`').optional(),
  at_least: z.number().optional(),
  at_most: z.number().optional(),
  known_miss: z.string().describe('Why the model misses it; it then does not fail the run').optional(),
});

const source = z.union([
  z.string(),
  z.strictObject({
    file: z.string().describe('A file, or a folder of repeats; {client} stands for each name'),
    cores: whole(1, LIMITS.cores, 'How many cores its cycle counts cover').optional(),
    figure: z.string().describe('For a table of plotted values').optional(),
    series: z.string().describe('For a table of plotted values; {core} stands for each number').optional(),
    x: z.string().describe('The path that its x column holds; the load by default').optional(),
    tenth: z.enum(TENTH_FIELDS).describe('What the tenth field of a row without a header is').optional(),
    ignore_columns: z.array(z.string()).describe('Columns that tell rows apart, but are no settings').optional(),
    from_mbps: z.number().describe('Lower loads are left out').optional(),
    to_mbps: z.number().describe('Higher loads are left out').optional(),
    log: z.string().describe('A serial log, with a block for each row').optional(),
    use: z.enum(['fit', 'check', 'show']).describe('check: never fitted; show: not scored either').optional(),
  }),
]);

const bound = z.strictObject({
  metric,
  client: z.string().optional(),
  at_least: z.number().optional(),
  at_most: z.number().optional(),
});
const objective = z.union([metric, z.strictObject({ metric, client: z.string().optional() })]);
const search = mapping({
  max_loss_pct: real(0, 100, 'For the highest load'),
  max_rtt_us: real(1, 1e9, 'For the highest load: a limit on the p99 RTT'),
  require: z.array(bound),
  minimise: objective,
  maximise: objective,
  cores: z.array(z.string()).describe('Components whose cores to range over, such as system.driver'),
});

const RULES = ['extrapolation', 'queue-sizes', 'buildable', 'convergence'] as const;
export type Rule = (typeof RULES)[number];

const threshold = real(0, 1e6, 'Percent; points for loss');
const extras = mapping({
  title: z.string(),
  labels: z.record(z.string(), z.string()).describe('What charts call a variant, client, setting or swept value'),
  on_purpose: z.array(z.enum(RULES)).describe('Rules that it breaks on purpose: only its report then warns of them'),
  charts: z.array(chart),
  expect: z.array(claim),
  measured: z.record(z.string(), z.union([...source.options, z.array(source)])).describe('Hardware files, by variant'),
  search,
  thresholds: mapping(Object.fromEntries(RESULT_METRICS.slice(2).map((name) => [name, threshold]))).describe(
    'For `compare`',
  ),
});

const pd = z.string().describe("A protection domain's name");
const roles = mapping({
  driver: pd,
  tx_driver: pd,
  rx_mux: pd,
  tx_mux: pd,
  virt_rx: pd.describe('Another name for rx_mux'),
  virt_tx: pd.describe('Another name for tx_mux'),
  timer: pd,
  arp: pd,
  clients: z.union([
    z.array(pd),
    z.record(z.string(), mapping({ copier: pd.describe('A PD, or none'), tx_copier: pd })),
  ]),
});
const microkit = mapping({
  file: z.string().describe('A .system file'),
  roles: roles.describe('Overrules the roles that are found by rule'),
  core_config: z.string().describe("A JSON file of PDs' cores, which overrules the .system file's"),
});

const specSchema = mapping({
  microkit: z.union([microkit, z.string()]).describe('A Microkit system description, which "system" goes on top of'),
  format: z.int().min(1).describe("The format's version"),
  extends: z.string().describe('A spec to start from'),
  ...extras.shape,
  ...settings,
  variants: z
    .record(z.string(), z.looseObject({ sweep: sweep.optional() }))
    .describe('Named changes, nested or as dotted paths'),
  sweep,
  exclude: z.array(where).describe('Combinations of variant and swept values to leave out'),
});

export type Extras = z.infer<typeof extras>;
export type ChartSpec = z.infer<typeof chart>;
export type Claim = z.infer<typeof claim>;
export type MeasuredSource = Exclude<z.infer<typeof source>, string>;
export type Bound = z.infer<typeof bound>;
export type MicrokitOptions = z.infer<typeof microkit>;
export type Where = z.infer<typeof where>;

export const SPEC_SCHEMA = toJsonSchema(specSchema);
