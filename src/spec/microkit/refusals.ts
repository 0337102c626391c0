// What Microkit itself refuses. It goes by the items alone, so stored results can be checked too.
import { groupBy } from '../../results/table.js';
import type { Defect } from './defects.js';
import { GRAMMAR, partsOf } from './grammar.js';
import type { Item } from './items.js';

export type Refusal<Source extends Item> = Omit<Defect, 'origin'> & { readonly item: Source };

/** `key` tells one fault of an item from another. */
type Refuse<Source> = (item: Source, key: string, why: string, kind?: Defect['kind']) => void;

const PAGE = 0x1000;
const MAX_STACK = 16 * 2 ** 20;
/** No architecture's PDs have addresses from here on. */
const USER_TOP = 2 ** 47;

const WHOLE_PAGES = new Map([
  ['memory_region', ['size', 'phys_addr']],
  ['map', ['vaddr']],
  ['protection_domain', ['stack_size']],
]);

/** Microkit's first tool, which built the thesis's files, let maps overlap and set one symbol twice. */
export function refusalsIn<Source extends Item>(items: readonly Source[], firstTool = false): Refusal<Source>[] {
  const found: Refusal<Source>[] = [];
  const refuse: Refuse<Source> = (item, key, why, kind = 'build') => {
    found.push({ kind, key: `${key} of ${item.name}`, text: `this system cannot be built: ${why}`, item });
  };
  const byTag = groupBy(items, ({ tag }) => tag);
  const tagged = (tag: string): Source[] => byTag.get(tag) ?? [];
  const regions = new Map(tagged('memory_region').map((item) => [item.region, item]));
  const vcpus = new Set(tagged('vcpu').map(({ owner }) => owner));

  for (const item of items) {
    checkGrammar(item, refuse);
    checkSizes(item, regions.get(item.region), refuse);
    const { tag, name, label, attributes, within } = item;
    const { parent, id = attributes.pd_id, region_paddr: pointee } = attributes;
    if (tag === 'channel' && item.pds.length !== 2) refuse(item, 'ends', `${name} does not have two ends. Give it two`);
    if (tag === 'setvar' && pointee !== undefined && !regions.has(pointee))
      refuse(
        item,
        'region_paddr',
        `${name} points at ${pointee}, which is no region. Declare it, or mend its name`,
        'address',
      );
    if (tag === 'irq' && within !== undefined && (label ?? attributes.vector) === undefined)
      refuse(item, 'irq', `${name} has no number. Give it one`);
    if (tag === 'virtual_machine' && within !== undefined && !vcpus.has(name))
      refuse(item, 'vcpu', `${name} has no vcpu. Give it one`, 'address');
    if (tag === 'virtual_machine' && Number(attributes.budget) > Number(attributes.period))
      refuse(item, 'budget', `the budget of ${name} is above its period. Lower it`);
    if (tag !== 'protection_domain') continue;
    if (item.pds[0] === 'monitor')
      refuse(item, 'name', 'Microkit 2.3 keeps the name "monitor" for itself. Rename that PD');
    if ((parent === undefined) !== (id === undefined))
      refuse(item, 'id', `${name} must have an id if it is a child, and only then`, 'address');
  }

  const once = (some: readonly Source[], keysOf: (item: Source) => (string | undefined)[], what: string): void => {
    const firsts = new Map<string, Source>();
    for (const item of some)
      for (const key of keysOf(item).filter((each) => each !== undefined)) {
        const first = firsts.get(key);
        if (first === undefined) firsts.set(key, item);
        else refuse(item, what, `${item.name} has the same ${what} as ${first.name}. Change or remove one`);
      }
  };
  once(tagged('memory_region'), ({ region }) => [region], 'name');
  once(tagged('irq'), ({ label }) => [label], 'number');
  once(tagged('program_image'), ({ pds }) => pds.slice(), 'PD');
  once(tagged('virtual_machine'), ({ pds }) => pds.slice(), 'PD');
  // A PD's children and its virtual CPUs share one set of ids.
  once(
    [...tagged('protection_domain'), ...tagged('vcpu')],
    ({ tag, pds, attributes: { parent = tag === 'vcpu' ? pds[0] : undefined, id } }) => [
      parent && id && `${id} ${parent}`,
    ],
    'id',
  );
  if (!firstTool) once(items, symbolsOf, 'symbol');

  const apart = (some: readonly Source[], key: string): void => {
    const placed = some
      .filter(({ attributes }) => attributes[key] !== undefined)
      .map((item) => {
        const start = Number(item.attributes[key]);
        return { item, start, end: start + Number(regions.get(item.region)?.attributes.size ?? PAGE) };
      })
      .filter(({ start, end }) => end > start)
      .sort((a, b) => a.start - b.start);
    for (const [i, below] of placed.slice(0, -1).entries()) {
      const { item, start } = placed[i + 1];
      if (start < below.end) refuse(item, `place by ${key}`, `${item.name} overlaps ${below.item.name}. Move one`);
    }
  };
  apart(tagged('memory_region'), 'phys_addr');
  if (firstTool) return found;
  for (const maps of groupBy(tagged('map'), ({ owner, pds }) => owner ?? pds[0]).values()) apart(maps, 'vaddr');
  return found;
}

