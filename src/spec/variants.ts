// A document's variants, each with the spec's own settings below it.
import type { Origin, Problems } from '../io/errors.js';
import { suggest } from '../io/suggest.js';
import { type Assignment, clientOf, CLIENTS, PRESENT } from './assignments.js';
import type { Document, Layer } from './document.js';
import { LIMITS } from './limits.js';
import { Settings } from './settings.js';
import { type Axis, mergeAxes, pin } from './sweep.js';

export const DEFAULT_VARIANT = 'default';

export interface Variant extends Layer {
  readonly name: string;
  /** Its changes to the spec's own settings. */
  readonly own: readonly Assignment[];
}

function withDefaultClient(assignments: readonly Assignment[]): readonly Assignment[] {
  if (new Settings(assignments).clients.length > 0) return assignments;
  const emptied = assignments.findLastIndex(({ path, value }) => value === null && path.startsWith('system'));
  return assignments.toSpliced(emptied + 1, 0, {
    path: `${CLIENTS}.A`,
    value: PRESENT,
    origin: { file: 'the default' },
  });
}

export function layVariants(document: Document): Variant[] {
  const base = withDefaultClient(document.assignments);
  const layers =
    document.variants.size > 0 ? [...document.variants] : [[DEFAULT_VARIANT, { assignments: [], axes: [] }] as const];
  return layers.map(([name, { assignments, axes }]) => ({
    name,
    own: assignments,
    assignments: [...base, ...assignments],
    axes: mergeAxes(pin(document.axes, assignments), axes).flatMap(distinct),
  }));
}

/** An axis without its repeated steps, which would give rows that nothing tells apart. */
function distinct(axis: Axis): Axis[] {
  const steps = [...new Map(axis.steps.map((step) => [JSON.stringify(step.cells), step])).values()];
  return steps.length === 0 ? [] : [{ ...axis, steps }];
}

/** A sweep or `--set` may change a client, but one that it only passes through is a typing mistake. */
export function checkClients(
  document: Document,
  variants: readonly Variant[],
  overrides: readonly Assignment[],
  spec: Origin,
  problems: Problems,
): void {
  const base = new Settings(withDefaultClient(document.assignments)).clients;
  const inFile = new Settings(document.assignments.filter(({ inherited }) => inherited)).clients;
  for (const name of inFile.length === 0 ? [] : base.filter((each) => !inFile.includes(each))) {
    const origin = document.assignments.find(({ path }) => clientOf(path) === name)?.origin ?? spec;
    problems.warn(origin, `this adds a client "${name}" to those of the Microkit file: ${inFile.join(', ')}.`);
  }
  for (const variant of variants) {
    const changes = [...variant.axes.flatMap(({ steps }) => steps.flatMap((step) => step.assignments)), ...overrides];
    const declares = ({ path }: Assignment): boolean => path === `${CLIENTS}.${clientOf(path)}`;
    const { clients } = new Settings([
      ...variant.assignments,
      ...changes.filter(declares).filter(({ value }) => value !== null),
    ]);
    for (const { path, origin } of changes) {
      const name = clientOf(path);
      if (name === undefined || name === '*' || clients.includes(name)) continue;
      problems.error(
        origin,
        `${path}: there is no client "${name}". ${suggest(name, clients)} To add one, set ${CLIENTS}.${name} to {}.`,
      );
    }
    for (const name of clients.filter((each) => !base.includes(each))) {
      const mentions = variant.assignments.filter(({ path }) => clientOf(path) === name);
      if (mentions.length === 0 || mentions.some(declares)) continue;
      const message = `${mentions[0].path} adds a client "${name}" to ${base.join(', ')}.`;
      if (base.some((each) => each.toLowerCase() === name.toLowerCase()))
        problems.error(mentions[0].origin, `${message} ${suggest(name, base)}`);
      else problems.warn(mentions[0].origin, `${message} If that is meant, say so with ${CLIENTS}.${name}: {}.`);
    }
    if (clients.length === 0 || clients.length > LIMITS.clients) {
      const origin = variant.assignments.findLast(({ path }) => path.startsWith(CLIENTS))?.origin ?? spec;
      problems.error(
        origin,
        `${CLIENTS}: there are ${clients.length} clients. Have at least 1, and at most the limit of ${LIMITS.clients}.`,
      );
      problems.throwIfAny();
    }
  }
}
