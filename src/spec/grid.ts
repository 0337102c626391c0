// The combinations of a variant's swept values.
import type { Cell } from '../results/table.js';
import { Random } from '../sim/engine/random.js';
import type { Assignment } from './assignments.js';
import { LIMITS } from './limits.js';
import { type Spec } from './spec.js';
import { type Axis, cellOf, type Step } from './sweep.js';
import type { Variant } from './variants.js';

/** A variant, and a step of each of its axes. */
export interface Combination {
  readonly variant: Variant;
  readonly steps: readonly Step[];
}

const RANDOM_COMBINATIONS = 100;

export function grid(axes: readonly Axis[]): Step[][] {
  return axes.reduce<Step[][]>((rows, { steps }) => rows.flatMap((row) => steps.map((step) => [...row, step])), [[]]);
}

export function gridSize(axes: readonly Axis[]): number {
  return axes.reduce((product, { steps }) => product * steps.length, 1);
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[Math.floor(random.next() * items.length)];
}

/** Enough of a grid to check a spec by: every value of every axis, and some combinations at random. */
export function sampleOfGrid(axes: readonly Axis[]): Step[][] {
  const random = new Random(0);
  const first = axes.map(({ steps }) => steps[0]);
  const each = axes.flatMap(({ steps }, i) => steps.slice(1).map((step) => first.with(i, step)));
  const drawn = Array.from({ length: RANDOM_COMBINATIONS }, () => axes.map(({ steps }) => pick(steps, random)));
  return [first, ...each, ...drawn];
}

/** A value for each of some columns: the swept one or, where this variant does not sweep it, the one that it sets. */
export function sweptValues(
  { variant, steps }: Combination,
  columns: readonly string[],
  overrides: readonly Assignment[],
): Record<string, Cell> {
  const cells = new Map(
    variant.axes.flatMap(({ paths }, i) => paths.map((path, j) => [path, steps[i].cells[j]] as const)),
  );
  const fixed = (path: string): Cell => {
    const assignment = [...variant.assignments, ...overrides].findLast((each) => each.path === path);
    return assignment === undefined ? null : cellOf(assignment.value);
  };
  return Object.fromEntries(columns.map((path) => [path, cells.get(path) ?? fixed(path)]));
}

/** How many of a variant's combinations are not excluded. Only the axes that the exclusions name are gone through. */
export function countCombinations(spec: Spec, variant: Variant): number {
  const named = new Set(spec.extras.exclude?.flatMap(Object.keys));
  const axes = variant.axes.map((axis) =>
    axis.paths.some((path) => named.has(path)) ? axis : { ...axis, steps: axis.steps.slice(0, 1) },
  );
  const whole = gridSize(variant.axes);
  if (gridSize(axes) > LIMITS.points) return whole;
  return (grid(axes).filter((steps) => !spec.excludes({ variant, steps })).length * whole) / gridSize(axes);
}
