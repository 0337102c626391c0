import { brief } from '../../io/text.js';
import { componentNoun, simulatorNames } from '../../results/components.js';
import { type Results, variantsOf } from '../../results/store.js';
import { averaged, groupBy, keyOf, meanOf, numberAt, type Row } from '../../results/table.js';

/** A setting, a cost or a platform's number that differs. Values are as JSON, and null where they are not set. */
export interface SettingChange {
  readonly path: string;
  /** The PD that it belongs to, where that came from a Microkit file. */
  readonly pd?: string;
  readonly from: string | null;
  readonly to: string | null;
  /** Empty where it is so in every variant. */
  readonly variants: readonly string[];
}

/** What differs between the two sides' settings and platforms, where both have a manifest. */
export function settingChanges(base: Results, current: Results): SettingChange[] {
  if (base.manifest === undefined || current.manifest === undefined) return [];
  const [ours, theirs] = [base.manifest, current.manifest].map(({ spec }) => variantsOf(spec));
  const shared = Object.keys(theirs).filter((name) => Object.hasOwn(ours, name));
  const [before, after] = [base.manifest, current.manifest].map(({ spec, source, tool_version: version }) => {
    const platforms = Object.values(spec.platforms ?? {});
    const variants = Object.fromEntries(shared.map((name) => [name, variantsOf(spec)[name]]));
    // One platform is compared with one, whatever their names.
    const platform = platforms.length === 1 ? platforms[0] : spec.platforms;
    const alike = base.manifest?.source === current.manifest?.source;
    return new Map(leaves({ source, version, variants, platform: alike ? platform : undefined }, []));
  });
  const pds = new Map(
    [base, current].flatMap(({ manifest }) => manifest?.spec.layout?.pds ?? []).map(({ path, pd }) => [path, pd]),
  );
  const changes = [...new Set([...before.keys(), ...after.keys()])]
    // A platform always has every number of its release, so one that a side lacks is only newer than that side.
    .filter(
      (key) =>
        before.get(key) !== after.get(key) &&
        !(/^\["platform","[^"]*"\]$/.test(key) && before.has(key) !== after.has(key)),
    )
    .map((key) => {
      const keys = JSON.parse(key) as string[];
      const variant = keys[0] === 'variants' ? keys[1] : null;
      const path = (variant === null ? keys : keys.slice(keys[2] === 'settings' ? 3 : 2)).join(' ');
      const pd = pds.get(path.replace(/(\.queues)?\.\w+$/, ''));
      return { variant, change: { path, pd, from: before.get(key) ?? null, to: after.get(key) ?? null } };
    });
  return [...groupBy(changes, ({ change }) => JSON.stringify(change)).values()].map((same) => ({
    ...same[0].change,
    variants: same.length === shared.length ? [] : same.flatMap(({ variant }) => variant ?? []),
  }));
}

export function describeSetting({ path, pd, from, to, variants }: SettingChange): string {
  const where = variants.length === 0 ? '' : ` (in ${variants.join(', ')})`;
  return `${path}${pd === undefined ? '' : ` (PD ${pd})`}: ${from ?? 'not set'} → ${to ?? 'not set'}${where}`;
}

function leaves(value: unknown, path: readonly string[]): [string, string][] {
  if (value === undefined) return [];
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return [[JSON.stringify(path), JSON.stringify(value)]];
  const entries = Object.entries(value);
  if (entries.length === 0 && /\.tx_(driver|copier)$|^system\.clients\.[^.]+$/.test(path.at(-1) ?? ''))
    return [[JSON.stringify(path), 'present']];
  return entries.flatMap(([key, inner]) => leaves(inner, [...path, key]));
}

/** The component whose cost moved most, on average over the points that both sides have. */
export function biggestMover(base: Results, current: Results, keys: readonly string[]): string | null {
  if (base.tables.components === undefined || current.tables.components === undefined) return null;
  const names = [simulatorNames(base, [current]), simulatorNames(current, [base])];
  const [before, after] = [base.tables.components, current.tables.components].map((table, i) =>
    averaged(table, 'components').map((row): Row => ({ ...row, component: names[i](String(row.component)) })),
  );
  const perPacket = [before, after].every((rows) => rows.some((row) => row.cycles_per_packet !== null));
  const metric = perPacket ? 'cycles_per_packet' : 'cpu_pct';
  const points = [before, after].map(
    (rows) => new Set(rows.filter((row) => row[metric] !== null).map((row) => keyOf(row, keys))),
  );
  // Where nothing is delivered, a packet has no cost.
  const both = new Set([...points[0]].filter((key) => points[1].has(key)));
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
  return `${componentNoun(top.name)}, from ${brief(top.from)} to ${brief(top.to)} ${perPacket ? 'cycles per packet' : 'percent of a core'} on average`;
}
