// The format of specs. The build writes it to `schema/`, where editors and the spec's reader find it.
import { z } from 'zod';
import { isCountMetric, JUDGED_METRICS, RESULT_METRICS, TENTH_FIELDS } from '../results/metrics.js';
import { mapping, real, whole } from './json-schema.js';
import { LIMITS } from './limits.js';
import { hardwareShape, parameter, section } from './platform-schema.js';
import { figure, presentation, referenceRow, where } from './presentation-schema.js';
import { event, load, system } from './system-schema.js';

/** What a variant, a sweep or `--set` can change. */
const settings = {
  platform: z.string().describe('A built-in name or a file'),
  hardware: mapping(hardwareShape(parameter)).describe("Overrides of the platform's board and test bed"),
  costs: section('costs', parameter).describe("Overrides of the platform's costs"),
  system,
  traffic: mapping({
    ...load,
    samples: whole(
      1,
      LIMITS.samples,
      'Replies to collect from each client; by default, as many as precision_pct needs',
    ),
    precision_pct: real(0.001, 50, 'Stop when the 95% intervals of throughput and CPU are this narrow'),
    broadcast_pps: real(0, 1e6, 'ARP requests a second'),
    duration_ms: real(
      0.01,
      LIMITS.durationMs,
      'Follow the point for this long after its warm-up, and write timeline.csv',
    ),
    interval_ms: real(0.0001, LIMITS.durationMs, 'The step of timeline.csv; a hundredth of the duration by default'),
  }),
  events: z.record(z.string(), event).describe('By name, what changes while the system runs'),
  repeats: whole(1, 10_000, 'Runs of each point, with different seeds'),
  seed: whole(0, 2 ** 32 - 1, 'The base seed'),
};

const sweep = z
  .record(z.string(), z.unknown())
  .describe(
    'Dotted paths, each with a list, {from, to, step} or {from, to, factor}; `together` holds axes that move as one',
  );
const metric = z.enum(RESULT_METRICS);

const table = z.enum(['results', 'cores', 'components', 'queues', 'timeline']).optional();

const claim = z.strictObject({
  claim: z.string(),
  source: z.string().optional(),
  figure,
  metric: z.string().describe('A column of the table'),
  table,
  from_ms: z.number().describe('For the timeline: the intervals that start at this time or later').optional(),
  to_ms: z.number().describe('For the timeline: the intervals that start before this time').optional(),
  where: where.optional(),
  relative_to: referenceRow,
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
  metric: z.union([metric, z.string().describe('A column of the table')]),
  client: z.string().optional(),
  table,
  where: where.optional(),
  at_least: z.number().optional(),
  at_most: z.number().optional(),
});
const objective = z.union([
  metric,
  z.string().describe('The path of a swept setting'),
  z.strictObject({ metric, client: z.string().optional() }),
]);
const search = mapping({
  max_loss_pct: real(0, 100, 'A limit on loss, for the highest load or beside `require`'),
  max_rtt_us: real(1, 1e9, 'The same for the p99 RTT'),
  require: z.array(bound),
  minimise: objective,
  maximise: objective,
  cores: z.array(z.string()).describe('PDs, or whole NICs, whose cores to range over, such as system.driver'),
  margin_pct: real(0, 900, 'A winner must also hold with all work this much dearer'),
  max_points: whole(1, LIMITS.points, 'Simulate no more candidates than this; all of them by default'),
});

const RULES = ['extrapolation', 'queue-sizes', 'buildable', 'convergence', 'other-state'] as const;
export type Rule = (typeof RULES)[number];

const threshold = real(0, 1e6, 'Percent; points for loss');
const extras = mapping({
  ...presentation.shape,
  on_purpose: z.array(z.enum(RULES)).describe('Rules that it breaks on purpose: only its report then warns of them'),
  expect: z.array(claim),
  measured: z.record(z.string(), z.union([...source.options, z.array(source)])).describe('Hardware files, by variant'),
  search,
  thresholds: mapping(
    Object.fromEntries(JUDGED_METRICS.filter((name) => !isCountMetric(name)).map((name) => [name, threshold])),
  ).describe('For `compare`'),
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

export const specSchema = mapping({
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
export type Claim = z.infer<typeof claim>;
export type MeasuredSource = Exclude<z.infer<typeof source>, string>;
export type Bound = z.infer<typeof bound>;
export type MicrokitOptions = z.infer<typeof microkit>;
export type Where = z.infer<typeof where>;
