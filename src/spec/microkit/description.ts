// A Microkit system description, as far as timing goes. What forks add to the format is ignored.
import type { XmlElement } from '@rgrove/parse-xml';
import { InputError, locate, type Origin } from '../../io/errors.js';
import { readText } from '../../io/read.js';
import type { Scheduling } from '../../sim/config.js';
import { MICROKIT_BUDGET_US } from '../limits.js';
import { type Item, itemsOf } from './items.js';
import { attribute, elements, type Locate, locator, MAX_DEPTH, numberOf, parse } from './xml.js';

export interface Pd extends Scheduling {
  readonly name: string;
  readonly origin: Origin;
  /** Where its start tag begins in the text. */
  readonly offset: number;
  /** Its program's base name, in lower case. */
  readonly image: string;
  /** Its core as the file has it, whatever a `core_config` makes of that. */
  readonly statedCore: number;
  readonly hasPeriod: boolean;
  /** Its program's path, as the file has it. */
  readonly program: string;
  /** NaN for one that has no number, as on x86. */
  readonly irqs: readonly number[];
  /** It has an I/O port or an interrupt vector. */
  readonly x86: boolean;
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
  /** Every element, whether or not it bears on timing. */
  readonly items: readonly (Item & { readonly origin: Origin })[];
}

/** A sound system, but of a kind that is not simulated. */
export class UnmodelledError extends InputError {}

const MAX_MIB = 2;

const MAX_PDS = 1000;

export function readDescription(file: string): Description {
  const text = readText(file, MAX_MIB);
  const root = parse(text, file);
  const at = locator(text, file);
  if (root.name !== 'system')
    throw new InputError(
      locate(at(root), `the root is <${root.name}>, not <system>. Give the .system file that Microkit is given.`),
    );
  const schedule = elements(root).find(({ name }) => name === 'domains' || name === 'domain_schedule');
  if (schedule !== undefined)
    throw new UnmodelledError(
      locate(at(schedule), 'a domain schedule partitions time, which is not modelled. Give a build without one.'),
    );

  const pds = flatten(root, at, 0).map((element) => readPd(element, at));
  if (pds.length > MAX_PDS)
    throw new InputError(locate(pds[MAX_PDS].origin, `there are over ${MAX_PDS} PDs. Is it the right file?`));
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
  return { text, origin: at(root), pds, regions: new Map(regions), items: itemsOf(root, at) };
}

/** Every PD, each before its children. */
function flatten(parent: XmlElement, at: Locate, depth: number): XmlElement[] {
  if (depth > MAX_DEPTH)
    throw new InputError(locate(at(parent), `PDs nest beyond the limit of ${MAX_DEPTH} here. Flatten them.`));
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
  const core = within('cpu', 0, 63) ?? 0;
  const vms = elements(element, 'virtual_machine');
  const [image = ''] = elements(element, 'program_image').map((each) => attribute(each, 'path'));
  return {
    name,
    origin,
    offset: element.start,
    image: image.slice(image.lastIndexOf('/') + 1).toLowerCase(),
    core,
    statedCore: core,
    priority: within('priority', 0, 254) ?? 0,
    budgetUs,
    periodUs: periodUs ?? budgetUs,
    hasPeriod: periodUs !== null,
    program: image,
    irqs: elements(element, 'irq').map((irq) => Number(attribute(irq, 'irq')?.replaceAll('_', ''))),
    x86:
      elements(element, 'ioport').length > 0 ||
      elements(element, 'irq').some((irq) => attribute(irq, 'vector') !== undefined),
    hasVm: vms.length > 0,
    maps: new Set(
      [element, ...vms].flatMap((each) => elements(each, 'map')).flatMap((map) => attribute(map, 'mr') ?? []),
    ),
  };
}
