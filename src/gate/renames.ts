// A PD or a region that has another name in the change, but the same place, is the same one. So is a file that has moved.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { groupBy } from '../results/table.js';
import type { Description, Pd } from '../spec/microkit/description.js';
import { pdsOfClient } from '../spec/microkit/roles.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import { type Side, within } from './side.js';
import { type Sides } from './sides.js';

/** The change's name for each of the base's that it no longer has. */
export interface Renames {
  readonly pds: ReadonlyMap<string, string>;
  readonly regions: ReadonlyMap<string, string>;
}

const TAG = /<(protection_domain|end|memory_region|map|setvar)\s[^>]*>/g;
const ATTRIBUTE = /\b(name|pd|mr|region_paddr)(\s*=\s*)(["'])(.*?)\3/g;

export function findRenames(base: MicrokitSystem, current: MicrokitSystem): Renames {
  const clients = pairUp(clientPlaces(base), clientPlaces(current));
  const pds = pairUp(pdPlaces(base, clients), pdPlaces(current, new Map()));
  const regions = pairUp(regionPlaces(base.description, pds), regionPlaces(current.description, new Map()));
  return { pds, regions };
}

/** A file's text with the new names in it. */
export function withNames(text: string, { pds, regions }: Renames): string {
  return text.replace(TAG, (tag, element: string) => {
    const names = element === 'protection_domain' || element === 'end' ? pds : regions;
    return tag.replace(ATTRIBUTE, (whole, key: string, equals: string, _quote: string, name: string) => {
      const renamed = names.get(name)?.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
      return renamed === undefined ? whole : `${key}${equals}"${renamed}"`;
    });
  });
}

/** Each side gives the place of each name. Those that only one side has are paired in order, where a place has as many on both. */
function pairUp(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): Map<string, string> {
  const only = (own: ReadonlyMap<string, string>, other: ReadonlyMap<string, string>): Map<string, string[]> =>
    groupBy(
      [...own.keys()].filter((name) => !other.has(name)),
      (name) => own.get(name) ?? '',
    );
  const added = only(after, before);
  const pairs = new Map<string, string>();
  for (const [place, gone] of only(before, after)) {
    const names = added.get(place) ?? [];
    if (names.length === gone.length) gone.forEach((name, i) => pairs.set(name, names[i]));
  }
  return pairs;
}

function clientPlaces({ roles }: MicrokitSystem): Map<string, string> {
  return new Map(
    roles.clients.map(({ pd, nic, sendsOnly }) => [pd.name, `${roles.nics.indexOf(nic)} ${String(sendsOnly)}`]),
  );
}

/** A PD that no packet passes through is known by its program. */
function pdPlaces({ roles, description }: MicrokitSystem, clients: ReadonlyMap<string, string>): Map<string, string> {
  const places = new Map(description.pds.map(({ name, image }) => [name, `program ${image}`]));
  const place = (where: string, pds: readonly (Pd | undefined)[]): void => {
    pds.forEach((pd, i) => pd && places.set(pd.name, `${where} ${i}`));
  };
  roles.nics.forEach(({ driver, txDriver, rxMux, txMux }, i) => place(`NIC ${i}`, [driver, txDriver, rxMux, txMux]));
  place('shared', [roles.timer, roles.arp, roles.vswitch]);
  for (const { from, via, to } of roles.flows) place(`flow ${roles.nics.indexOf(from)} ${roles.nics.indexOf(to)}`, via);
  for (const client of roles.clients) {
    const { pd, copier, txCopier } = client;
    const where = `client ${clients.get(pd.name) ?? pd.name}`;
    place(where, [
      pd,
      copier,
      txCopier,
      ...pdsOfClient(client).filter((each) => ![pd, copier, txCopier].includes(each)),
    ]);
  }
  return places;
}

/** A region is known by the PDs that map it. */
function regionPlaces({ regions, pds }: Description, renamed: ReadonlyMap<string, string>): Map<string, string> {
  const names = new Set([...regions.keys(), ...pds.flatMap(({ maps }) => [...maps])]);
  const mappersOf = (region: string): string[] =>
    pds.filter(({ maps }) => maps.has(region)).map(({ name }) => renamed.get(name) ?? name);
  return new Map([...names].map((region) => [region, JSON.stringify(mappersOf(region).sort())]));
}

/** For each new file that is one of those that are gone, that one. It has the same name or, as git would ask, is tracked and has half its lines. */
export function findMoves<Found extends { readonly file: string }>(
  gone: readonly Found[],
  added: readonly Found[],
  sides: Sides,
): Map<Found, Found> {
  const linesOf = (side: Side, { file }: Found): Set<string> =>
    new Set(readFileSync(side.find(file), 'utf8').split(/\s*\n/).filter(Boolean));
  const earlier = gone.map((from) => ({ from, lines: linesOf(sides.base, from) }));
  const pairs = added.flatMap((to) => {
    const tracked = !sides.change.checkout.untracked.has(within(sides.branch.root, to.file) ?? '');
    const now = tracked ? linesOf(sides.change, to) : new Set();
    return earlier.map(({ from, lines }) => {
      const shared = [...lines].filter((line) => now.has(line)).length / Math.max(lines.size, now.size);
      return { from, to, likeness: shared + Number(basename(from.file) === basename(to.file)) };
    });
  });
  const moves = new Map<Found, Found>();
  for (const { from, to, likeness } of pairs.sort((a, b) => b.likeness - a.likeness))
    if (likeness >= 0.5 && !moves.has(to) && ![...moves.values()].includes(from)) moves.set(to, from);
  return moves;
}
