import { completePoint, type GivenPoint } from './given-point.js';
import { measureSamples } from './measure/fixed.js';
import { measureOverTime } from './measure/over-time.js';
import { measurePeriods } from './measure/periods.js';
import { measureToPrecision } from './measure/precise.js';
import { warmUp } from './measure/warm-up.js';
import type { Measurement } from './measurement.js';
import { World } from './world.js';

/** Simulates one point, in its steady state or over its duration. The same point always gives the same measurement. */
export function simulate(point: GivenPoint): Measurement {
  return measure(new World(completePoint(point)));
}

export function measure(world: World): Measurement {
  const { point } = world;
  const standing = warmUp(world);
  if (point.timeline !== undefined) return measureOverTime(world, point.timeline);
  const { periodUs = null } = world.board;
  if (periodUs !== null) return measurePeriods(world, periodUs);
  return point.precision === null ? measureSamples(world, standing) : measureToPrecision(world, point.precision);
}
