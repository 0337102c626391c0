import type { Point } from './config.js';
import { measureSamples } from './measure/fixed.js';
import { measureToPrecision } from './measure/precise.js';
import type { Measurement } from './measurement.js';
import { World } from './world.js';

/** Simulates one point in steady state. The same point always gives the same measurement. */
export function simulate(point: Point): Measurement {
  const world = new World(point);
  return point.precision === null ? measureSamples(world) : measureToPrecision(world, point.precision);
}
