import type { Origin } from '../io/errors.js';
import { type Assignment, clientOf, CLIENTS, isWithin, PRESENT } from './assignments.js';
import type { Value } from './validate.js';

/** The settings in force at one point: the last word on each path. It notes which of them are read. */
export class Settings {
  readonly clients: string[] = [];
  readonly read = new Set<Assignment>();
  /** What each path that was read would be, were it not set. */
  readonly defaults = new Map<string, Value>();
  private readonly values = new Map<string, Assignment>();

  constructor(assignments: readonly Assignment[]) {
    for (const assignment of assignments) this.declare(assignment);
    for (const assignment of assignments) {
      const { path } = assignment;
      if (clientOf(path) !== '*') this.assign(path, assignment);
      else
        for (const name of this.clients) this.assign(`${CLIENTS}.${name}${path.slice(CLIENTS.length + 2)}`, assignment);
    }
  }

  get inForce(): Iterable<Assignment> {
    return this.values.values();
  }

  /** The schema has already vouched for the value's type. */
  get<Type extends Value>(path: string, fallback: Type): Type {
    this.defaults.set(path, fallback);
    const assignment = this.values.get(path);
    if (assignment === undefined) return fallback;
    this.read.add(assignment);
    return assignment.value as Type;
  }

  /** Whether an optional component has been asked for, by itself or by a setting inside it. */
  has(path: string): boolean {
    for (const each of this.values.keys()) if (isWithin(each, path)) return this.get(path, PRESENT) === PRESENT;
    return false;
  }

  /** The keys that the spec itself has under a path. */
  keysUnder(path: string): string[] {
    const inside = [...this.values.keys()].filter((each) => each.startsWith(`${path}.`) && this.isOwn(each));
    return [...new Set(inside.map((each) => each.slice(path.length + 1).split('.')[0]))];
  }

  /** Where the first of these paths that is set was set. */
  originOf(...paths: readonly string[]): Origin | undefined {
    return paths.map((path) => this.values.get(path)).find((each) => each !== undefined)?.origin;
  }

  /** Whether one path was first set after another. */
  isAfter(path: string, other: string): boolean {
    const paths = [...this.values.keys()];
    return paths.indexOf(path) > paths.indexOf(other);
  }

  /** Whether the spec itself sets a path, and not the Microkit file below it. */
  isOwn(path: string): boolean {
    return this.values.has(path) && this.values.get(path)?.inherited !== true;
  }

  /** Naming a client declares it. Null removes it. */
  private declare({ path, value }: Assignment): void {
    const name = clientOf(path);
    if (value === null && isWithin(CLIENTS, path)) this.clients.length = 0;
    if (name === undefined || name === '*') return;
    const at = this.clients.indexOf(name);
    if (at < 0 && value !== null) this.clients.push(name);
    else if (at >= 0 && value === null && path === `${CLIENTS}.${name}`) this.clients.splice(at, 1);
  }

  private assign(path: string, assignment: Assignment): void {
    // Single settings change the named set that is in force, and do not replace it.
    if ((path === 'system.tcp' || path === 'system.linux') && assignment.value === PRESENT) return;
    if (assignment.value !== null) this.values.set(path, assignment);
    else for (const each of this.values.keys()) if (isWithin(each, path)) this.values.delete(each);
  }
}
