// The few differences between two Microkit files that can be passed without simulating them.
import type { Item } from '../../spec/microkit/items.js';
import { isQueue } from '../../spec/microkit/sharing.js';
import { touchesNetwork, type Version, type Versions, victimsOf } from './file-versions.js';

/** One attribute of an item that has changed or, with no `key`, an item that is new or gone. */
export interface Edit extends Versions {
  readonly item: Item;
  readonly key?: string;
  readonly from?: string;
  readonly to?: string;
}

/** Clear of a program below and of its stack above, on every architecture. */
const FREE_ADDRESSES = { from: 2 ** 24, to: 2 ** 37 };
/** Every board has this much memory to spare. */
const SPARE_BYTES = 2 ** 26;

const DMA_MEMORY = /ring|dma|data|buffer|queue|desc/i;
const ID = /(^|'s )(pd_)?id$/;
/** What concerns only the PDs that have it. The rest names a program, a symbol or a device, which may not exist. */
const OWN_BUSINESS = /(^|'s )(priority|budget|period|cpu|passive|stack_size|perms|cached|vaddr|size|id|pp|notify)$/;

const HARMLESS: readonly (readonly [why: string, applies: (edit: Edit) => boolean])[] = [
  [
    'the program is told where its regions lie',
    ({ key, item, after }) => key === 'vaddr' && (after.generated || item.attributes.setvar_vaddr !== undefined),
  ],
  ['the build places this memory', movesDmaMemory],
  [
    'the build numbers these',
    ({ key = '', item, after }) => ID.test(key) && (after.generated || item.tag === 'protection_domain'),
  ],
  ['a child inherits nothing from its parent', ({ key }) => key === 'parent'],
  [
    'a larger stack takes no time',
    ({ key, from = '8192', to = '4096' }) => key === 'stack_size' && Number(to) >= Number(from),
  ],
  ['a region matters only where it is mapped', ({ key, item }) => key === undefined && item.tag === 'memory_region'],
  ['it is out of reach of the network', isOutOfReach],
];

/** Undefined for any other difference. */
export function whyHarmless(edit: Edit): string | undefined {
  const { key, before, after } = edit;
  if (key === undefined && (goesWithPd(edit, before, after) || goesWithPd(edit, after, before)))
    return 'it counts with a PD that is new or gone';
  return fitsAnyBoard(edit) ? HARMLESS.find(([, applies]) => applies(edit))?.[0] : undefined;
}

/** Whether Microkit can build the changed item whatever the board and the programs are. */
function fitsAnyBoard(edit: Edit): boolean {
  const { item, key, after } = edit;
  if (!after.items.has(item.name)) return true;
  const changed: Item['attributes'] = key === undefined ? item.attributes : { [key]: edit.to };
  const { vaddr, size, phys_addr: physical } = changed;
  return (
    (vaddr === undefined || (Number(vaddr) >= FREE_ADDRESSES.from && Number(vaddr) < FREE_ADDRESSES.to)) &&
    (size === undefined ||
      (Number(size) > 0 &&
        Number(size) <= SPARE_BYTES &&
        (key === undefined || item.attributes.phys_addr === undefined))) &&
    (physical === undefined || movesDmaMemory({ ...edit, key: 'phys_addr', to: physical }))
  );
}

/** Whether an item is new or gone only because `side` has a PD that `other` lacks. That PD has a ruling of its own. */
function goesWithPd(edit: Edit, side: Version, other: Version): boolean {
  const { item } = edit;
  const lone = side.inventory.pds.filter(({ name }) => !other.pds.has(name));
  const simulated = lone.filter(({ path }) => path !== undefined).map(({ name }) => name);
  if (item.pds.some((pd) => simulated.includes(pd))) return true;
  if (lone.some(({ name }) => item.pds.includes(name))) return !side.regions.has(item.region) && fitsAnyBoard(edit);
  return rewires(item, side, simulated);
}

/** Whether an item joins others to some PDs that only `side` has or, where those are missing, joins their neighbours directly. */
function rewires({ name, tag, region, pds }: Item, side: Version, lone: readonly string[]): boolean {
  const theirs = side.inventory.items.filter((each) => each.pds.some((pd) => lone.includes(pd)));
  const sharesRegion = region !== undefined && theirs.some((each) => each.region === region);
  if (side.items.has(name)) return sharesRegion && pds.every((pd) => side.pds.get(pd)?.path !== undefined);
  const betweenNeighbours = pds.every((pd) => theirs.some((each) => each.pds.includes(pd)));
  return betweenNeighbours && (sharesRegion || tag === 'channel' || isQueue(region ?? ''));
}

/** sdfgen lays it out downwards from one address, so a change to one pool moves the others. */
function movesDmaMemory({ key, item, to, before, after }: Edit): boolean {
  if (key !== 'phys_addr' || !after.generated || isRegisters(item)) return false;
  const earlier = before.inventory.items
    .filter((each) => !isRegisters(each))
    .flatMap(({ attributes }) => (attributes.phys_addr ? Number(attributes.phys_addr) : []));
  return earlier.some((address) => address >= Number(to) && address - Number(to) < SPARE_BYTES);
}

export function isRegisters({ region = '' }: Item): boolean {
  return !DMA_MEMORY.test(region);
}

function isOutOfReach(edit: Edit): boolean {
  const { item, key, after } = edit;
  const own =
    key === undefined
      ? ['map', 'channel'].includes(item.tag) && !Object.keys(item.attributes).some((name) => name.includes('setvar'))
      : OWN_BUSINESS.test(key);
  const placed = item.pds.length > 0 || item.region !== undefined;
  return own && placed && !touchesNetwork(item, edit) && item.pds.every((pd) => victimsOf(pd, after).length === 0);
}
