// Says of each difference between two Microkit files what became of it. What no rule here knows is not judged.
import { someOf } from '../../io/text.js';
import { isIdle } from '../../results/clients.js';
import { type Results, variantsOf } from '../../results/store.js';
import { clientOf } from '../../spec/assignments.js';
import { realDefects } from '../../spec/microkit/defects.js';
import type { Inventory, InventoryPd } from '../../spec/microkit/inventory.js';
import type { Item } from '../../spec/microkit/items.js';
import { OTHER_DEVICE } from '../../spec/microkit/sharing.js';
import { refusalsIn, unknownAttribute } from '../../spec/microkit/refusals.js';
import { KNOWN_NICS } from '../../spec/microkit/system.js';

export interface SystemChange {
  readonly status: 'simulated' | 'harmless' | 'not judged' | 'failure';
  readonly what: string;
  readonly why: string;
}

type Ruling = Omit<SystemChange, 'what'>;

/** One side of a comparison, as far as its Microkit file goes. */
interface Version {
  readonly inventory: Inventory;
  readonly items: ReadonlyMap<string, Item>;
  readonly pds: ReadonlyMap<string, InventoryPd>;
  readonly network: readonly InventoryPd[];
  /** The regions that the network's PDs map, other than another device's. */
  readonly regions: ReadonlySet<string | undefined>;
  readonly results: Results;
}

interface Versions {
  readonly before: Version;
  readonly after: Version;
}

const SETTINGS = new Map([
  ['priority', 'priority'],
  ['budget', 'budget_us'],
  ['period', 'period_us'],
  ['cpu', 'core'],
]);
const PLACEMENT = /^(vaddr|phys_addr|region_paddr|setvar_\w+|stack_size|parent)$/;
const DMA_MEMORY = /ring|dma|data|buffer|queue|desc/i;
const ID = /(^|'s )(pd_)?id$/;
const SIMULATED: Ruling = { status: 'simulated', why: 'both versions were simulated' };
const harmless = (why: string): Ruling => ({ status: 'harmless', why });
const notJudged = (why: string): Ruling => ({ status: 'not judged', why });

/** Nothing where a side did not come from a Microkit file. Comments, order and spelling make no difference at all. */
export function accountFor(base: Results, current: Results): SystemChange[] {
  const before = versionOf(base);
  const after = versionOf(current);
  if (before === undefined || after === undefined) return [];
  const sides = { before, after };
  const inBoth = (pd: string): boolean => before.pds.has(pd) === after.pds.has(pd);
  const changes = [...new Set([...before.items.keys(), ...after.items.keys()])].flatMap((name): SystemChange[] => {
    const was = before.items.get(name);
    const is = after.items.get(name);
    if (was !== undefined && is !== undefined) return changedAttributes(was, is, sides);
    const item = is ?? was;
    if (item === undefined) return [];
    const what = `${name} is ${is === undefined ? 'gone' : 'new'}`;
    const strange =
      is &&
      Object.keys(is.attributes)
        .map((key) => unknownAttribute(is, key))
        .find(Boolean);
    if (strange) return [{ what, ...notJudged(strange) }];
    if (item.tag === 'protection_domain') return [{ what, ...wholePd(item.pds[0], sides) }];
    if (!item.pds.every(inBoth)) return [{ what, ...harmless('it counts with its PD') }];
    return [{ what, ...wholeItem(item, is === undefined, sides) }];
  });
  return [...newDefects(before, after), ...changes, ...newPreemptions(before, after), ...newRoles(before, after)];
}

function versionOf(results: Results): Version | undefined {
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
    results,
  };
}

function newDefects(before: Version, after: Version): SystemChange[] {
  const defectsOf = ({ inventory }: Version): Inventory['defects'] => [
    ...inventory.defects,
    ...refusalsIn(inventory.items),
  ];
  const known = new Set(defectsOf(before).map(({ key }) => key));
  return realDefects(defectsOf(after), [...before.inventory.items, ...after.inventory.items])
    .filter(({ key }) => !known.has(key))
    .map(({ text }) => ({ status: 'failure', what: text, why: '' }));
}

