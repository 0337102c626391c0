import type { Point } from '../../sim/config.js';

/** Packets that the limit allows to be lost, among those taken. */
const LOSSES = 20;
const MAX_SAMPLES = 10_000_000;

/** A point that runs long enough to see a loss limit. For no loss at all, that is its full length. */
export function longEnoughForLoss(lossPct: number, point: Point): Point {
  if (point.precision === null) return point;
  const needed = lossPct === 0 ? point.samples : Math.min(MAX_SAMPLES, Math.ceil((100 * LOSSES) / lossPct));
  const leastSamples = Math.max(point.precision.leastSamples, needed);
  return { ...point, samples: Math.max(point.samples, leastSamples), precision: { ...point.precision, leastSamples } };
}
