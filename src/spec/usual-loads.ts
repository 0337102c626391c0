// A Microkit file that is taken as a spec sweeps its load up to the link's rate.
import { Problems } from '../io/errors.js';
import { LOAD } from '../results/metrics.js';
import { linkRates } from '../sim/composition.js';
import type { Point } from '../sim/config.js';
import { type Axis, parseSweep } from './sweep.js';
import { parseYaml } from './yaml.js';

const STEPS = 10;

export function loadRange(linkMbps: number): string {
  return `{ from: ${linkMbps / STEPS}, to: ${linkMbps}, step: ${linkMbps / STEPS} }`;
}

export function usualLoads(file: string, linkMbps = 1000): Axis {
  const problems = new Problems();
  const [axis] = parseSweep(parseYaml(`${LOAD}: ${loadRange(linkMbps)}`, file, problems, false), problems);
  return { ...axis, usual: true };
}

/** The link's rate is known only once the file, the spec and the flags have all had their say. */
export function followingLink(axes: readonly Axis[], pointOf: () => Point): Axis[] {
  return axes.map((axis) =>
    axis.usual === true && axis.steps.length === STEPS
      ? usualLoads(axis.origin.file, Math.min(...linkRates(pointOf())))
      : axis,
  );
}
