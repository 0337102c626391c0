import { extent, mean } from 'simple-statistics';
import { isLatency, type JudgedMetric, TOTAL } from '../../results/metrics.js';
import { holm, pAbove } from './significance.js';
import { changeOf, isWorse } from './thresholds.js';

/** The chance of any false alarm that a whole comparison's tests may run. */
export const ALPHA = 0.05;

/** Where a figure was taken. */
export interface Place {
  readonly point: string;
  readonly variant: string;
  /** The point less its load, which makes it one of a curve. */
  readonly series: string;
  /** For each client; null where the load is not swept. */
  readonly load: number | null;
  readonly client: string;
}

export function pointName({ point, client }: Pick<Place, 'point' | 'client'>): string {
  return client === TOTAL ? point : `${point}, client ${client}`;
}

/** The repeats of one metric of one client at one point, on each side. */
export interface Pairing extends Place {
  readonly metric: JudgedMetric;
  readonly threshold: number;
  readonly before: number[];
  readonly after: number[];
}

/** One metric of one client at one point. */
export interface Difference extends Place {
  readonly metric: JudgedMetric;
  readonly base: number;
  readonly current: number;
  /** In percent or, for loss, in points; null from a base of 0. */
  readonly change: number | null;
  readonly threshold: number;
  /** Corrected for the number of comparisons; null where the base has a single run. */
  readonly p: number | null;
  /** `noise`: beyond the threshold, but too noisy to call. */
  readonly verdict: 'regression' | 'improvement' | 'noise' | 'unchanged';
  /** It is noise, and for the worse. */
  readonly undecided: boolean;
  /** It moved only because another amount was delivered, so its verdict is `unchanged`. */
  readonly moot?: boolean;
  /** It is worse, and was accepted, so it does not fail. */
  readonly accepted?: boolean;
}

/** Judges pairings together, in order. Making a current repeat worse can never clear a regression. */
export function judge(pairings: readonly Pairing[]): Difference[] {
  const tested = pairings.flatMap((pairing) => {
    const above = pAbove(pairing.before, pairing.after);
    if (above === null) return [];
    return { pairing, pWorse: isWorse(pairing.metric, 0, 1) ? above : 1 - above };
  });
  const ofWorse = holm(tested.map(({ pWorse }) => pWorse));
  const ofBetter = holm(tested.map(({ pWorse }) => 1 - pWorse));
  const corrected = new Map(tested.map(({ pairing }, i) => [pairing, { worse: ofWorse[i], better: ofBetter[i] }]));
  return pairings.map((pairing) => {
    const { before, after, ...labels } = pairing;
    const base = mean(before);
    const current = mean(after);
    const worse = isWorse(labels.metric, base, current);
    const p = corrected.get(pairing)?.[worse ? 'worse' : 'better'] ?? null;
    const verdict = verdictOf(exceeds(pairing, base, current), (p ?? 1) < ALPHA || standsApart(pairing, worse), worse);
    const change = changeOf(labels.metric, base, current);
    return { ...labels, base, current, change, p, verdict, undecided: worse && verdict === 'noise' };
  });
}

/**
 * Less CPU or a shorter wait is no improvement in a system that now delivers less, at that load or another.
 * Nor is more CPU a regression where it buys at least as many more packets.
 */
export function excuseThroughputEffects(differences: readonly Difference[]): Difference[] {
  const throughputs = differences.filter(
    ({ metric, verdict }) => metric === 'throughput_mbps' && verdict !== 'unchanged',
  );
  const weakened = new Set(throughputs.filter(({ base, current }) => current < base).map(({ series }) => series));
  const gains = new Map(
    throughputs.filter(({ client }) => client === TOTAL).map(({ point, base, current }) => [point, current / base]),
  );
  return differences.map((each) => {
    const { metric, verdict, base, current, series, point } = each;
    const moot = isWorse(metric, base, current)
      ? metric === 'cpu_pct' && current / base <= (gains.get(point) ?? 0)
      : weakened.has(series) && (metric === 'cpu_pct' || isLatency(metric) || metric === 'cycles_per_packet');
    return moot && verdict !== 'unchanged' ? { ...each, verdict: 'unchanged', undecided: false, moot } : each;
  });
}

export function worstFirst(a: Difference, b: Difference): number {
  const rank = ({ verdict, undecided }: Difference): number =>
    undecided ? 1 : { regression: 0, improvement: 2, noise: 3, unchanged: 4 }[verdict];
  const size = ({ change, threshold }: Difference): number =>
    change === null ? 1e12 : Math.abs(change) / Math.max(threshold, 1e-6);
  return rank(a) - rank(b) || size(b) - size(a);
}

export function verdictOf(matters: boolean, sure: boolean, worse: boolean): Difference['verdict'] {
  if (!matters) return 'unchanged';
  if (!sure) return 'noise';
  return worse ? 'regression' : 'improvement';
}

function exceeds({ metric, threshold }: Pairing, from: number, to: number): boolean {
  return Math.abs(changeOf(metric, from, to) ?? Infinity) > threshold + 1e-9;
}

/** The base keeps within the threshold, and every current run is beyond it from all of them. Too few runs for a test can show that. */
function standsApart(pairing: Pairing, worse: boolean): boolean {
  const [low, high] = extent(pairing.before);
  const upwards = worse === isWorse(pairing.metric, 0, 1);
  const clear = (value: number): boolean =>
    upwards ? value > high && exceeds(pairing, high, value) : value < low && exceeds(pairing, low, value);
  return !exceeds(pairing, low, high) && pairing.after.every(clear);
}
