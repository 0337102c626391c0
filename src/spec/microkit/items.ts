// Every element of a Microkit file, in a form in which order, spelling and stated defaults make no difference.
import { XmlElement, XmlText } from '@rgrove/parse-xml';
import { InputError, locate, type Origin } from '../../io/errors.js';
import { groupBy } from '../../results/table.js';
import { MICROKIT_BUDGET_US } from '../limits.js';
import { attribute, elements, type Locate, microkitNumber, MAX_DEPTH } from './xml.js';

export interface Item {
  readonly tag: string;
  /** As people would speak of it. No other item has the same. */
  readonly name: string;
  /** The PD that it is or is in, or a channel's two. */
  readonly pds: readonly string[];
  /** The value that tells it from its like, and the name of the item that it is in. Older results have neither. */
  readonly label?: string;
  readonly owner?: string;
  /** The tag of the element that it is in. Older results lack it. */
  readonly within?: string;
  /** What is amiss with how it is written, where a plain form hides that. */
  readonly odd?: string;
  /** The region that it is or maps. */
  readonly region?: string;
  /** Less those that name it. A channel has its ends', as `PD's pp`. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
}

type Located = Item & { readonly origin: Origin };
type Attributes = Record<string, string | undefined>;

const SCHEDULING = { priority: '0', budget: String(MICROKIT_BUDGET_US) };
const DEFAULTS = new Map<string, Attributes>([
  ['protection_domain', { ...SCHEDULING, cpu: '0', passive: 'false', pp: 'false', smc: 'false', fpu: 'true' }],
  ['virtual_machine', SCHEDULING],
  ['map', { perms: 'rw', cached: 'true' }],
  ['irq', { trigger: 'level' }],
  ['end', { pp: 'false', notify: 'true' }],
]);
/** The attribute that tells an element from its like, and the noun for it. */
export const NAMED_BY = new Map([
  ['protection_domain', ['name', 'the PD']],
  ['memory_region', ['name', 'the region']],
  ['map', ['mr', 'the map of']],
  ['irq', ['irq', 'IRQ']],
  ['setvar', ['symbol', 'the variable']],
]);
const TEXT = /^(name|mr|pd|symbol|path|region_paddr|setvar_\w+)$/;

export function itemsOf(root: XmlElement, at: Locate): Located[] {
  const all = walk(root, undefined, '', at, 0);
  return [...groupBy(all, ({ name }) => name).values()].flatMap((same) =>
    same
      .map((item) => ({ item, key: same.length > 1 ? JSON.stringify(Object.entries(item.attributes).sort()) : '' }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ item }, i) => (i === 0 ? item : { ...item, name: `${item.name} (${i + 1})` })),
  );
}

/** The key under which a channel has an attribute of one end. */
export function endKey(pd: string, attribute: string): string {
  return `${pd}'s ${attribute}`;
}

/** `pd` is the PD that the element is in, and `owner` the name of the item that it is in. */
function walk(element: XmlElement, pd: string | undefined, owner: string, at: Locate, depth: number): Located[] {
  const { name: tag } = element;
  const origin = at(element);
  if (depth > 2 * MAX_DEPTH)
    throw new InputError(locate(origin, `elements nest beyond the limit of ${MAX_DEPTH} here. Flatten them.`));
  const [key, noun] = NAMED_BY.get(tag) ?? ['', `<${tag}>`];
  const { [key]: label, ...own } = attributesOf(element);
  const isPd = tag === 'protection_domain';
  const ends = tag === 'channel' ? elements(element, 'end') : [];
  const inside = isPd ? label : pd;
  const pds = ends.length > 0 ? ends.map((end) => attribute(end, 'pd') ?? '').sort() : [inside ?? []].flat();
  const name =
    ends.length > 0
      ? `the channel between ${pds.join(' and ')}`
      : [noun, label, !isPd && depth > 1 && `in ${owner}`].filter(Boolean).join(' ');
  const attributes = { ...own, ...(isPd && { parent: pd }), ...Object.fromEntries(ends.flatMap(endAttributes)) };
  const region = tag === 'memory_region' || tag === 'map' ? label : undefined;
  const within = element.parent instanceof XmlElement ? element.parent.name : undefined;
  const children = elements(element).filter((child) => !ends.includes(child));
  return [
    {
      tag,
      name,
      label,
      owner,
      within,
      odd: [element, ...ends].map(oddityOf).find(Boolean),
      pds,
      region,
      attributes,
      origin,
    },
    ...children.flatMap((child) => walk(child, inside, isPd ? (label ?? '') : name, at, depth + 1)),
  ];
}

/** Microkit's first tool took any spelling that Python does. Today's is stricter, most of all for ids and IRQs. */
function oddityOf({ name, attributes, children }: XmlElement): string | undefined {
  if (children.some((child) => child instanceof XmlText && child.text.trim() !== ''))
    return `Microkit may refuse the text in <${name}>`;
  const number = ['irq', 'end', 'vcpu'].includes(name) ? /^\+?\d+$/ : /^(\+?[\d_]+|0x[\da-fA-F_]+)$/;
  const odd = Object.entries(attributes).find(
    ([key, text]) => key !== 'perms' && plain(key, text) !== text && !number.test(text),
  );
  return odd && `Microkit 2.0.1 refuses the spelling ${odd[0]}="${odd[1]}"`;
}

function endAttributes(end: XmlElement): [string, string | undefined][] {
  const { pd = '', ...rest } = attributesOf(end);
  return Object.entries(rest).map(([key, value]) => [endKey(pd, key), value]);
}

function attributesOf({ name, attributes }: XmlElement): Attributes {
  const given = Object.entries(attributes).map(([key, text]): [string, string] => [key, plain(key, text)]);
  const all = { ...DEFAULTS.get(name), ...Object.fromEntries(given) };
  return all.budget === undefined ? all : { period: all.budget, ...all };
}

function plain(key: string, text: string): string {
  if (TEXT.test(key)) return text;
  if (key === 'perms') return [...new Set(text)].sort().join('');
  return /^(true|false)$/i.test(text) ? text.toLowerCase() : String(microkitNumber(text) ?? text);
}
