// What would keep a Microkit file from building, or its packets from flowing. The simulation knows of none of it.
import type { Origin } from '../../io/errors.js';
import { groupBy } from '../../results/table.js';
import { whyTooSmall } from '../buildable.js';
import { MICROKIT_MAX_PDS } from '../limits.js';
import type { Description } from './description.js';
import { endKey, type Item } from './items.js';
import { refusalsIn } from './refusals.js';
import type { Roles } from './roles.js';
import type { MicrokitSystem } from './system.js';
import { undeclaredRegions } from './undeclared.js';

export interface Defect {
  readonly kind: 'irq' | 'channel' | 'address' | 'build';
  /** The same for the same defect in another version of the file. */
  readonly key: string;
  readonly text: string;
  readonly origin: Origin;
}

type ChannelItem = Description['items'][number];

/** All of them, even those that an outline has by its nature. `realDefects` leaves those out. */
export function findDefects(description: Description, roles: Roles): Defect[] {
  const deaf = roles.nics
    .filter(({ driver }) => driver.irqs.length === 0)
    .map(({ driver }): Defect => {
      const text = `the driver ${driver.name} has no IRQ, so it would never hear from the NIC. Give it its <irq>`;
      return {
        kind: 'irq',
        key: driver === roles.driver ? 'irq' : `irq of ${driver.name}`,
        text,
        origin: driver.origin,
      };
    });
  return [
    ...deaf,
    ...missingChannels(roles, channelsOf(description)),
    ...undeclaredRegions(description),
    ...refusedPds(description),
    ...refusedIds(description),
    ...refusedCalls(description, roles),
  ];
}

/** All that keeps a file, taken alone, from building or working. */
export function defectsOf({ defects, protocol, description: { items } }: MicrokitSystem): Defect[] {
  const refusals = refusalsIn(items, protocol === 'thesis').map(({ item, ...refusal }) => ({
    ...refusal,
    origin: item.origin,
  }));
  return realDefects([...defects, ...refusals], items);
}

/** Leaves out what is only missing because the file, in each of these versions, is an outline. */
export function realDefects<Found extends Pick<Defect, 'kind'>>(
  defects: readonly Found[],
  items: readonly Item[],
): Found[] {
  const channels = items.some(({ tag }) => tag === 'channel');
  const irqs = items.some(({ tag }) => tag === 'irq');
  const addresses = items.some(({ attributes }) => attributes.vaddr !== undefined);
  const real = { build: true, channel: channels, irq: channels || irqs, address: addresses };
  return defects.filter(({ kind }) => real[kind]);
}

function channelsOf({ items }: Description): Map<string, ChannelItem[]> {
  return groupBy(
    items.filter(({ tag }) => tag === 'channel'),
    ({ pds }) => pairKey(...pds),
  );
}

function pairKey(...names: readonly string[]): string {
  return JSON.stringify(names.toSorted());
}

function unbuildable(key: string, origin: Origin, why: string): Defect {
  return { kind: 'build', key, origin, text: `this system cannot be built: ${why}` };
}

function missingChannels(roles: Roles, channels: ReadonlyMap<string, ChannelItem[]>): Defect[] {
  const { nics, arp, vswitch, clients, flows } = roles;
  const chains = [
    ...nics.flatMap(({ driver, txDriver = driver, rxMux, txMux }) => [
      [driver, rxMux],
      [txMux, txDriver],
    ]),
    ...[arp, vswitch].map((pd) => (pd === undefined ? [] : [roles.rxMux, pd, roles.txMux])),
    ...clients.flatMap(({ pd, nic, copier, rxVia, txVia, txCopier, sendsOnly, vswitch: hub }) => {
      const onward = [...txVia, txCopier, hub ?? nic.txMux].filter((each) => each !== undefined);
      return [
        sendsOnly === true ? [] : [hub ?? nic.rxMux, copier, ...rxVia, pd],
        [...pd.maps].some((region) => onward[0].maps.has(region)) ? [pd, ...onward] : [],
      ];
    }),
    ...flows.map(({ from, via, to }) => [from.rxMux, ...via, to.txMux]),
  ];
  return chains.flatMap((chain) => {
    const pds = chain.filter((pd) => pd !== undefined);
    return pds.slice(1).flatMap((to, i): Defect[] => {
      const from = pds[i];
      const key = pairKey(from.name, to.name);
      const own = channels.get(key) ?? [];
      if (own.some(({ attributes }) => attributes[endKey(from.name, 'notify')] === 'true')) return [];
      const text = `${from.name} passes packets to ${to.name}, but has no channel on which to signal it, so they would stay in the queue. Add one`;
      return [{ kind: 'channel', key, text, origin: own.at(0)?.origin ?? from.origin }];
    });
  });
}

