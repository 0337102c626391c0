import { InputError, type Origin, type Problems } from '../io/errors.js';
import { someOf } from '../io/text.js';
import { groupBy } from '../results/table.js';
import type { Point } from '../sim/config.js';
import type { Platform } from '../sim/platform.js';
import { mix } from '../sim/engine/random.js';
import { addsByPresence, type Assignment, clientOf, CLIENTS, isWithin, PRESENT } from './assignments.js';
import { resolveTimeline } from './events.js';
import { asGiven, type FindFile } from './files.js';
import { nicChoices, OVERRIDES, tidy, withValues } from './parameters.js';
import { DEFAULT_PLATFORM, loadPlatform, type PlatformFile } from './platform.js';
import type { Plugin } from './plugin.js';
import { checkPoint, checkSomeTraffic } from './rules.js';
import type { Settings } from './settings.js';
import { checkMemory } from './size-rules.js';
import { resolveSystem } from './system.js';

export const DEFAULT_PRECISION_PCT = 0.3;
/** As many as ipbench takes. */
const MAX_SAMPLES = 200_000;
/** Enough to put twenty beyond the 99th percentile. */
const MIN_SAMPLES = 2000;

/** The first repeat uses the base seed itself, so that any row's seed can be given back as `seed`. */
export function seedFor(base: number, repeat: number): number {
  return repeat === 1 ? base : mix(base, repeat);
}

/** A number of samples, where one is given; otherwise a precision. */
function resolveLength(settings: Settings): Pick<Point, 'samples' | 'precision'> {
  if (settings.originOf('traffic.duration_ms') !== undefined) {
    settings.skip(
      'traffic.duration_ms is given, and fixes the length. Remove one of them.',
      'traffic.samples',
      'traffic.precision_pct',
    );
    return { samples: MAX_SAMPLES, precision: null };
  }
  const samples = settings.get<number | null>('traffic.samples', null);
  // Samples that are given later, by a flag or by a spec that extends another, are meant to take its place.
  const overtaken =
    settings.originOf('traffic.samples')?.file !== settings.originOf('traffic.precision_pct')?.file &&
    settings.isAfter('traffic.samples', 'traffic.precision_pct');
  const why = 'traffic.samples is given, and fixes the length. Remove one of them.';
  const pct = settings.getIf(samples === null || overtaken, why, 'traffic.precision_pct', DEFAULT_PRECISION_PCT);
  if (samples !== null) return { samples, precision: null };
  return { samples: MAX_SAMPLES, precision: { pct, leastSamples: MIN_SAMPLES } };
}

/** A platform, by the name that a spec gives it. */
export interface NamedPlatform {
  readonly name: string;
  readonly file: PlatformFile;
}

/** Turns settings into points, and remembers which settings no point has had a use for. */
export class Resolver {
  readonly loaded: NamedPlatform[] = [];
  /** Why some point could not be built, by the setting at fault. */
  readonly unbuildable = new Map<string, string>();
  private readonly platforms = new Map<string, PlatformFile>();
  private readonly ignored = new Map<Assignment, Settings>();
  private readonly read = new Set<Assignment>();

  private standIn: PlatformFile | undefined;

  constructor(
    private readonly spec: Origin,
    private readonly plugins: readonly Plugin[] = [],
    private readonly findFile: FindFile = asGiven,
  ) {}

  platformOf(settings: Settings): PlatformFile {
    const name = settings.get('platform', DEFAULT_PLATFORM);
    const origin = settings.originOf('platform') ?? this.spec;
    const key = `${origin.file}\n${name}`;
    let file = this.platforms.get(key);
    if (file === undefined) {
      file = loadPlatform(name, origin, this.findFile);
      this.platforms.set(key, file);
      this.loaded.push({ name, file });
    }
    return file;
  }

