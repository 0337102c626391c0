import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { JUDGED_METRICS, type JudgedMetric, METRICS } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { parseNumber } from '../../spec/validate.js';
import type { Difference } from './verdicts.js';

/** How much worse a metric must get to matter: in percent or, for loss and idle work, in points. Others are not judged. */
export type Thresholds = Partial<Readonly<Record<JudgedMetric, number>>>;

export const DEFAULT_THRESHOLDS: Thresholds = Object.fromEntries(
  Object.entries(METRICS).flatMap(([metric, { threshold }]) => (threshold === undefined ? [] : [[metric, threshold]])),
);

export interface ThresholdOverrides {
  /** For every experiment; these win over a spec's own. */
  readonly thresholds?: Thresholds;
  /** For metrics that neither a spec nor a flag gives one for. */
  readonly defaults?: Thresholds;
  /** By experiment's name; these win over all others. */
  readonly experiments?: Readonly<Record<string, Thresholds>>;
  /** The metrics whose regressions do not fail, in one experiment or in all. */
  readonly accept?: readonly Acceptance[];
}

export interface Acceptance {
  readonly experiment?: string;
  readonly metric: JudgedMetric;
}

export function isAccepted(
  name: string,
  { metric, verdict, undecided }: Difference,
  { accept = [] }: ThresholdOverrides,
): boolean {
  const worse = verdict === 'regression' || undecided;
  return worse && accept.some((each) => each.metric === metric && (each.experiment ?? name) === name);
}

export function thresholdsFor(
  name: string,
  fromSpec: Thresholds | undefined,
  { thresholds, defaults, experiments = {} }: ThresholdOverrides,
): Thresholds {
  return {
    ...DEFAULT_THRESHOLDS,
    ...defaults,
    ...fromSpec,
    ...thresholds,
    ...(Object.hasOwn(experiments, name) ? experiments[name] : {}),
  };
}

/** A change can raise its own spec's thresholds, and must not do that unseen. */
export function thresholdChanges(base: Results, current: Results): string[] {
  if (current.manifest === undefined) return [];
  const before = thresholdsFor(base.name, base.manifest?.spec.thresholds, {});
  const after = thresholdsFor(current.name, current.manifest.spec.thresholds, {});
  const was =
    base.manifest === undefined ? 'by default, and the base has no manifest to say what it had' : 'in the base';
  return JUDGED_METRICS.filter((metric) => before[metric] !== after[metric]).map(
    (metric) =>
      `the threshold for ${metric} is ${after[metric] ?? 'not set'}, but ${before[metric] ?? 'not set'} ${was}`,
  );
}

/** How far a value has moved, in the unit of its threshold. Null where a percentage of zero would be needed. */
export function changeOf(metric: JudgedMetric, from: number, to: number): number | null {
  if (METRICS[metric].changesIn !== 'percent' || from === to) return to - from;
  return from === 0 ? null : 100 * (to / from - 1);
}

export function isWorse(metric: JudgedMetric, from: number, to: number): boolean {
  return METRICS[metric].better === 'higher' ? to < from : to > from;
}

export function describeChange(metric: JudgedMetric, change: number | null): string {
  if (change === null) return 'from 0';
  const signed = `${change > 0 ? '+' : ''}${change.toFixed(1)}`;
  return signed + { percent: '%', points: ' points', units: '' }[METRICS[metric].changesIn];
}

/** Reads `--threshold [EXPERIMENT:]METRIC=VALUE` flags. */
export function parseThresholds(flags: readonly string[]): ThresholdOverrides {
  const thresholds: Partial<Record<JudgedMetric, number>> = {};
  const experiments = new Map<string, Thresholds>();
  for (const flag of flags) {
    const parts = /^(?:(?<experiment>.*):)?(?<name>[^:=]+)=(?<amount>[^=%]+)%?$/.exec(flag)?.groups as
      { experiment?: string; name: string; amount: string } | undefined;
    const value = parts === undefined ? null : parseNumber(parts.amount);
    if (parts === undefined || value === null || value < 0) {
      throw new InputError(
        `--threshold ${flag}: write [EXPERIMENT:]METRIC=NUMBER with a number of 0 or more, such as cpu=5.`,
      );
    }
    const metric = metricNamed(parts.name, `--threshold ${flag}`);
    if (parts.experiment === undefined) thresholds[metric] = value;
    else experiments.set(parts.experiment, { ...experiments.get(parts.experiment), [metric]: value });
  }
  return { thresholds, experiments: Object.fromEntries(experiments) };
}

/** Reads `--accept [EXPERIMENT:]METRIC` flags. */
export function parseAcceptances(flags: readonly string[]): Acceptance[] {
  return flags.map((flag) => {
    const at = flag.lastIndexOf(':');
    return {
      experiment: at < 0 ? undefined : flag.slice(0, at),
      metric: metricNamed(flag.slice(at + 1), `--accept ${flag}`),
    };
  });
}

function metricNamed(given: string, flag: string): JudgedMetric {
  const name = given.trim().toLowerCase();
  const metric = JUDGED_METRICS.find((each) => each === name || METRICS[each].alias === name);
  if (metric !== undefined) return metric;
  const aliases = JUDGED_METRICS.flatMap((each) => METRICS[each].alias ?? []);
  throw new InputError(`${flag}: there is no metric "${name}". ${suggest(name, [...aliases, ...JUDGED_METRICS])}`);
}
