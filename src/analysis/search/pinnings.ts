import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { sum } from '../../results/table.js';
import type { Point, SddfSystem } from '../../sim/config.js';
import { wiringOf } from '../../sim/wiring/wiring.js';
import { memberOf, NICS } from '../../spec/assignments.js';
import { componentsOf } from '../../spec/components.js';
import type { Case, Spec } from '../../spec/spec.js';

export type Pinning = Readonly<Record<string, number>>;

/** One entry of `search.cores`: a PD, or the PDs of a NIC, which move together. */
interface Movable {
  /** As the user knows it. */
  readonly name: string;
  readonly paths: readonly string[];
}

/** The ways to place some PDs on a board's cores. A placement has a core for each of `movables`. */
export class Placements {
  readonly movables: readonly Movable[];
  readonly cores: readonly number[];
  /** A core that holds a PD which stays put is like no other. The rest differ only in their numbers. */
  private readonly fixed: readonly number[] = [];

  constructor(spec: Spec, base: Case, named: readonly string[] = spec.extras.search?.cores ?? []) {
    const { system, platform } = base.point;
    this.cores = Array.from({ length: platform.cores }, (_, core) => core);
    this.movables = system.stack === 'sddf' ? movablesOf(spec, base, system, named) : [];
    if (this.movables.length === 0) return;
    const coresWith = (core: number): number[] =>
      coresOf(spec.vary(base, this.pinning(this.movables.map(() => core))).point);
    const moved = coresWith(Math.min(1, platform.cores - 1));
    this.fixed = [...new Set(coresWith(0).filter((core, i) => core === moved[i]))];
  }

  /** Less those that only rename cores, as for `all`. */
  get count(): number {
    // By how many cores are in use, the ways to have placed the PDs so far.
    let ways = [0, ...this.cores].map((_, used) => Number(used === this.fixed.length));
    for (let left = this.movables.length; left > 0; left--)
      ways = ways.map((count, used, before) => count * used + (used > 0 ? before[used - 1] : 0));
    return sum(ways);
  }

  /** Of the empty cores, only the first need be tried. */
  all(): number[][] {
    const choices = (placed: readonly number[]): number[] => {
      const used = new Set([...this.fixed, ...placed]);
      const empty = this.cores.find((core) => !used.has(core));
      return this.cores.filter((core) => used.has(core) || core === empty);
    };
    return this.movables.reduce<number[][]>(
      (found) => found.flatMap((placed) => choices(placed).map((core) => [...placed, core])),
      [[]],
    );
  }

  /** The one of `all` that differs from a placement only in its cores' numbers. */
  canonical(placement: readonly number[]): number[] {
    const free = this.cores.filter((core) => !this.fixed.includes(core));
    const used = [...new Set(placement)].filter((core) => free.includes(core));
    return placement.map((core) => (used.includes(core) ? free[used.indexOf(core)] : core));
  }

  pinning(placement: readonly number[]): Pinning {
    return Object.fromEntries(
      this.movables.flatMap(({ paths }, i) => paths.map((path) => [`${path}.core`, placement[i]])),
    );
  }

  /** A phrase for each core, such as "driver + rx_mux on core 0". */
  describe(placement: readonly number[]): string[] {
    const on = (core: number): string[] =>
      this.movables.filter((_, i) => placement[i] === core).map(({ name }) => name);
    return this.cores.flatMap((core) => (on(core).length === 0 ? [] : `${on(core).join(' + ')} on core ${core}`));
  }
}

function movablesOf(spec: Spec, base: Case, system: SddfSystem, named: readonly string[]): Movable[] {
  const { pds, nics } = wiringOf(system);
  const known = new Map<string, Movable>(
    pds.map(({ path, name }) => [path, { name: spec.microkit?.pds.get(path)?.name ?? name, paths: [path] }]),
  );
  for (const { config, driver, rxMux, txMux } of nics)
    if (config.name !== undefined)
      known.set(`${NICS}.${config.name}`, { name: config.name, paths: [driver.path, rxMux.path, txMux.path] });
  const paths = named.flatMap((given) => {
    const path = given.replace(/\.core$/, '');
    const member = memberOf(path);
    const names = member?.name === '*' ? spec.settingsOf(base).namesIn(member.section.path) : undefined;
    const found = names?.map((name) => path.replace('*', () => name)) ?? [path];
    if (found.length > 0 && found.every((each) => known.has(each))) return found;
    throw new InputError(
      `${spec.file}: search.cores: there is no component "${given}". ${suggest(path, [...known.keys()])}`,
    );
  });
  const movables = [...new Set(paths)].flatMap((path) => known.get(path) ?? []);
  const twice = movables.flatMap((each) => each.paths).find((path, i, all) => all.indexOf(path) < i);
  if (twice !== undefined)
    throw new InputError(`${spec.file}: search.cores: ${twice} moves with its NIC already. Remove one of the two.`);
  if (movables.length > 0 && system.kernel !== 'smp')
    throw new InputError(`${spec.file}: search.cores needs the SMP kernel. Set system.kernel: smp.`);
  return movables;
}

/** The same for any two points that differ only in the names of their cores. */
export function withoutCoreNames(point: Point): string {
  if (point.system.stack !== 'sddf') return JSON.stringify(point);
  const order = [...new Set(coresOf(point))];
  // Named NICs leave the driver and the muxes under `system` unused.
  const unused = point.system.nics && { driver: null, rxMux: null, txMux: null };
  return JSON.stringify({ ...point, system: { ...point.system, ...unused } }, (key, value: unknown) =>
    key === 'core' ? order.indexOf(value as number) : value,
  );
}

function coresOf({ system }: Point): number[] {
  return system.stack === 'sddf' ? componentsOf(system).map(({ scheduling }) => scheduling.core) : [];
}
