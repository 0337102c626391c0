import { brief } from '../../io/text.js';
import type { Results } from '../../results/store.js';
import { averaged, groupBy, keyOf, meanOf, numberAt, type Row } from '../../results/table.js';

/** What differs between the two sides' settings and platforms, where both have a manifest. */
export function configurationChanges(base: Results, current: Results): string[] {
  if (base.manifest === undefined || current.manifest === undefined) return [];
  const [before, after] = [base.manifest, current.manifest].map(({ spec, source, tool_version: version }) => {
    const platforms = Object.values(spec.platforms ?? {});
    // One platform is compared with one, whatever their names.
    return new Map(
      leaves(
        { source, version, variants: spec.variants, platform: platforms.length === 1 ? platforms[0] : spec.platforms },
        [],
      ),
    );
  });
  const pds = new Map(
    [base, current].flatMap(({ manifest }) => manifest?.spec.layout?.pds ?? []).map(({ path, pd }) => [path, pd]),
  );
  const changes = [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .map((key) => {
      const path = JSON.parse(key) as string[];
      const variant = path[0] === 'variants' ? path[1] : null;
      const name = (variant === null ? path : path.slice(path[2] === 'settings' ? 3 : 2)).join(' ');
      const pd = pds.get(name.replace(/(\.queues)?\.\w+$/, ''));
      const change = `${before.get(key) ?? 'not set'} → ${after.get(key) ?? 'not set'}`;
      return { variant, text: `${name}${pd === undefined ? '' : ` (PD ${pd})`}: ${change}` };
    });
  const variants = Object.keys(current.manifest.spec.variants ?? {}).length;
  return [...groupBy(changes, ({ text }) => text)].map(([text, same]) =>
    same[0].variant === null || same.length === variants
      ? text
      : `${text} (in ${same.map(({ variant }) => variant).join(', ')})`,
  );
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
  const [before, after] = [base.tables.components, current.tables.components].map((table) =>
    averaged(table, 'components'),
  );
  const perPacket = [before, after].every((rows) => rows.some((row) => row.cycles_per_packet !== null));
  const metric = perPacket ? 'cycles_per_packet' : 'cpu_pct';
  const points = [before, after].map((rows) => new Set(rows.map((row) => keyOf(row, keys))));
  const shared = (row: Row): boolean => points.every((side) => side.has(keyOf(row, keys)));
  const count = [...points[0]].filter((key) => points[1].has(key)).length;
  // A component that one side lacks costs nothing there.
  const mean = (rows: readonly Row[], name: string): number => {
    const values = rows.filter((row) => row.component === name && shared(row)).map((row) => numberAt(row, metric) ?? 0);
    return ((meanOf(values) ?? 0) * values.length) / Math.max(1, count);
  };
  const moves = [...new Set([...before, ...after].map(({ component }) => String(component)))]
    .map((name) => ({ name, from: mean(before, name), to: mean(after, name) }))
    .sort((a, b) => Math.abs(b.to - b.from) - Math.abs(a.to - a.from));
  const top = moves.at(0);
  if (top === undefined || top.from === top.to) return null;
  return `${top.name}, from ${brief(top.from)} to ${brief(top.to)} ${perPacket ? 'cycles per packet' : 'percent of a core'} on average`;
}
