import { InputError, type Origin, type Problems } from '../io/errors.js';
import type { Platform, Point } from '../sim/config.js';
import { mix } from '../sim/engine/random.js';
import { type Assignment, PRESENT } from './assignments.js';
import { OVERRIDES, withValues } from './parameters.js';
import { DEFAULT_PLATFORM, loadPlatform, type PlatformFile } from './platform.js';
import { checkPoint, whyIgnored } from './rules.js';
import type { Settings } from './settings.js';
import { resolveSystem } from './system.js';

/** As many as ipbench takes. */
const MOST_SAMPLES = 200_000;
/** Enough to put twenty beyond the 99th percentile. */
const LEAST_SAMPLES = 2000;

/** The first repeat uses the base seed itself, so that any row's seed can be given back as `seed`. */
export function seedFor(base: number, repeat: number): number {
  return repeat === 1 ? base : mix(base, repeat);
}

/** Whether a point's stack and kernel have any use for a platform's parameter. */
export function usesParameter({ system }: Point, path: string): boolean {
  const forLinux = /^(costs\.)?linux/.test(path);
  if (system.stack === 'linux') return forLinux || /^testbed|link_mbps|^costs\.(copy|work)_/.test(path);
  return !forLinux && (system.kernel === 'smp' || !/^costs\.(smp|ipi)_/.test(path));
}

/** A number of samples, where one is given; otherwise a precision. */
function resolveLength(settings: Settings): Pick<Point, 'samples' | 'precision'> {
  const samples = settings.get<number | null>('traffic.samples', null);
  if (samples !== null) return { samples, precision: null };
  const pct = settings.get('traffic.precision_pct', 0.3);
  return { samples: MOST_SAMPLES, precision: { pct, leastSamples: LEAST_SAMPLES } };
}

/** Turns settings into points, and remembers which settings no point has had a use for. */
export class Resolver {
  readonly loaded: [name: string, file: PlatformFile][] = [];
  private readonly platforms = new Map<string, PlatformFile>();
  private readonly ignored = new Map<Assignment, Point['system']>();
  private readonly read = new Set<Assignment>();

  constructor(private readonly spec: Origin) {}

  platformOf(settings: Settings): PlatformFile {
    const name = settings.get('platform', DEFAULT_PLATFORM);
    const origin = settings.originOf('platform') ?? this.spec;
    const key = `${origin.file}\n${name}`;
    let file = this.platforms.get(key);
    if (file === undefined) {
      this.platforms.set(key, (file = loadPlatform(name, origin)));
      this.loaded.push([name, file]);
    }
    return file;
  }

  /** The point for the first repeat. */
  resolve(settings: Settings, problems: Problems): Point {
    const point: Point = {
      seed: settings.get('seed', 1),
      platform: this.platformOrStandIn(settings, problems),
      system: resolveSystem(settings),
      ...resolveLength(settings),
      broadcastPps: settings.get('traffic.broadcast_pps', 0),
    };
    settings.get('repeats', 1);
    checkPoint(point, settings, this.spec, problems);
    const costs = [];
    for (const assignment of settings.inForce) {
      const cost = OVERRIDES.get(assignment.path);
      if (cost !== undefined) costs.push([cost, Math.round(assignment.value as number)] as const);
      const onlyGroups = assignment.value === PRESENT && !/\.tx_(driver|copier)$/.test(assignment.path);
      if (onlyGroups || settings.read.has(assignment) || (cost && usesParameter(point, cost.path)))
        this.read.add(assignment);
      else this.ignored.set(assignment, point.system);
    }
    return costs.length === 0 ? point : { ...point, platform: withValues(point.platform, costs) };
  }

  reportIgnored(problems: Problems): void {
    for (const [assignment, system] of this.ignored) {
      if (this.read.has(assignment)) continue;
      const { path, value, origin } = assignment;
      const message = `${path}: ${JSON.stringify(value)} would be ignored: ${whyIgnored(assignment, system)}`;
      // Costs and traffic are often set wholesale, for whatever may run.
      if (/^(costs|traffic)\./.test(path)) problems.warn(origin, message);
      else problems.error(origin, message);
    }
  }

  /** A bad platform must not hide the spec's other errors. */
  private platformOrStandIn(settings: Settings, problems: Problems): Platform {
    try {
      return this.platformOf(settings).platform;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.include(error);
      return loadPlatform(DEFAULT_PLATFORM, this.spec).platform;
    }
  }
}
