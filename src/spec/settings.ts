import type { Origin } from '../io/errors.js';
import { addsByPresence, type Assignment, CLIENTS, isWithin, memberOf, PRESENT, SECTIONS } from './assignments.js';
import type { Value } from './validate.js';

/** The settings in force at one point: the last word on each path. It notes which of them are read. */
export class Settings {
  readonly read = new Set<Assignment>();
  /** What each path that was read would be, were it not set. */
  readonly defaults = new Map<string, Value>();
  private readonly members = new Map<string, string[]>(SECTIONS.map(({ path }) => [path, []]));
  private readonly skipped: { readonly path: string; readonly why: string }[] = [];
  private readonly values = new Map<string, Assignment>();

  constructor(private readonly assignments: readonly Assignment[]) {
    for (const assignment of assignments) this.declare(assignment);
    for (const assignment of assignments) {
      const { path } = assignment;
      const member = memberOf(path);
      if (member?.name !== '*') this.assign(path, assignment);
      else {
        const section = member.section.path;
        for (const name of this.namesIn(section))
          this.assign(`${section}.${name}${path.slice(section.length + 2)}`, assignment);
      }
    }
  }

  /** These settings with some more laid over them. */
  with(more: readonly Assignment[]): Settings {
    return new Settings([...this.assignments, ...more]);
  }

  /** These settings, less all under a path. */
  without(ancestor: string): Settings {
    return new Settings(this.assignments.filter(({ path }) => !isWithin(path, ancestor)));
  }

  /** For settings that have been reported already. */
  markRead(ancestor: string): void {
    for (const [path, assignment] of this.values) if (isWithin(path, ancestor)) this.read.add(assignment);
  }

  get clients(): readonly string[] {
    return this.namesIn(CLIENTS);
  }

  /** The clients, NICs, forwarders or flows, in the order in which they were first named. */
  namesIn(section: string): readonly string[] {
    return this.members.get(section) ?? [];
  }

  get inForce(): Iterable<Assignment> {
    return this.values.values();
  }

  /** What the spec itself says, as few settings that say the same. `*` is written out, and the order of the members is kept. */
  own(): Map<string, Value> {
    const members = [...this.members].flatMap(([section, names]) => names.map((name) => `${section}.${name}`));
    const remains = (path: string): boolean => [...this.values.keys()].some((each) => isWithin(each, path));
    const removed = this.assignments.filter(({ path, inherited }) => inherited && !remains(path));
    const given = [...this.values].filter(
      ([path, { value }]) => this.isOwn(path) && (value !== PRESENT || addsByPresence(path)),
    );
    return new Map<string, Value>([
      ...removed.map(({ path }) => [path, null] as const),
      ...members.map((path) => [path, PRESENT] as const),
      ...given.map(([path, { value }]) => [path, value] as const),
    ]);
  }

  /** The schema has already vouched for the value's type. */
  get<Type extends Value>(path: string, fallback: Type): Type {
    this.defaults.set(path, fallback);
    const assignment = this.values.get(path);
    if (assignment === undefined) return fallback;
    this.read.add(assignment);
    return assignment.value as Type;
  }

  /** A key that applies only where something else is so. `why` says what, to someone who sets it in vain. */
  getIf<Type extends Value>(applies: boolean, why: string, path: string, fallback: Type): Type {
    if (applies) return this.get(path, fallback);
    this.skip(why, path);
    return fallback;
  }

  /** The value at one path, or else at a shared one, which only then counts as read. */
  ownOrShared<Type extends Value>(path: string, sharedPath: string, fallback: Type): Type {
    if (!this.values.has(path)) return this.get(path, this.get(sharedPath, fallback));
    this.defaults.set(sharedPath, fallback);
    this.skip(`${path} takes its place. Remove one of them.`, sharedPath);
    return this.get(path, (this.values.get(sharedPath)?.value ?? fallback) as Type);
  }

  /** Says why what is left unread under some paths would be ignored, and what to do. */
  skip(why: string, ...paths: readonly string[]): void {
    for (const path of paths) this.skipped.push({ path, why });
  }

  /** The reason that was given nearest to a setting. */
  whySkipped(assignment: Assignment): string {
    const paths = [...this.values].filter(([, each]) => each === assignment).map(([path]) => path);
    const reasons = this.skipped.filter((each) => paths.some((path) => isWithin(path, each.path)));
    return reasons.sort((a, b) => b.path.length - a.path.length).at(0)?.why ?? 'no point uses it. Remove it.';
  }

  /** The value of a key under the first of some paths that has it. */
  first<Type extends Value>(paths: readonly string[], key: string, fallback: Type): Type {
    return paths.reduceRight((otherwise, path) => this.get(`${path}.${key}`, otherwise), fallback);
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

  /** Naming a client, or the like, declares it. Null removes it. */
  private declare({ path, value }: Assignment): void {
    if (value === null) for (const [section, names] of this.members) if (isWithin(section, path)) names.length = 0;
    const member = memberOf(path);
    if (member === undefined || member.name === '*') return;
    const { section, name } = member;
    const names = this.members.get(section.path) ?? [];
    const at = names.indexOf(name);
    if (at < 0 && value !== null) names.push(name);
    else if (at >= 0 && value === null && path === `${section.path}.${name}`) names.splice(at, 1);
  }

  private assign(path: string, assignment: Assignment): void {
    // Single settings change the named set that is in force, and do not replace it.
    if ((path === 'system.tcp' || path === 'system.linux') && assignment.value === PRESENT) return;
    if (assignment.value !== null || assignment.resets === true) this.values.set(path, assignment);
    else for (const each of this.values.keys()) if (isWithin(each, path)) this.values.delete(each);
  }
}

/** Reports an error at one key of the mapping that is being checked. */
export type Fail = (key: string, message: string) => void;
