// What Microkit itself refuses in a file's memory, ids and attributes. It goes by the items alone, so stored results can be checked too.
import { closest } from '../../io/suggest.js';
import { groupBy } from '../../results/table.js';
import type { Defect } from './defects.js';
import type { Item } from './items.js';

export type Refusal<Source extends Item> = Omit<Defect, 'origin'> & { readonly item: Source };

const PAGE = 0x1000;
const LARGE_PAGE = 0x200000;
const MAX_STACK = 16 * 2 ** 20;
const SCHEDULING = ['priority', 'budget', 'period'];
/** Those of Microkit 1.3 to 2.3, less the one that names an item. `parent` and `pd_id` are an item's own, and a fork's. */
const ATTRIBUTES = new Map([
  [
    'protection_domain',
    [...SCHEDULING, 'passive', 'cpu', 'id', 'pd_id', 'pp', 'stack_size', 'smc', 'fpu', 'domain', 'parent'],
  ],
  ['memory_region', ['size', 'page_size', 'phys_addr', 'prefill_path', 'prefill_bootinfo']],
  ['map', ['vaddr', 'perms', 'cached']],
  ['irq', ['id', 'trigger', 'pin', 'vector', 'ioapic', 'polarity', 'pcidev', 'handle']],
  ['program_image', ['path']],
  ['setvar', ['region_paddr']],
  ['virtual_machine', ['name', ...SCHEDULING]],
  ['channel', ['id', 'pp', 'notify']],
]);
const FLAGS = /^(true|false)$/;
const VALUES = new Map([
  ...['passive', 'pp', 'smc', 'fpu', 'cached', 'notify'].map((key) => [key, FLAGS] as const),
  ['trigger', /^(level|edge)$/],
  // The letters are in order. A mapping cannot be write-only.
  ['perms', /^(?!w$)(?=.)r?w?x?$/],
  ...['vaddr', 'stack_size', 'page_size', 'id'].map((key) => [key, /^\d+$/] as const),
]);

/** Why an attribute cannot be judged; null where it is known. */
export function unknownAttribute({ tag }: Item, key: string): string | null {
  const known = ATTRIBUTES.get(tag);
  const name = plainKey(key);
  if (known === undefined || known.includes(name) || name.startsWith('setvar_')) return null;
  const likely = closest(name, known);
  const slip = likely === undefined ? '' : `. Microkit refuses it if it is a slip for "${likely}"`;
  return `"${name}" is not known here, and may be a newer Microkit's${slip}`;
}

/** A channel's attributes have their end's PD in front. */
function plainKey(key: string): string {
  return key.slice(key.lastIndexOf(' ') + 1);
}

export function refusalsIn<Source extends Item>(items: readonly Source[], mapsMayOverlap = false): Refusal<Source>[] {
  const found: Refusal<Source>[] = [];
  const refuse = (item: Source, key: string, why: string, kind: Defect['kind'] = 'build'): void => {
    found.push({ kind, key: `${key} of ${item.name}`, text: `this system cannot be built: ${why}`, item });
  };
  const tagged = (tag: string): Source[] => items.filter((item) => item.tag === tag);
  const regions = new Map(tagged('memory_region').map((item) => [item.region, item]));
  const regionOf = (item: Item): Item | undefined => regions.get(item.region);

  for (const item of items) {
    const { name, tag, attributes } = item;
    for (const [key, value = ''] of Object.entries(attributes).filter(([, text]) => text !== undefined))
      if (VALUES.get(plainKey(key))?.test(value) === false)
        refuse(item, key, `${name} has "${value}" for ${key}. Mend it`);
    const page = Number(regionOf(item)?.attributes.page_size ?? PAGE);
    const aligned =
      { memory_region: ['size', 'phys_addr'], map: ['vaddr'], protection_domain: ['stack_size'] }[tag] ?? [];
    for (const key of aligned)
      if (Number(attributes[key] ?? 0) % page > 0)
        refuse(item, key, `the ${key} of ${name} is no multiple of the page size, 0x${page.toString(16)}. Round it`);
    const stack = Number(attributes.stack_size ?? PAGE);
    if (stack === 0 || stack > MAX_STACK)
      refuse(item, 'stack_size', `the stack_size of ${name} is out of range. Use 4 KiB to 16 MiB`);
    if (tag === 'memory_region' && page !== PAGE && page !== LARGE_PAGE)
      refuse(item, 'page_size', `the page_size of ${name} is neither 4 KiB nor 2 MiB. Use one of those`);
    if (tag === 'map' && attributes.vaddr === undefined)
      refuse(item, 'vaddr', `${name} has no vaddr. Give it one`, 'address');
    if (tag === 'channel' && item.pds.length !== 2) refuse(item, 'ends', `${name} does not have two ends. Give it two`);
  }

  const once = (some: readonly Source[], keyOf: (item: Source) => string | undefined, what: string): void => {
    const keyed = some.filter((item) => keyOf(item) !== undefined);
    for (const [first, ...others] of groupBy(keyed, (item) => keyOf(item) ?? '').values())
      for (const item of others)
        refuse(item, what, `${item.name} has the same ${what} as ${first.name}. Change or remove one`);
  };
  once(tagged('memory_region'), ({ region }) => region, 'name');
  once(tagged('irq'), ({ label }) => label, 'number');
  once(tagged('program_image'), ({ pds }) => pds[0], 'PD');
  once(tagged('protection_domain'), ({ attributes: { parent, id } }) => parent && id && `${id} ${parent}`, 'id');

  const apart = (some: readonly Source[], key: string): void => {
    const placed = some
      .filter(({ attributes }) => attributes[key] !== undefined)
      .map((item) => {
        const start = Number(item.attributes[key]);
        return { item, start, end: start + Number(regionOf(item)?.attributes.size ?? PAGE) };
      });
    placed.sort((a, b) => a.start - b.start);
    for (const [i, { item, start }] of placed.entries()) {
      const below = placed.at(i - 1);
      if (i > 0 && below !== undefined && start < below.end)
        refuse(item, `place by ${key}`, `${item.name} overlaps ${below.item.name}. Move one`);
    }
  };
  apart(tagged('memory_region'), 'phys_addr');
  if (mapsMayOverlap) return found;
  for (const maps of groupBy(tagged('map'), ({ owner, pds }) => owner ?? pds[0]).values()) apart(maps, 'vaddr');
  return found;
}
