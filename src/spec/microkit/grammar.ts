// The elements and attributes that Microkit 1.3 to 2.3 know, as far as its tool checks them one at a time.
import { closest } from '../../io/suggest.js';
import { endKey, type Item, NAMED_BY } from './items.js';

/** What a value must look like, once `items.ts` has made it plain. */
const NUMBER = /^\d{1,19}$/;
const FLAG = /^(true|false)$/;
const TEXT = /^/;
/** Of a channel, an IRQ or a virtual CPU: 0 to 61. */
const ID = /^([1-5]?\d|6[01])$/;

const SCHEDULING = { priority: NUMBER, budget: NUMBER, period: NUMBER };

export interface Rule {
  readonly within: readonly string[];
  readonly attributes: Readonly<Record<string, RegExp>>;
  readonly required?: readonly string[];
}

const PD = 'protection_domain';
const VM = 'virtual_machine';

export const GRAMMAR = new Map(
  Object.entries<Rule>({
    system: { within: [], attributes: {} },
    memory_region: {
      within: ['system'],
      attributes: {
        name: TEXT,
        size: NUMBER,
        page_size: /^(4096|2097152)$/,
        phys_addr: NUMBER,
        prefill_path: TEXT,
        prefill_bootinfo: TEXT,
      },
      required: ['name'],
    },
    // `pd_id` is an early fork's.
    [PD]: {
      within: ['system', PD],
      attributes: {
        ...SCHEDULING,
        name: TEXT,
        id: NUMBER,
        pd_id: NUMBER,
        cpu: NUMBER,
        stack_size: NUMBER,
        passive: FLAG,
        pp: FLAG,
        smc: FLAG,
        fpu: FLAG,
        domain: TEXT,
        setvar_id: TEXT,
      },
    },
    program_image: { within: [PD], attributes: { path: TEXT, path_for_symbols: TEXT }, required: ['path'] },
    map: {
      within: [PD, VM],
      // The letters are in order. A mapping cannot be write-only.
      attributes: {
        mr: TEXT,
        vaddr: NUMBER,
        perms: /^(?!w$)r?w?x?$/,
        cached: FLAG,
        setvar_vaddr: TEXT,
        setvar_size: TEXT,
        setvar_prefill_size: TEXT,
      },
      required: ['mr', 'vaddr'],
    },
    irq: {
      within: [PD],
      attributes: {
        irq: NUMBER,
        id: ID,
        trigger: /^(level|edge)$/,
        pin: NUMBER,
        vector: NUMBER,
        ioapic: NUMBER,
        polarity: TEXT,
        pcidev: TEXT,
        handle: NUMBER,
        setvar_id: TEXT,
      },
      required: ['id'],
    },
    setvar: { within: [PD], attributes: { symbol: TEXT, region_paddr: TEXT }, required: ['symbol', 'region_paddr'] },
    [VM]: { within: [PD], attributes: { ...SCHEDULING, name: TEXT }, required: ['name'] },
    vcpu: { within: [VM], attributes: { id: ID, cpu: NUMBER, setvar_id: TEXT }, required: ['id'] },
    channel: { within: ['system'], attributes: {} },
    end: {
      within: ['channel'],
      attributes: { pd: TEXT, id: ID, pp: FLAG, notify: FLAG, setvar_id: TEXT },
      required: ['id'],
    },
  }),
);

/** An element as the file has it. An item holds a channel with its ends, and lacks the attribute that names it. */
export interface Part {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
}

export function partsOf({ tag, label, pds, region, attributes: { parent, ...attributes } }: Item): Part[] {
  const [key = ''] = NAMED_BY.get(tag) ?? [];
  if (tag !== 'channel') return [{ tag, attributes: { ...attributes, ...(key !== '' && { [key]: label ?? region }) } }];
  const under = (prefix: string): Part['attributes'] =>
    Object.fromEntries(
      Object.entries(attributes).flatMap(([name, value]) =>
        name.startsWith(prefix) && !name.includes(' ', prefix.length) ? [[name.slice(prefix.length), value]] : [],
      ),
    );
  return [{ tag, attributes: under('') }, ...pds.map((pd) => ({ tag: 'end', attributes: under(endKey(pd, '')) }))];
}

/** Why Microkit may refuse an item, though some version or fork of it might not. Null where that is sure either way. */
export function whyDoubtful(item: Item): string | null {
  if (item.odd !== undefined) return item.odd;
  if (item.tag === 'channel' && item.pds[0] === item.pds[1]) return 'it joins a PD to itself';
  if (item.tag === PD && !ID.test(item.attributes.id ?? '0'))
    return "Microkit may have no slot for a child's id over 61";
  for (const { tag, attributes } of partsOf(item)) {
    const known = GRAMMAR.get(tag)?.attributes;
    if (known === undefined) return `<${tag}> is not known here, and may be a newer Microkit's`;
    const strange = Object.keys(attributes).find((key) => attributes[key] !== undefined && !Object.hasOwn(known, key));
    if (strange === undefined) continue;
    const likely = closest(strange, Object.keys(known));
    const slip = likely === undefined ? '' : `. Microkit refuses it if it is a slip for "${likely}"`;
    return `"${strange}" is not known here, and may be a newer Microkit's${slip}`;
  }
  return null;
}
