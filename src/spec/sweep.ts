import type { Origin, Problems } from '../io/errors.js';
import { plural } from '../io/text.js';
import type { Cell } from '../results/table.js';
import { type Assignment, flatten, isWithin, PRESENT, schemaAt } from './assignments.js';
import { LIMITS } from './limits.js';
import { mappingOf, type Schema, show, validate, type Value } from './validate.js';
import type { Entry, MapNode, Node } from './yaml.js';

/** One dimension of a sweep: a path, or several that move together. No steps: it has been taken away. */
export interface Axis {
  readonly paths: readonly string[];
  readonly steps: readonly Step[];
  readonly origin: Origin;
  /** Nobody wrote it: these are the usual loads for a Microkit file. */
  readonly usual?: boolean;
}

export interface Step {
  /** For each path, what its column shows. */
  readonly cells: readonly Cell[];
  readonly assignments: readonly Assignment[];
}

const NUMBER: Schema = { type: 'number' };
const RANGE: Schema = {
  type: 'object',
  properties: { from: NUMBER, to: NUMBER, step: NUMBER, factor: NUMBER },
  required: ['from', 'to'],
};

export function parseSweep(node: Node, problems: Problems, prefix = ''): Axis[] {
  if (node.kind === 'scalar' && node.text === null) return [];
  if (node.kind !== 'map') {
    problems.error(
      node.origin,
      `sweep: ${show(node)} is not a mapping. Write, for example, traffic.load_mbps: [100, 200].`,
    );
    return [];
  }
  return node.entries.flatMap((entry) => {
    if (entry.key !== 'together') return parseAxis({ ...entry, key: prefix + entry.key }, problems);
    const groups = entry.value.kind === 'list' ? entry.value.items : [entry.value];
    return groups.flatMap((group) => zip(parseSweep(group, problems), group.origin, problems));
  });
}

/** Later axes replace earlier ones over the same paths, in place. */
export function mergeAxes(earlier: readonly Axis[], later: readonly Axis[]): Axis[] {
  const overlap = (a: Axis, b: Axis): boolean => a.paths.some((path) => b.paths.includes(path));
  let axes = [...earlier];
  for (const axis of later) {
    const at = axes.findIndex((each) => overlap(each, axis));
    axes = axes.filter((each) => !overlap(each, axis));
    axes.splice(at < 0 ? axes.length : at, 0, axis);
  }
  return axes;
}

/** A later setting of a swept path holds that path at one value; its column stays. */
export function pin(axes: readonly Axis[], assignments: readonly Assignment[]): Axis[] {
  return axes.map((axis) => {
    const held = axis.paths.map((path) => assignments.findLast((each) => each.path === path));
    if (held.every((each) => each === undefined)) return axis;
    const steps = axis.steps.map((step) => ({
      cells: step.cells.map((cell, i) => (held[i] === undefined ? cell : cellOf(held[i].value))),
      assignments: [
        ...step.assignments.filter(({ path }) => !held.some((each) => each !== undefined && isWithin(path, each.path))),
        ...held.filter((each) => each !== undefined),
      ],
    }));
    return { ...axis, steps: held.includes(undefined) ? steps : steps.slice(0, 1) };
  });
}

export function cellOf(value: Value): Cell {
  if (value === null) return 'none';
  if (Array.isArray(value)) return value.map((item: Value) => String(cellOf(item))).join('+') || 'none';
  if (typeof value === 'boolean') return String(value);
  if (typeof value !== 'object') return value;
  const entries = Object.entries(value as Record<string, Value>);
  return entries.map(([key, inner]) => `${key}:${cellOf(inner)}`).join(' ') || 'present';
}

function parseAxis({ key: path, value: node, origin }: Entry, problems: Problems): Axis[] {
  const schema = schemaAt(path, origin, problems);
  if (schema === undefined) return [];
  if (path === 'seed' || path === 'repeats') {
    problems.error(origin, `${path} cannot be swept. Set "repeats" to run each point with several seeds.`);
    return [];
  }
  if (node.kind === 'scalar' && node.text === null) return [{ paths: [path], steps: [], origin }];
  if (node.kind === 'map' && mappingOf(schema) !== undefined) return parseSweep(node, problems, `${path}.`);
  const values = valuesOf(node, path, problems);
  if (node.kind === 'list' && values.length === 0)
    problems.error(origin, `${path}: the list is empty. Give at least one value.`);
  const steps = values.flatMap((value) => {
    const assignments = flatten(path, value, value.origin, problems);
    return assignments.length === 0 ? [] : [{ cells: [label(path, assignments)], assignments }];
  });
  return steps.length === 0 ? [] : [{ paths: [path], steps, origin }];
}

function valuesOf(node: Node, path: string, problems: Problems): readonly Node[] {
  if (node.kind === 'list') return node.items;
  return node.kind === 'map' ? expandRange(node, path, problems) : [node];
}

function label(path: string, assignments: readonly Assignment[]): Cell {
  const inner = assignments.slice(1).filter(({ value }) => value !== PRESENT);
  if (inner.length === 0) return cellOf(assignments[0].value);
  return inner.map((each) => `${each.path.slice(path.length + 1)}=${cellOf(each.value)}`).join(' ');
}

function expandRange(node: MapNode, path: string, problems: Problems): Node[] {
  const range = validate(node, RANGE, path, problems) as
    { from: number; to: number; step?: number; factor?: number } | undefined;
  if (range === undefined) return [];
  const { from, to, step, factor } = range;
  const fail = (message: string): Node[] => {
    problems.error(node.origin, `${path}: ${message}`);
    return [];
  };
  if ((step === undefined) === (factor === undefined))
    return fail('a range takes one of "step" and "factor". Give exactly one.');
  const span = step === undefined ? Math.log(to / from) / Math.log(factor ?? 1) : (to - from) / step;
  const intervals = from === to ? 0 : span;
  if (!(intervals >= 0 && intervals < Infinity)) {
    const how = step === undefined ? `factor ${factor}` : `step ${step}`;
    return fail(`${how} never leads from ${from} to ${to}. Change it, or swap the ends.`);
  }
  const count = Math.floor(intervals + 1e-9) + 1;
  if (count > LIMITS.points)
    return fail(
      `this range has ${plural(count, 'value')}; the limit is ${plural(LIMITS.points, 'point')}. Take larger steps.`,
    );
  return Array.from({ length: count }, (_, i) => {
    const value = step === undefined ? from * (factor ?? 1) ** i : from + i * step;
    // Rounding removes what binary fractions add: 0.1 + 2 × 0.1 is 0.3.
    return { kind: 'scalar', text: String(Number(Number(value.toPrecision(12)).toFixed(9))), origin: node.origin };
  });
}

function zip(axes: readonly Axis[], origin: Origin, problems: Problems): Axis[] {
  if (axes.length === 0) return [];
  if (axes.some(({ steps }) => steps.length !== axes[0].steps.length)) {
    const lengths = axes.map(({ paths, steps }) => `${paths.join(', ')} has ${steps.length}`).join('; ');
    problems.error(origin, `axes that move together need the same number of values, but ${lengths}. Even them out.`);
    return [];
  }
  const steps = axes[0].steps.map((_, i) => ({
    cells: axes.flatMap((axis) => axis.steps[i].cells),
    assignments: axes.flatMap((axis) => axis.steps[i].assignments),
  }));
  return [{ paths: axes.flatMap(({ paths }) => paths), steps, origin }];
}
