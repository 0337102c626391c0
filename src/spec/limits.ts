/** Well above real use, and checked before anything is expanded. docs/spec.md lists them. */
export const LIMITS = {
  messageBytes: 2 ** 20,
  fileMib: 1,
  yamlNodes: 200_000,
  points: 100_000,
  /** Of one kind: swept paths, clients named, charts, claims or exclusions. */
  items: 1000,
  samples: 100_000_000,
  clients: 64,
  nics: 8,
  forwarders: 64,
  flows: 64,
  queueSize: 65_536,
  cores: 64,
  jobs: 1024,
  durationMs: 600_000,
  /** Of a whole spec. */
  packets: 1e12,
  /** These four are of one point. */
  intervals: 10_000,
  events: 10_000,
  buffers: 1_000_000,
  queueSlots: 16_000_000,
  /** Of timeline.csv. */
  timelineRows: 2_000_000,
} as const;

/** The newest formats of specs and platform files that this release reads. */
export const SPEC_FORMAT = 1;
export const PLATFORM_FORMAT = 1;

/** The budget of a PD that states none. */
export const MICROKIT_BUDGET_US = 1000;
export const MICROKIT_MAX_PDS = 63;
/** sDDF's TCP echo server drops any more. */
export const MAX_CONNECTIONS = 4;

/** How sDDF's examples schedule the driver. */
export const DRIVER = { core: 0, priority: 101, budgetUs: 100, periodUs: 400 };

/** Of sDDF's queues and pools, unless a spec gives another. */
export const QUEUE_SIZE = 512;
export const MIN_LOAD_MBPS = 0.001;

/** Of each of sDDF's packet buffers. */
export const BUFFER_BYTES = 2048;
