import { Args, Flags, type Interfaces } from '@oclif/core';

/** A flag that may be given several times, with one value each. */
export const repeatable = Flags.custom({ multiple: true, multipleNonGreedy: true });

export const decimal = Flags.custom<number>({
  parse: (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    return value >= 0 && value < Infinity
      ? Promise.resolve(value)
      : Promise.reject(new Error(`"${text}" is not a number of 0 or more`));
  },
});

export const specArg = {
  spec: Args.string({
    description: "A spec, a Microkit .system file, or a bundled experiment's name",
    required: true,
    ignoreStdin: true,
  }),
};
export const specArgs = {
  spec: Args.string({
    description:
      "Specs, Microkit .system files, folders of specs, bundled experiments' names, figures' numbers, or chapter7",
    required: true,
    ignoreStdin: true,
  }),
};
export const optionalSpecArgs = {
  spec: Args.string({
    description: 'The specs or .system files that were measured; by default, the bundled experiments',
    ignoreStdin: true,
  }),
};

export const json = { json: Flags.boolean({ summary: 'Put one JSON value on stdout, and nothing else' }) };
export const out = { out: Flags.string({ summary: 'Folder to write under', helpValue: 'DIR', default: '.' }) };
/** For every command that takes a spec. */
export const forSpecs = {
  set: repeatable({ summary: 'Override a key of the spec; a list or a range sweeps it', helpValue: 'PATH=VALUE' }),
  plugin: repeatable({ summary: 'Load Tx policies from this ES module, which runs its code', helpValue: 'FILE' }),
};
export const noCharts = { 'no-charts': Flags.boolean({ summary: 'Write no charts or report' }) };
/** For the commands that draw an experiment's charts. */
export const drawing = {
  format: Flags.option({ summary: 'Also write each chart as a vector PDF', options: ['pdf'] as const })(),
  style: Flags.option({
    summary: '"paper" draws for a column of 85 mm, with no title. The default is "screen"',
    options: ['screen', 'paper'] as const,
  })(),
};
export const measured = {
  measured: Flags.string({
    summary: "A board run's results, or a folder of hardware files, to draw over the simulation's lines",
    helpValue: 'DIR',
  }),
};
export const threshold = {
  threshold: repeatable({
    summary: 'How much worse matters: cpu=5, loss=1, instructions=2, or EXPERIMENT:rtt=20',
    helpValue: 'METRIC=N',
  }),
};
/** For the commands that give a verdict. */
export const judging = {
  ...threshold,
  accept: repeatable({
    summary: "List a metric's regressions as accepted, and do not fail on them: cpu, or EXPERIMENT:rtt",
    helpValue: 'METRIC',
  }),
  'fail-undecided': Flags.boolean({ summary: 'Also fail where a change was not judged, or is too noisy to call' }),
  platform: Flags.string({
    summary: 'For counts: the board whose CPU is estimated',
    helpValue: 'NAME|FILE',
    default: 'maaxboard',
  }),
  markdown: Flags.string({ summary: 'Write Markdown that fits a pull-request comment', helpValue: 'FILE' }),
  junit: Flags.string({ summary: 'Write JUnit XML', helpValue: 'FILE' }),
  out: Flags.string({ summary: 'Write a page with before and after under this folder', helpValue: 'DIR' }),
};

export const cacheDir = {
  'cache-dir': Flags.string({
    summary: 'Where points are cached (default: $SDDF_BENCH_CACHE, or ~/.cache/sddf-bench)',
    helpValue: 'DIR',
  }),
};

export const hardware = {
  measured: Flags.string({
    summary: "A board run's results, or a folder of hardware files",
    helpValue: 'DIR',
    required: true,
  }),
  platform: Flags.string({ summary: "A platform to use in place of the specs' own", helpValue: 'NAME|FILE' }),
};

export const caching = { 'no-cache': Flags.boolean({ summary: 'Neither read nor write the cache' }), ...cacheDir };

const SLURM = { helpGroup: 'SLURM' };

/** For every command that simulates. */
export const running = {
  jobs: Flags.integer({ summary: 'Worker threads (default: one for each core)', helpValue: 'N', min: 1, max: 1024 }),
  ...caching,
  executor: Flags.option({
    summary: 'Where to simulate',
    options: ['local', 'slurm'] as const,
    default: 'local' as const,
  })(),
  partition: Flags.string({ summary: 'Partition to submit to', helpValue: 'NAME', ...SLURM }),
  'time-limit': Flags.string({ summary: "Each task's time limit, as sbatch takes it", helpValue: 'TIME', ...SLURM }),
  'points-per-task': Flags.integer({
    summary: 'Points in each task (default: 20, or more to fit the array limit)',
    helpValue: 'N',
    min: 1,
    ...SLURM,
  }),
  'file-wait': decimal({
    summary: "How long the shared file system may hide a finished task's results (default: 75)",
    helpValue: 'SECONDS',
    ...SLURM,
  }),
  'sbatch-arg': repeatable({
    summary: 'One more argument for sbatch, as in --sbatch-arg=--account=lab',
    helpValue: 'ARG',
    ...SLURM,
  }),
};

export const lab = { lab: Flags.string({ summary: 'A lab file, which says how to reach a board', helpValue: 'FILE' }) };

/** For `run`, which can measure too. */
export const onBoard = {
  ...lab,
  executor: Flags.option({
    summary: 'Where to simulate, or "board" to measure',
    options: ['local', 'slurm', 'board'] as const,
    default: 'local' as const,
  })(),
  'abort-busy': Flags.boolean({ summary: "Abort someone else's test on a busy ipbench daemon" }),
};

export type SpecFlags = Partial<Interfaces.InferredFlags<typeof forSpecs>>;
export type RunningFlags = Interfaces.InferredFlags<typeof running>;
export type JudgingFlags = Interfaces.InferredFlags<typeof judging>;

const PORT = { helpValue: 'PORT', min: 1, max: 65_535 };

export const counting = {
  'udp-port': Flags.integer({ summary: 'Count a server of your own on this UDP port', ...PORT }),
  'tcp-port': Flags.integer({ summary: 'Count a server of your own on this TCP port', ...PORT }),
  request: Flags.string({ summary: 'A file whose bytes are each request', helpValue: 'FILE' }),
  elf: Flags.string({
    summary: "A folder with the image's ELF files or the kernel's sel4.elf, if they are not beside the image",
    helpValue: 'DIR',
    multiple: true,
    multipleNonGreedy: true,
  }),
};