/** The network's PDs that a PD which is not simulated can keep from running. */
function victimsOf(name: string, { pds, network }: Version): string[] {
  const pd = pds.get(name);
  if (pd === undefined || pd.path !== undefined) return [];
  return network.filter(({ core, priority }) => core === pd.core && priority <= pd.priority).map((each) => each.name);
}

function whyPreempts(name: string, after: Version): string {
  const victims = someOf(victimsOf(name, after), 3);
  return `${name} can pre-empt ${victims} on core ${after.pds.get(name)?.core}, and what it runs is not known`;
}

/** A PD of the network that has moved below one which has not changed. */
function newPreemptions(before: Version, after: Version): SystemChange[] {
  return after.inventory.pds.flatMap(({ name, core, priority }) => {
    const was = before.pds.get(name);
    if (was?.core !== core || was.priority !== priority) return [];
    const earlier = victimsOf(name, before);
    const victims = victimsOf(name, after).filter((each) => before.pds.has(each) && !earlier.includes(each));
    const what = `${name} can now pre-empt ${someOf(victims, 3)} on core ${core}`;
    return victims.length === 0 ? [] : [{ what, ...notJudged('what it runs is not known') }];
  });
}

function newRoles(before: Version, after: Version): SystemChange[] {
  return before.network.flatMap(({ name }) =>
    after.pds.has(name) && after.pds.get(name)?.path === undefined
      ? [{ what: `${name} is no longer part of the network`, ...notJudged('no packet was found to pass through it') }]
      : [],
  );
}

function wholePd(name: string, { before, after }: Versions): Ruling {
  const path = (after.pds.get(name) ?? before.pds.get(name))?.path;
  if (path === undefined) {
    if (victimsOf(name, after).length > 0) return notJudged(whyPreempts(name, after));
    const served = before.inventory.items.some(
      ({ tag, pds }) => tag === 'channel' && pds.includes(name) && pds.some((pd) => after.pds.get(pd)?.path),
    );
    return served && !after.pds.has(name)
      ? notJudged('a PD of the network had a channel to it')
      : harmless("it cannot pre-empt the network's PDs");
  }
  const client = clientOf(path);
  if (client !== undefined && !before.network.some((pd) => clientOf(pd.path ?? '') === client))
    return notJudged(`the base has no ${client} whose figures it could be held against`);
  return unloaded(path, after) ?? SIMULATED;
}

function wholeItem(item: Item, gone: boolean, sides: Versions): Ruling {
  const { before, after } = sides;
  const pd = after.pds.get(item.pds[0]);
  const hasVm = after.inventory.items.some(({ tag, pds }) => tag === 'virtual_machine' && pds[0] === pd?.name);
  const others = after.inventory.items.some(({ tag, pds }) => tag === 'irq' && pds[0] === pd?.name);
  const renumbered = [...after.items.values()].some(
    ({ tag, name, pds }) => tag === 'irq' && pds[0] === pd?.name && !before.items.has(name),
  );
  // The loss of its only IRQ is a defect, and is reported as that.
  if (gone && item.tag === 'irq' && isDriver(pd) && !hasVm && others && !renumbered)
    return { status: 'failure', why: 'the driver would not hear of what the NIC raises it for' };
  if (item.tag === 'memory_region') return harmless('a region matters only where it is mapped');
  return unlessIsolated(item, sides, `the simulation has nothing that stands for this <${item.tag}>`);
}

function changedAttributes(was: Item, is: Item, sides: Versions): SystemChange[] {
  const from = new Map(Object.entries(was.attributes));
  const to = new Map(Object.entries(is.attributes));
  const followsBudget = [from, to].every((each) => each.get('period') === each.get('budget'));
  return [...new Set([...from.keys(), ...to.keys()])]
    .filter((key) => from.get(key) !== to.get(key) && !(key === 'period' && followsBudget && from.has('budget')))
    .map((key) => ({
      what: `${is.name}: ${key} went from ${from.get(key) ?? 'nothing'} to ${to.get(key) ?? 'nothing'}`,
      ...rulingOn(key, was, is, sides),
    }));
}

