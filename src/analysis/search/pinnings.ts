import { InputError } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { plural } from '../../io/text.js';
import type { Point } from '../../sim/config.js';
import { memberOf } from '../../spec/assignments.js';
import { componentsOf } from '../../spec/components.js';
import { LIMITS } from '../../spec/limits.js';
import type { Case, Spec } from '../../spec/spec.js';

export type Pinning = Readonly<Record<string, number>>;

/** Every way to pin the named components, less those that only rename cores. */
export function pinnings(spec: Spec, base: Case, components: readonly string[]): Pinning[] {
  const { system, platform } = base.point;
  if (components.length === 0 || system.stack !== 'sddf') return [{}];
  const all = componentsOf(system).map(({ path }) => path);
  const paths = [...new Set(components)].flatMap((given) => {
    const path = given.replace(/\.core$/, '');
    const member = memberOf(path);
    const names = member?.name === '*' ? spec.settingsOf(base).namesIn(member.section.path) : undefined;
    const found = names?.map((name) => path.replace('*', () => name)) ?? [path];
    if (found.length > 0 && found.every((each) => all.includes(each))) return found.map((each) => `${each}.core`);
    throw new InputError(`${spec.file}: search.cores: there is no component "${given}". ${suggest(path, all)}`);
  });
  if (system.kernel !== 'smp')
    throw new InputError(`${spec.file}: search.cores needs the SMP kernel. Set system.kernel: smp.`);

  // A core that holds a component which stays put is like no other. Of the empty ones, only the first need be tried.
  const coresWith = (core: number): number[] =>
    coresOf(spec.vary(base, Object.fromEntries(paths.map((path) => [path, core]))));
  const moved = coresWith(Math.min(1, platform.cores - 1));
  const fixed = coresWith(0).filter((core, i) => core === moved[i]);
  const cores = Array.from({ length: platform.cores }, (_, core) => core);
  let found: Pinning[] = [{}];
  for (const path of paths) {
    found = found.flatMap((pinning) => {
      const used = new Set([...fixed, ...Object.values(pinning)]);
      const empty = cores.find((core) => !used.has(core));
      return cores.filter((core) => used.has(core) || core === empty).map((core) => ({ ...pinning, [path]: core }));
    });
    if (found.length > LIMITS.points)
      throw new InputError(
        `${spec.file}: search.cores makes more than the limit of ${plural(LIMITS.points, 'point')}. Name fewer components.`,
      );
  }
  return found;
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
