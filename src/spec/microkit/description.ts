// A Microkit system description, as far as timing goes. What forks add to the format is ignored.
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { InputError, locate, type Origin } from '../../io/errors.js';
import { readText } from '../../io/read.js';
import type { Scheduling } from '../../sim/config.js';
import { MICROKIT_BUDGET_US } from '../limits.js';

export interface Pd extends Scheduling {
  readonly name: string;
  readonly origin: Origin;
  /** Where its start tag begins in the text. */
  readonly offset: number;
  /** Its program's base name, in lower case. */
  readonly image: string;
  readonly hasPeriod: boolean;
  readonly hasIrq: boolean;
  readonly hasVm: boolean;
  /** The regions that it, or its virtual machine, maps. */
  readonly maps: ReadonlySet<string>;
}

export interface Region {
  readonly bytes: number | null;
  readonly physical: number | null;
  readonly origin: Origin;
}

export interface Description {
  readonly text: string;
  readonly origin: Origin;
  readonly pds: readonly Pd[];
  readonly regions: ReadonlyMap<string, Region>;
}

const MOST_MIB = 2;
const MOST_DEPTH = 32;
const MOST_PDS = 1000;

type Locate = (element: XmlElement) => Origin;

export function readDescription(file: string): Description {
  const text = readText(file, MOST_MIB);
  const root = parse(text, file);
  const at = locator(text, file);
  if (root.name !== 'system')
    throw new InputError(
      locate(at(root), `the root is <${root.name}>, not <system>. Give the .system file that Microkit is given.`),
    );
  const schedule = elements(root).find(({ name }) => name === 'domains' || name === 'domain_schedule');
  if (schedule !== undefined)
    throw new InputError(
      locate(at(schedule), 'a domain schedule partitions time, which is not modelled. Give a build without one.'),
    );

  const pds = flatten(root, at, 0).map((element) => readPd(element, at));
  if (pds.length > MOST_PDS)
    throw new InputError(locate(pds[MOST_PDS].origin, `there are over ${MOST_PDS} PDs. Is it the right file?`));
  const firsts = new Map(pds.toReversed().map((pd) => [pd.name, pd]));
  const twin = pds.find((pd) => firsts.get(pd.name) !== pd);
  if (twin !== undefined) {
    const message = `duplicate name: the PD "${twin.name}" is also defined on line ${firsts.get(twin.name)?.origin.line}. Remove or rename one.`;
    throw new InputError(locate(twin.origin, message));
  }
  const regions = elements(root, 'memory_region').map((element): [string, Region] => [
    attribute(element, 'name') ?? '',
    { bytes: numberOf(element, 'size', at), physical: numberOf(element, 'phys_addr', at), origin: at(element) },
  ]);
  return { text, origin: at(root), pds, regions: new Map(regions) };
}

function parse(text: string, file: string): XmlElement {
  try {
    // Blank lines before the declaration are harmless, and blanking that too keeps every offset.
    const body = text.replace(/^\s*<\?xml [^>]*\?>/, (head) => head.replace(/[^\n]/g, ' '));
    const { root } = parseXml(body, { includeOffsets: true });
    if (root !== null) return root;
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError(`${file}: its elements nest far beyond the limit of ${MOST_DEPTH}. Is it the right file?`);
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.split(' (line ')[0].slice(0, 200);
    const remedy = /entity/i.test(cause)
      ? 'Entities are not expanded: write the value out.'
      : 'Give the file that the build wrote, with any template filled in.';
    throw new InputError(locate({ file, line: error.line }, `not valid XML: ${cause}. ${remedy}`));
  }
  throw new InputError(`${file}: there is no <system> here.`);
}

function locator(text: string, file: string): Locate {
  const lines = new Uint32Array(text.length + 1);
  for (let i = 0, line = 1; i <= text.length; line += Number(text[i++] === '\n')) lines[i] = line;
  return ({ start }) => ({ file, line: lines[start] });
}

function elements(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children
    .filter((child) => child instanceof XmlElement)
    .filter((child) => child.name === (name ?? child.name));
}

function attribute({ attributes }: XmlElement, name: string): string | undefined {
  return attributes[name];
}

/** Every PD, each before its children. */
function flatten(parent: XmlElement, at: Locate, depth: number): XmlElement[] {
  if (depth > MOST_DEPTH)
    throw new InputError(locate(at(parent), `PDs nest beyond the limit of ${MOST_DEPTH} here. Flatten them.`));
  return elements(parent, 'protection_domain').flatMap((pd) => [pd, ...flatten(pd, at, depth + 1)]);
}

/** A child inherits nothing from its parent, not even its core. */
function readPd(element: XmlElement, at: Locate): Pd {
  const origin = at(element);
  const name = attribute(element, 'name');
  if (!name) throw new InputError(locate(origin, 'this protection_domain has no name. Give it one.'));
  const within = (key: string, least: number, most: number): number | null => {
    const value = numberOf(element, key, at);
    if (value === null || (value >= least && value <= most)) return value;
    throw new InputError(
      locate(origin, `${name}: ${key}="${attribute(element, key)}" is out of range. Use ${least} to ${most}.`),
    );
  };
  const budgetUs = within('budget', 1, 1e12) ?? MICROKIT_BUDGET_US;
  const periodUs = within('period', 1, 1e12);
  if (budgetUs > (periodUs ?? budgetUs))
    throw new InputError(
      locate(origin, `${name}: its budget of ${budgetUs} is above its period of ${periodUs}. Lower the budget.`),
    );
  const vms = elements(element, 'virtual_machine');
  const [image = ''] = elements(element, 'program_image').map((each) => attribute(each, 'path'));
  return {
    name,
    origin,
    offset: element.start,
    image: image.slice(image.lastIndexOf('/') + 1).toLowerCase(),
    core: within('cpu', 0, 63) ?? 0,
    priority: within('priority', 0, 254) ?? 0,
    budgetUs,
    periodUs: periodUs ?? budgetUs,
    hasPeriod: periodUs !== null,
    hasIrq: elements(element, 'irq').length > 0,
    hasVm: vms.length > 0,
    maps: new Set(
      [element, ...vms].flatMap((each) => elements(each, 'map')).flatMap((map) => attribute(map, 'mr') ?? []),
    ),
  };
}

/** As any Microkit has read numbers: underscores anywhere, and Python's prefixes. */
function numberOf(element: XmlElement, key: string, at: Locate): number | null {
  const text = attribute(element, key);
  if (text === undefined) return null;
  const plain = text.trim().replaceAll('_', '');
  if (/^(\+?\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(plain)) return Number(plain);
  throw new InputError(
    locate(
      at(element),
      `${key}="${text.slice(0, 60)}" is not a number. Write one such as 400, 1_000 or 0x190, with no unit.`,
    ),
  );
}