function rulingOn(key: string, was: Item, is: Item, sides: Versions): Ruling {
  const { after } = sides;
  const strange = is.attributes[key] === undefined ? null : unknownAttribute(is, key);
  if (strange !== null) return notJudged(strange);
  const path = is.tag === 'protection_domain' ? after.pds.get(is.pds[0])?.path : undefined;
  const setting = SETTINGS.get(key);
  if (path !== undefined && setting !== undefined)
    return unloaded(path, after) ?? overridden(`${path}.${setting}`, Number(is.attributes[key]), after) ?? SIMULATED;
  if (
    key === 'phys_addr' &&
    [was, is].some(({ attributes }) => KNOWN_NICS.some(({ address }) => address === Number(attributes[key])))
  )
    return notJudged('it names another NIC, and so another board');
  if (key === 'phys_addr' && isRegisters(is, after))
    return notJudged("the driver would look for the NIC's registers elsewhere");
  if (PLACEMENT.test(key)) return harmless('where things lie does not bear on timing');
  if (ID.test(key)) {
    const generated = [...after.regions].some((region) => region?.includes('/net/queue/'));
    return generated || is.tag === 'protection_domain'
      ? harmless('the build numbers these')
      : unlessIsolated(is, sides, "in a hand-written file, the PD's code must use the same number");
  }
  if (key === 'size' && after.inventory.simulatedSizes.includes(is.region ?? '')) {
    const users = after.inventory.items.filter(({ tag, region }) => tag === 'map' && region === is.region);
    return users.map(({ pds }) => unloaded(after.pds.get(pds[0])?.path ?? '', after)).find(Boolean) ?? SIMULATED;
  }
  if (key === 'cached')
    return unlessIsolated(is, sides, 'what uncached memory costs is not simulated, and on a board it is much');
  return unlessIsolated(
    is,
    sides,
    key === 'path' ? 'it is another program, whose costs are not known' : `${key} is not simulated here`,
  );
}

function isDriver(pd: InventoryPd | undefined): boolean {
  return pd?.kind === 'driver' || pd?.path === 'system.driver';
}

/** A driver's other regions with a physical address are memory for the NIC to use, which can lie anywhere. */
function isRegisters({ region = '' }: Item, { inventory, pds }: Version): boolean {
  const mappers = inventory.items.filter((item) => item.tag === 'map' && item.region === region);
  return !DMA_MEMORY.test(region) && mappers.some((item) => isDriver(pds.get(item.pds[0])));
}

/** Not judged if it touches the network, or a PD that can pre-empt it. */
function unlessIsolated({ pds, region }: Item, { before, after }: Versions, why: string): Ruling {
  const touches = (side: Version): boolean =>
    (region !== undefined && side.regions.has(region)) || pds.some((pd) => side.pds.get(pd)?.path !== undefined);
  if (touches(before) || touches(after) || (pds.length === 0 && region === undefined)) return notJudged(why);
  const rival = pds.find((pd) => victimsOf(pd, after).length > 0);
  return rival === undefined ? harmless('it is out of reach of the network') : notJudged(whyPreempts(rival, after));
}

function unloaded(path: string, { results }: Version): Ruling | undefined {
  const client = clientOf(path);
  const loaded =
    client === undefined || results.tables.results.rows.some((row) => row.client === client && !isIdle(row));
  return loaded ? undefined : notJudged(`${client} got no load`);
}

/** Whether every variant puts a value of its own in place of the file's. */
function overridden(path: string, value: number, { results }: Version): Ruling | undefined {
  const variants = Object.values(variantsOf(results.manifest?.spec));
  const follows = variants.some(
    ({ settings = {}, sweep = {} }) => (settings[path] ?? value) === value && !(path in sweep),
  );
  return follows ? undefined : notJudged(`the spec sets ${path} itself`);
}