  /** The point for the first repeat. */
  resolve(settings: Settings, problems: Problems): Point {
    const system = resolveSystem(settings, this.plugins);
    const steady: Point = {
      seed: settings.get('seed', 1),
      platform: overridden(this.platformOrStandIn(settings, problems).platform, settings),
      system,
      ...resolveLength(settings),
      broadcastPps: settings.get('traffic.broadcast_pps', 0),
    };
    settings.get('repeats', 1);
    settings.skip('no point runs the stack, kernel, transport or PD that has this cost. Remove it.', 'costs');
    settings.skip('no point runs the stack or transport that it matters to. Remove it.', 'hardware');
    const { spec, plugins } = this;
    const check = (running: Point['system'], inForce: Settings): void => {
      for (const [path, why] of checkPoint({ ...steady, system: running }, inForce, spec, problems, plugins))
        this.unbuildable.set(path, why);
    };
    check(system, settings);
    if (system.stack === 'sddf') checkMemory(system, spec, problems);
    const timeline = resolveTimeline(settings, { point: steady, plugins, spec, problems, check });
    const point = timeline === undefined ? steady : { ...steady, timeline };
    checkSomeTraffic(point, settings, spec, problems);
    for (const assignment of settings.inForce) {
      const { path, value, inherited = false } = assignment;
      const parameter = OVERRIDES.get(path);
      const onlyGroups =
        value === PRESENT && (!addsByPresence(path) || path === `${CLIENTS}.${clientOf(path)}` || path.endsWith('.*'));
      if (onlyGroups || inherited || settings.read.has(assignment) || parameter?.usedBy(point) === true)
        this.read.add(assignment);
      else this.ignored.set(assignment, settings);
    }
    return point;
  }

  /** Where only a sample of the points was resolved, a value counts as used if any value of its path was. */
  reportIgnored(problems: Problems, sampled: boolean): void {
    const usedPaths = new Set(sampled ? [...this.read].map(({ path }) => path) : []);
    const ignored = [...this.ignored].filter(([each]) => !this.read.has(each) && !usedPaths.has(each.path));
    const wholes = ignored.filter(([{ value }]) => value === PRESENT).map(([{ path }]) => path);
    const reports = ignored
      .filter(([{ path }]) => !wholes.some((whole) => whole !== path && isWithin(path, whole)))
      .map(([assignment, settings]) => ({ ...assignment, why: settings.whySkipped(assignment) }));
    // The values of a sweep are told together.
    for (const alike of groupBy(reports, ({ path, origin, why }) => JSON.stringify([path, origin, why])).values()) {
      const [{ path, origin, why }] = alike;
      const values = someOf([...new Set(alike.map(({ value }) => JSON.stringify(value)))]);
      const message = `${path}: ${values} would be ignored: ${why}`;
      // These are often set wholesale, for whatever may run.
      if (/^(costs|hardware|traffic|system\.tcp)\b/.test(path)) problems.warn(origin, message);
      else problems.error(origin, message);
    }
  }

  /** A bad platform must not hide the spec's other errors. */
  platformOrStandIn(settings: Settings, problems: Problems): PlatformFile {
    try {
      return this.platformOf(settings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.include(error);
      return (this.standIn ??= loadPlatform(DEFAULT_PLATFORM, this.spec));
    }
  }
}

/** A platform with a spec's `costs` and `hardware` laid over it. Points that have none share the original. */
function overridden(platform: Platform, settings: Settings): Platform {
  const { nic } = platform;
  const own = {
    clockMhz: settings.get('hardware.clock_mhz', platform.clockMhz),
    // A Microkit file can outgrow the board that was guessed for it, but not one that the spec names.
    cores:
      settings.isOwn('platform') && !settings.isOwn('hardware.cores')
        ? platform.cores
        : settings.get('hardware.cores', platform.cores),
    nic: {
      ...nic,
      ...nicChoices((key) => settings.get<string>(`hardware.nic.${key}`, nic[key])),
    },
  };
  const given = [...settings.inForce].filter(({ path }) => /^(costs|hardware)\./.test(path));
  const values = given.flatMap(({ path, value }) => {
    const parameter = OVERRIDES.get(path);
    return parameter === undefined ? [] : [[parameter, tidy(parameter, value as number)] as const];
  });
  return given.length === 0 ? platform : withValues({ ...platform, ...own }, values);
}
