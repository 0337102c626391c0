// Keeps a spec within what fits in memory.
import type { Origin, Problems } from '../io/errors.js';
import { plural } from '../io/text.js';
import { sum } from '../results/table.js';
import { trafficOf } from '../sim/composition.js';
import type { Point } from '../sim/config.js';
import type { Assignment } from './assignments.js';
import { gridSize } from './grid.js';
import { LIMITS } from './limits.js';
import { Settings } from './settings.js';
import type { Variant } from './variants.js';

/** Throws, as so many points must not be expanded. */
export function checkPointCount(
  variants: readonly Variant[],
  overrides: readonly Assignment[],
  spec: Origin,
  problems: Problems,
): void {
  const pointsOf = ({ assignments, axes }: Variant): number => {
    const repeats = new Settings([...assignments, ...overrides]).get<number>('repeats', 1);
    return gridSize(axes) * repeats;
  };
  const count = sum(variants.map(pointsOf));
  if (count <= LIMITS.points) return;
  const remedy =
    'Sweep fewer values, lower "repeats", or split the spec. "search" takes any number with search.max_points.';
  problems.error(
    variants[0].axes.at(0)?.origin ?? spec,
    `this makes ${plural(count, 'point')}; the limit is ${plural(LIMITS.points, 'point')}. ${remedy}`,
  );
  problems.throwIfAny();
}

export function checkTimelineRows(cases: readonly { readonly point: Point }[], spec: Origin, problems: Problems): void {
  const rowsOf = ({ timeline, system }: Point): number =>
    timeline ? Math.ceil(timeline.durationUs / timeline.intervalUs) * (trafficOf(system).length + 1) : 0;
  const count = sum(cases.map(({ point }) => rowsOf(point)));
  if (count > LIMITS.timelineRows)
    problems.error(
      spec,
      `timeline.csv would have ${plural(count, 'row')}; the limit is ${plural(LIMITS.timelineRows, 'row')}. Raise traffic.interval_ms, or sweep fewer values.`,
    );
}
