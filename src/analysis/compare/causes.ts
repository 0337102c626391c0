import { componentKinds, simulatorNames } from '../../results/components.js';
import { kindOfPd } from '../../results/kinds.js';
import { type Manifest, type ResolvedVariant, type Results, variantsOf } from '../../results/store.js';
import { averaged, groupBy, keyOf, meanOf, numberAt, type Table, type Row } from '../../results/table.js';
import { addsByPresence, isWithin, memberOf, SECTIONS } from '../../spec/assignments.js';

/** A setting, a cost or a platform's number that differs. Values are as JSON, and null where they are not set. */
export interface SettingChange {
  readonly path: string;
  /** The PD that it belongs to, where that came from a Microkit file. */
  readonly pd?: string;
  /** The component that it belongs to, as results name it, and what is left of the path. */
  readonly owner?: { readonly name: string; readonly path: string; readonly key: string; readonly kind?: string };
  readonly from: string | null;
  readonly to: string | null;
  /** Empty where it is so in every variant. */
  readonly variants: readonly string[];
}

/** The value of a mapping that adds something by being there, such as `system.vswitch`. It is no JSON. */
export const NAMED = 'present';

/** The component whose cost moved most: in cycles for each packet or, failing those, in percent of a core. */
export interface Mover {
  readonly component: string;
  readonly kind?: string;
  readonly from: number;
  readonly to: number;
  readonly perPacket: boolean;
}

type Values = ReadonlyMap<string, string>;
type ValueChange = Pick<SettingChange, 'path' | 'from' | 'to'>;

/** What differs between the two sides' settings and platforms, where both have a manifest. */
export function settingChanges({ manifest: base }: Results, { manifest: current }: Results): SettingChange[] {
  if (base === undefined || current === undefined) return [];
  const before = variantsOf(base.spec);
  const after = variantsOf(current.spec);
  const shared = Object.keys(after).filter((name) => Object.hasOwn(before, name));
  const inVariants = shared.flatMap((variant) =>
    [
      ...changesBetween(valuesOf(before[variant]), valuesOf(after[variant])),
      ...reorderings(before[variant], after[variant]),
    ].map((change) => ({ variant, change })),
  );
  const ofVariants = [...groupBy(inVariants, ({ change }) => JSON.stringify(change)).values()].map((same) => ({
    ...same[0].change,
    variants: same.length === shared.length ? [] : same.map(({ variant }) => variant),
  }));
  const everywhere = (changes: readonly ValueChange[]): SettingChange[] =>
    changes.map((change) => ({ ...change, variants: [] }));
  // A platform has every number of its release, so one that a side lacks is only newer than that side.
  const ofPlatform = changesBetween(platformOf(base), platformOf(current)).filter(
    ({ from, to }) => from !== null && to !== null,
  );
  const all = [
    ...everywhere(changesBetween(originOf(base), originOf(current))),
    ...ofVariants,
    ...everywhere(base.source === current.source ? ofPlatform : []),
  ];
  const pds = [base, current]
    .flatMap(({ spec }) => spec.layout?.pds ?? [])
    .sort((a, b) => a.path.length - b.path.length);
  return all.map((change) => {
    const pd = pds.findLast(({ path }) => isWithin(change.path, path));
    if (pd === undefined) return change;
    return {
      ...change,
      pd: pd.pd,
      owner: { name: pd.name, kind: kindOfPd(pd), path: pd.path, key: change.path.slice(pd.path.length + 1) },
    };
  });
}

function changesBetween(before: Values, after: Values): ValueChange[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path) !== after.get(path))
    .map((path) => ({ path, from: before.get(path) ?? null, to: after.get(path) ?? null }));
}

/** A PD serves its clients and flows in the order in which the spec has them. */
function reorderings(
  { settings: before = {} }: ResolvedVariant,
  { settings: after = {} }: ResolvedVariant,
): ValueChange[] {
  return SECTIONS.flatMap(({ path, noun }) => {
    const orderIn = (own: object, other: object): string =>
      JSON.stringify(
        Object.keys(own)
          .filter((key) => key in other && key === `${path}.${memberOf(key)?.name}`)
          .map((key) => memberOf(key)?.name)
          .join(', '),
      );
    const from = orderIn(before, after);
    const to = orderIn(after, before);
    return from === to ? [] : { path: `the order of the ${noun}s, which is their order of service,`, from, to };
  });
}

function originOf({ source, tool_version: version }: Manifest): Values {
  return new Map(Object.entries({ source, version }).map(([key, value]) => [key, JSON.stringify(value)]));
}

/** One platform is compared with one, whatever their names. */
function platformOf({ spec }: Manifest): Values {
  const platforms = Object.entries(spec.platforms ?? {});
  const values = new Map<string, string>();
  for (const [name, numbers] of platforms)
    for (const [key, value] of Object.entries(numbers as object))
      values.set(platforms.length === 1 ? `platform ${key}` : `platform ${name} ${key}`, JSON.stringify(value));
  return values;
}

function valuesOf({ settings = {}, sweep = {} }: ResolvedVariant): Values {
  const values = new Map<string, string>();
  for (const [path, value] of Object.entries(settings)) {
    const isGroup =
      typeof value === 'object' && value !== null && !Array.isArray(value) && Object.keys(value).length === 0;
    if (!isGroup) values.set(path, JSON.stringify(value));
    else if (addsByPresence(path)) values.set(path, NAMED);
  }
  for (const [path, steps] of Object.entries(sweep)) values.set(`sweep ${path}`, JSON.stringify(steps));
  return values;
}

/** The component whose cost moved most, on average over the points that both sides have. */
export function biggestMover(base: Results, current: Results, keys: readonly string[]): Mover | null {
  if (base.tables.components === undefined || current.tables.components === undefined) return null;
  const rowsOf = (table: Table, nameOf: (component: string) => string): Row[] =>
    averaged(table, 'components').map((row) => ({ ...row, component: nameOf(String(row.component)) }));
  const before = rowsOf(base.tables.components, simulatorNames(base, [current]));
  const after = rowsOf(current.tables.components, simulatorNames(current, [base]));
  const perPacket = [before, after].every((rows) => rows.some((row) => row.cycles_per_packet !== null));
  const metric = perPacket ? 'cycles_per_packet' : 'cpu_pct';
  const pointsOf = (rows: readonly Row[]): Set<string> =>
    new Set(rows.filter((row) => row[metric] !== null).map((row) => keyOf(row, keys)));
  const later = pointsOf(after);
  // Where nothing is delivered, a packet has no cost.
  const both = new Set([...pointsOf(before)].filter((key) => later.has(key)));
  const shared = (row: Row): boolean => both.has(keyOf(row, keys));
  const count = both.size;
  // A component that one side lacks costs nothing there.
  const mean = (rows: readonly Row[], name: string): number => {
    const values = rows.filter((row) => row.component === name && shared(row)).map((row) => numberAt(row, metric) ?? 0);
    return ((meanOf(values) ?? 0) * values.length) / Math.max(1, count);
  };
  const moves = [...new Set([...before, ...after].map(({ component }) => String(component)))]
    .map((name) => ({ name, from: mean(before, name), to: mean(after, name) }))
    .sort((a, b) => Math.abs(b.to - b.from) - Math.abs(a.to - a.from));
  const top = moves.at(0);
  if (top === undefined || Math.abs(top.to - top.from) <= 0.01 * top.from) return null;
  const kind = componentKinds(after.some(({ component }) => component === top.name) ? current : base)(top.name);
  return { component: top.name, kind, from: top.from, to: top.to, perPacket };
}
