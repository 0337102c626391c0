// A document's variants, each with the spec's own settings below it.
import type { Origin, Problems } from '../io/errors.js';
import { suggest } from '../io/suggest.js';
import {
  type Assignment,
  CLIENTS,
  FLOWS,
  isWithin,
  memberOf,
  PRESENT,
  type MemberGroup,
  SECTIONS,
} from './assignments.js';
import type { Document, Layer } from './document.js';
import { Settings } from './settings.js';
import { type Axis, mergeAxes, pin } from './sweep.js';

export const DEFAULT_VARIANT = 'default';

export interface Variant extends Layer {
  readonly name: string;
  /** Its changes to the spec's own settings. */
  readonly own: readonly Assignment[];
}

/** `later` may bring flows, which take the default client's place. */
function withDefaultClient(
  assignments: readonly Assignment[],
  later: readonly Assignment[] = [],
): readonly Assignment[] {
  if (new Settings(assignments).clients.length > 0) return assignments;
  if (new Settings([...assignments, ...later]).namesIn(FLOWS).length > 0) return assignments;
  const emptied = assignments.findLastIndex(({ path, value }) => value === null && path.startsWith('system'));
  return assignments.toSpliced(emptied + 1, 0, {
    path: `${CLIENTS}.A`,
    value: PRESENT,
    origin: { file: 'the default' },
  });
}

export function layVariants(document: Document, overrides: readonly Assignment[]): Variant[] {
  const layers =
    document.variants.size > 0 ? [...document.variants] : [[DEFAULT_VARIANT, { assignments: [], axes: [] }] as const];
  return layers.map(([name, { assignments, axes }]) => ({
    name,
    own: assignments,
    assignments: [...withDefaultClient(document.assignments, [...assignments, ...overrides]), ...assignments],
    axes: mergeAxes(pin(document.axes, assignments), axes).flatMap(distinct),
  }));
}

/** An axis without its repeated steps, which would give rows that nothing tells apart. */
function distinct(axis: Axis): Axis[] {
  const steps = [...new Map(axis.steps.map((step) => [JSON.stringify(step.cells), step])).values()];
  return steps.length === 0 ? [] : [{ ...axis, steps }];
}

/** Checks the clients, NICs, forwarders and flows that each variant has. */
export function checkMembers(
  document: Document,
  variants: readonly Variant[],
  overrides: readonly Assignment[],
  spec: Origin,
  problems: Problems,
): void {
  const base = new Settings(withDefaultClient(document.assignments));
  const inFile = new Settings(document.assignments.filter(({ inherited }) => inherited)).clients;
  for (const name of inFile.length === 0 ? [] : base.clients.filter((each) => !inFile.includes(each))) {
    const origin = document.assignments.find(({ path }) => isWithin(path, `${CLIENTS}.${name}`))?.origin ?? spec;
    problems.warn(origin, `this adds a client "${name}" to those of the Microkit file: ${inFile.join(', ')}.`);
  }
  for (const variant of variants) {
    const changes = [...variant.axes.flatMap(({ steps }) => steps.flatMap((step) => step.assignments)), ...overrides];
    const settings = new Settings([
      ...variant.assignments,
      ...changes.filter((each) => declares(each) && each.value !== null),
    ]);
    checkChanges(changes, settings, problems);
    checkAddedClients(variant, base.clients, settings.clients, problems);
    for (const section of SECTIONS) {
      const origin = variant.assignments.findLast(({ path }) => path.startsWith(section.path))?.origin ?? spec;
      checkCount(section, settings, origin, problems);
    }
  }
}

function declares({ path }: Assignment): boolean {
  const member = memberOf(path);
  return member !== undefined && path === `${member.section.path}.${member.name}`;
}

/** A sweep or `--set` may change a client, but one that it only passes through is a typing mistake. */
function checkChanges(changes: readonly Assignment[], settings: Settings, problems: Problems): void {
  for (const { path, origin } of changes) {
    const member = memberOf(path);
    if (member === undefined) continue;
    const { section, name } = member;
    const names = settings.namesIn(section.path);
    if (name === '*' ? names.length > 0 : names.includes(name)) continue;
    const remedy = `${suggest(name, names)} To add one, set ${section.path}.${name === '*' ? 'NAME' : name} to {}.`;
    problems.error(origin, `${path}: there is no ${section.noun} "${name}". ${remedy}`);
  }
}

function checkAddedClients(
  variant: Variant,
  base: readonly string[],
  clients: readonly string[],
  problems: Problems,
): void {
  for (const name of clients.filter((each) => !base.includes(each))) {
    const mentions = variant.assignments.filter(({ path }) => isWithin(path, `${CLIENTS}.${name}`));
    if (mentions.length === 0 || mentions.some(declares)) continue;
    const message = `${mentions[0].path} adds a client "${name}" to ${base.join(', ') || 'a system that has none'}.`;
    if (base.some((each) => each.toLowerCase() === name.toLowerCase()))
      problems.error(mentions[0].origin, `${message} ${suggest(name, base)}`);
    else problems.warn(mentions[0].origin, `${message} If that is meant, say so with ${CLIENTS}.${name}: {}.`);
  }
}

function checkCount({ path, noun, most }: MemberGroup, settings: Settings, origin: Origin, problems: Problems): void {
  const { length } = settings.namesIn(path);
  const least = path === CLIENTS && settings.namesIn(FLOWS).length === 0 ? 1 : 0;
  if (length >= least && length <= most) return;
  const remedy =
    least === 0 ? `Have at most the limit of ${most}.` : `Have at least 1, and at most the limit of ${most}.`;
  problems.error(origin, `${path}: there are ${length} ${noun}s. ${remedy}`);
  problems.throwIfAny();
}
