import { median, medianAbsoluteDeviation } from 'simple-statistics';
import { isLatency, type JudgedMetric, TOTAL } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import { changeOf, isWorse, type ThresholdOverrides, thresholdsFor } from '../compare/thresholds.js';
import type { HistoryRecord, HistoryRow } from './log.js';

export interface Shift {
  /** A step happens at one commit; a drift begins at one and builds up, in moves that are each too small to matter. */
  readonly kind: 'step' | 'drift';
  readonly commit: string;
  readonly from: number;
  readonly to: number;
  readonly change: number | null;
  readonly worse: boolean;
  /** It is at or before a commit whose step was accepted, and no longer counts. */
  readonly accepted?: boolean;
}

/** One metric of one client at one point, over the commits. */
export interface Trend {
  readonly experiment: string;
  readonly point: string;
  readonly client: string;
  readonly metric: JudgedMetric;
  readonly commits: readonly string[];
  readonly values: readonly number[];
  readonly shifts: readonly Shift[];
  /** The series has shifted for the worse and not come back. */
  readonly regressed: boolean;
}

/** The commits on each side of a step that set its levels. */
const WINDOW = 3;
/** A shift must stand this many standard deviations of the series' own scatter clear of it. */
const CLEARANCE = 4;
/** Scales a median absolute deviation (MAD) to the standard deviation of normal noise: 1 / Φ⁻¹(3/4). */
const MAD_TO_SIGMA = 1.4826;

/** The trend of each point that an experiment still has, from records in order. */
export function findTrends(records: readonly HistoryRecord[], overrides: ThresholdOverrides): Trend[] {
  return [...groupBy(records, ({ experiment }) => experiment)].flatMap(([experiment, own]) => {
    const thresholds = Object.entries(thresholdsFor(experiment, own.at(-1)?.thresholds, overrides)) as [
      JudgedMetric,
      number,
    ][];
    const latest = own[own.length - 1].rows;
    const live = new Set(latest.map(seriesOf));
    const shared = new Set(latest.filter(({ client }) => client !== TOTAL).map(({ point }) => point));
    const rows = own.flatMap(({ commit, rows }, place) =>
      rows.filter((row) => live.has(seriesOf(row))).map((row) => ({ commit, place, ...row })),
    );
    return [...groupBy(rows, seriesOf).values()].flatMap((series) =>
      thresholds.flatMap(([metric, threshold]) => {
        if (isLatency(metric) && series[0].client === TOTAL && shared.has(series[0].point)) return [];
        const measured = series.filter(({ means }) => means[metric] !== undefined);
        if (measured.length === 0) return [];
        const commits = measured.map(({ commit }) => commit);
        const values = measured.map(({ means }) => means[metric] ?? 0);
        const acceptedAt = own.findLastIndex(({ accepted }) => accepted?.includes(metric));
        const start = measured.filter(({ place }) => place < acceptedAt).length;
        const earlier = findShifts(values.slice(0, start + 1), commits, metric, threshold);
        const since = findShifts(values.slice(start), commits.slice(start), metric, threshold);
        const shifts = [...earlier.map((shift) => ({ ...shift, accepted: shift.worse })), ...since];
        const first = since.at(0)?.from ?? 0;
        const last = since.at(-1)?.to ?? 0;
        const regressed =
          isWorse(metric, first, last) && Math.abs(changeOf(metric, first, last) ?? Infinity) > threshold;
        return [
          { experiment, point: series[0].point, client: series[0].client, metric, commits, values, shifts, regressed },
        ];
      }),
    );
  });
}

function seriesOf({ point, client }: HistoryRow): string {
  return JSON.stringify([point, client]);
}

export function findShifts(
  values: readonly number[],
  commits: readonly string[],
  metric: JudgedMetric,
  threshold: number,
): Shift[] {
  const moves = values.slice(1).map((value, i) => value - values[i]);
  // The median move is the drift, and the moves' spread around it is √2 times the scatter. Neither feels a step.
  const scatter = moves.length < 4 ? 0 : (MAD_TO_SIGMA * medianAbsoluteDeviation(moves)) / Math.SQRT2;
  const matters = (from: number, to: number): boolean => Math.abs(changeOf(metric, from, to) ?? Infinity) > threshold;
  const shift = (kind: Shift['kind'], at: number, from: number, to: number): Shift[] =>
    matters(from, to) && Math.abs(to - from) > CLEARANCE * scatter
      ? [{ kind, commit: commits[at], from, to, change: changeOf(metric, from, to), worse: isWorse(metric, from, to) }]
      : [];

  const shifts: Shift[] = [];
  let start = 0;
  const closeStretch = (end: number): void => {
    if (end - start >= 3) {
      const stretch = values.slice(start, end);
      const { first: from, last: to } = endsOf(stretch);
      shifts.push(...shift('drift', start + onsetOf(stretch, Math.sign(to - from), scatter), from, to));
    }
    start = end;
  };
  for (let i = 1; i < values.length; i++) {
    if (!matters(values[i - 1], values[i])) continue;
    // Medians, so that one odd run is not taken for two steps; the last run has only itself to go by.
    const before = median(values.slice(Math.max(start, i - WINDOW), i));
    const ahead = values.slice(i, i + WINDOW);
    const after = ahead.length === 2 ? ahead[1] : median(ahead);
    const step = Math.abs(values[i] - after) < Math.abs(values[i] - before) ? shift('step', i, before, after) : [];
    if (step.length === 0) continue;
    closeStretch(i);
    shifts.push(...step);
  }
  closeStretch(values.length);
  return shifts;
}

interface Ends {
  readonly first: number;
  readonly last: number;
}

/** Where a stretch starts and ends: on its line, but never beyond what its first and last few runs showed. */
function endsOf(values: readonly number[]): Ends {
  const within = (value: number, runs: readonly number[]): number =>
    Math.min(Math.max(...runs), Math.max(Math.min(...runs), value));
  const { first, last } = fitLine(values);
  return { first: within(first, values.slice(0, WINDOW)), last: within(last, values.slice(-WINDOW)) };
}

/** The first run from which on a stretch stays clear of where it began, in the direction of its drift. */
function onsetOf(values: readonly number[], direction: number, scatter: number): number {
  const unmoved = values.findLastIndex((value) => direction * (value - values[0]) <= 2 * scatter);
  return Math.min(unmoved + 1, values.length - 1);
}

/** The two ends of a robust line through the values, as Theil and Sen fit one: its slope is the median of those across half the span. */
function fitLine(values: readonly number[]): Ends {
  const span = Math.ceil(values.length / 2);
  const slopes = values.slice(span).map((value, i) => (value - values[i]) / span);
  const slope = values.length < 6 ? median(values.slice(1).map((value, i) => value - values[i])) : median(slopes);
  const first = median(values.map((value, i) => value - slope * i));
  return { first, last: first + slope * (values.length - 1) };
}