function refusedPds({ pds, items }: Description): Defect[] {
  const imaged = new Set(items.filter(({ tag }) => tag === 'program_image').map((item) => item.pds[0]));
  const many = `it has ${pds.length} PDs, and Microkit allows ${MICROKIT_MAX_PDS}`;
  return [
    ...pds.slice(MICROKIT_MAX_PDS, MICROKIT_MAX_PDS + 1).map(({ origin }) => unbuildable('PDs', origin, many)),
    ...pds.flatMap(({ name, budgetUs, origin }) => {
      const why = whyTooSmall(budgetUs);
      return [
        ...(why === null
          ? []
          : [
              {
                kind: 'build',
                key: `budget of ${name}`,
                origin,
                text: `this system cannot run: ${name}'s budget is too small: ${why}`,
              } as const,
            ]),
        ...(imaged.has(name) ? [] : [unbuildable(`image of ${name}`, origin, `${name} has no program_image. Add one`)]),
      ];
    }),
  ];
}

/** A PD's channels and IRQs share one set of ids. */
function refusedIds({ pds, items }: Description): Defect[] {
  const names = new Set(pds.map(({ name }) => name));
  const taken = new Set<string>();
  const defects: Defect[] = [];
  for (const { tag, name, pds: ends, attributes, origin } of items) {
    if (tag !== 'channel' && tag !== 'irq') continue;
    for (const pd of new Set(ends)) {
      const id = attributes[tag === 'irq' ? 'id' : endKey(pd, 'id')];
      const key = `id ${id} of ${pd}`;
      if (!names.has(pd))
        defects.push(unbuildable(name, origin, `${name} needs a PD ${pd}. Add it, or remove the channel`));
      else if (id !== undefined && taken.has(key))
        defects.push(unbuildable(key, origin, `${pd} uses the id ${id} twice. Choose another`));
      taken.add(key);
    }
  }
  return defects;
}

/** A protected call needs a callee of higher priority. Older files do not mark the clients' calls to the timer. */
export function refusedCalls(description: Description, { timer, clients }: Roles): Defect[] {
  const channels = channelsOf(description);
  const known = new Map(description.pds.map((pd) => [pd.name, pd]));
  const marked = [...channels.values()]
    .flat()
    .flatMap(({ pds: ends, attributes }) =>
      [ends, ends.toReversed()]
        .filter(([from]) => attributes[endKey(from, 'pp')] === 'true')
        .map((call) => call.map((name) => known.get(name))),
    );
  const toTimer = (marked.length > 0 ? [] : clients)
    .filter(({ pd }) => channels.size === 0 || channels.has(pairKey(pd.name, timer?.name ?? '')))
    .map(({ pd }) => [known.get(pd.name), known.get(timer?.name ?? '')]);
  const defects = [...marked, ...toTimer].flatMap(([from, to]) => {
    if (from === undefined || to === undefined || from.priority < to.priority) return [];
    const why = `${from.name} calls ${to.name}, so its priority (${from.priority}) must be below that one's (${to.priority}). Change one`;
    return unbuildable(`call from ${from.name} to ${to.name}`, from.origin, why);
  });
  return [...new Map(defects.map((defect) => [defect.key, defect])).values()];
}