/** An outline leaves out what has no bearing on timing, so only a file with addresses must have all its attributes. */
function checkGrammar<Source extends Item>(item: Source, refuse: Refuse<Source>): void {
  const { name, within } = item;
  // Microkit does not look inside an element that can hold none.
  const holder = within !== undefined && [...GRAMMAR.values()].some((rule) => rule.within.includes(within));
  if (holder && GRAMMAR.get(item.tag)?.within.includes(within) === false)
    refuse(item, 'place', `${name} cannot stand in a <${within}>. Move it`);
  for (const { tag, attributes } of partsOf(item)) {
    const { attributes: known = {}, required = [] } = GRAMMAR.get(tag) ?? {};
    for (const [key, pattern] of Object.entries(known)) {
      const value = attributes[key];
      if (value !== undefined && !pattern.test(value))
        refuse(item, key, `${name} has "${value}" for ${key}. ${REMEDIES.get(key) ?? 'Mend it'}`);
    }
    const sized = tag !== 'memory_region' || (attributes.prefill_path ?? attributes.prefill_bootinfo) !== undefined;
    for (const key of [...required, ...(sized ? [] : ['size'])])
      if (attributes[key] === undefined && (within !== undefined || key !== 'symbol'))
        refuse(item, key, `${name} has no ${key}. Give it one`, 'address');
  }
}

const REMEDIES = new Map([
  ['id', 'Use 0 to 61'],
  ['page_size', 'Use 4 KiB or 2 MiB'],
  ['perms', 'Use the letters of rwx, and not w alone'],
]);

function checkSizes<Source extends Item>(item: Source, region: Item | undefined, refuse: Refuse<Source>): void {
  const { name, tag, attributes } = item;
  const page = Number(region?.attributes.page_size ?? PAGE);
  for (const key of WHOLE_PAGES.get(tag) ?? [])
    if (Number(attributes[key] ?? 0) % page > 0)
      refuse(item, key, `the ${key} of ${name} is no multiple of the page size, 0x${page.toString(16)}. Round it`);
  const stack = Number(attributes.stack_size ?? PAGE);
  if (stack === 0 || stack > MAX_STACK)
    refuse(item, 'stack_size', `the stack_size of ${name} is out of range. Use 4 KiB to 16 MiB`);
  if (Number(attributes.vaddr) >= USER_TOP)
    refuse(item, 'vaddr', `the vaddr of ${name} is beyond a PD's addresses. Lower it`);
}

/** The variables that an item sets, each with its PD. */
function symbolsOf(item: Item): (string | undefined)[] {
  return partsOf(item).flatMap(({ tag, attributes }, i) =>
    Object.entries(attributes)
      // A child's id is set in its parent's program.
      .filter(([key]) => /^(symbol|setvar_\w+)$/.test(key) && tag !== 'protection_domain')
      .map(([, symbol]) => symbol && `${item.pds[Math.max(0, i - 1)]} ${symbol}`),
  );
}
