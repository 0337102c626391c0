// The two sides of a comparison, as far as their Microkit files go.
import type { Results } from '../../results/store.js';
import type { Inventory, InventoryPd } from '../../spec/microkit/inventory.js';
import type { Item } from '../../spec/microkit/items.js';
import { OTHER_DEVICE } from '../../spec/microkit/sharing.js';

export interface Version {
  readonly inventory: Inventory;
  readonly items: ReadonlyMap<string, Item>;
  readonly pds: ReadonlyMap<string, InventoryPd>;
  readonly network: readonly InventoryPd[];
  /** The regions that the network's PDs map, other than another device's. */
  readonly regions: ReadonlySet<string | undefined>;
  /** sdfgen wrote it, and has told the programs every id and address in it. */
  readonly generated: boolean;
  readonly results: Results;
}

export interface Versions {
  readonly before: Version;
  readonly after: Version;
}

export function versionOf(results: Results): Version | undefined {
  const inventory = results.manifest?.spec.inventory;
  if (inventory === undefined) return undefined;
  const pds = new Map(inventory.pds.map((pd) => [pd.name, pd]));
  const maps = inventory.items.filter((item) => item.tag === 'map' && pds.get(item.pds[0])?.path !== undefined);
  return {
    inventory,
    items: new Map(inventory.items.map((item) => [item.name, item])),
    pds,
    network: inventory.pds.filter(({ path }) => path !== undefined),
    regions: new Set(maps.map(({ region }) => region).filter((region) => !OTHER_DEVICE.test(region ?? ''))),
    generated: maps.some(({ region }) => region?.includes('/net/queue/')),
    results,
  };
}

/** The network's PDs that a PD which is not simulated can keep from running. */
export function victimsOf(name: string, { pds, network }: Version): string[] {
  const pd = pds.get(name);
  if (pd === undefined || pd.path !== undefined) return [];
  return network.filter(({ core, priority }) => core === pd.core && priority <= pd.priority).map((each) => each.name);
}

/** Whether an item is one of the network's PDs, is in one, or is or maps one of their regions. */
export function touchesNetwork({ pds, region }: Item, { before, after }: Versions): boolean {
  return [before, after].some(
    (side) =>
      (region !== undefined && side.regions.has(region)) || pds.some((pd) => side.pds.get(pd)?.path !== undefined),
  );
}

export function isDriver(pd: InventoryPd | undefined): boolean {
  return pd?.kind === 'driver' || pd?.path === 'system.driver';
}
