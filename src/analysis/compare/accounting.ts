// Says of each difference between two Microkit files what became of it: simulated, harmless or a failure. All else is not judged.
import { someOf } from '../../io/text.js';
import { isIdle } from '../../results/clients.js';
import { type Results, variantsOf } from '../../results/store.js';
import { clientOf } from '../../spec/assignments.js';
import { realDefects } from '../../spec/microkit/defects.js';
import { whyDoubtful } from '../../spec/microkit/grammar.js';
import type { Inventory } from '../../spec/microkit/inventory.js';
import type { Item } from '../../spec/microkit/items.js';
import { refusalsIn } from '../../spec/microkit/refusals.js';
import { KNOWN_NICS } from '../../spec/microkit/system.js';
import { isDriver, touchesNetwork, type Version, versionOf, type Versions, victimsOf } from './file-versions.js';
import { type Edit, isRegisters, whyHarmless } from './harmless.js';

export interface SystemChange {
  readonly status: 'simulated' | 'harmless' | 'not judged' | 'failure';
  readonly what: string;
  readonly why: string;
}

type Ruling = Omit<SystemChange, 'what'>;

const SETTINGS = new Map([
  ['priority', 'priority'],
  ['budget', 'budget_us'],
  ['period', 'period_us'],
  ['cpu', 'core'],
]);

const UNKNOWN = new Map([
  ['cached', 'what uncached memory costs is not simulated, and on a board it is much'],
  ['path', 'it is another program, whose costs are not known'],
  ['vaddr', 'the program may expect it at the old address, or have its own code there'],
  ['stack_size', 'a smaller stack may overflow'],
]);

const SIMULATED: Ruling = { status: 'simulated', why: 'both versions were simulated' };
const harmless = (why: string): Ruling => ({ status: 'harmless', why });
const notJudged = (why: string): Ruling => ({ status: 'not judged', why });

/** Nothing where a side did not come from a Microkit file. Comments, order and spelling make no difference at all. */
export function accountFor(base: Results, current: Results): SystemChange[] {
  const before = versionOf(base);
  const after = versionOf(current);
  if (before === undefined || after === undefined) return [];
  const sides = { before, after };
  const changes = [...new Set([...before.items.keys(), ...after.items.keys()])].flatMap((name): SystemChange[] => {
    const was = before.items.get(name);
    const is = after.items.get(name);
    if (was !== undefined && is !== undefined) return changedAttributes(was, is, sides);
    const item = is ?? was;
    return item === undefined
      ? []
      : [{ what: `${name} is ${is === undefined ? 'gone' : 'new'}`, ...wholeItem(item, sides) }];
  });
  return [...newDefects(before, after), ...changes, ...newPreemptions(before, after), ...newRoles(before, after)];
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

function wholeItem(item: Item, sides: Versions): Ruling {
  const { before, after } = sides;
  const gone = !after.items.has(item.name);
  const doubt = gone ? null : (whyDoubtful(item) ?? whyNoCore(item, sides));
  if (doubt !== null) return notJudged(doubt);
  if (item.tag === 'protection_domain') return wholePd(item.pds[0], sides);
  const pd = after.pds.get(item.pds[0]);
  const hasVm = after.inventory.items.some(({ tag, pds }) => tag === 'virtual_machine' && pds[0] === pd?.name);
  const others = after.inventory.items.some(({ tag, pds }) => tag === 'irq' && pds[0] === pd?.name);
  const renumbered = [...after.items.values()].some(
    ({ tag, name, pds }) => tag === 'irq' && pds[0] === pd?.name && !before.items.has(name),
  );
  // The loss of its only IRQ is a defect, and is reported as that.
  if (gone && item.tag === 'irq' && isDriver(pd) && !hasVm && others && !renumbered)
    return { status: 'failure', why: 'the driver would not hear of what the NIC raises it for' };
  return harmlessOrNot({ ...sides, item }, `the simulation has nothing that stands for this <${item.tag}>`);
}

/** A file does not say how many cores its board has, so one that neither the platform nor the base has may not exist. */
function whyNoCore({ attributes }: Item, { before, after }: Versions): string | null {
  const platforms = Object.values(after.results.manifest?.spec.platforms ?? {}) as { cores: number }[];
  const cores = Math.max(
    ...platforms.map((platform) => platform.cores),
    ...before.inventory.pds.map(({ core }) => core + 1),
  );
  return Number(attributes.cpu) >= cores
    ? `the board has only ${cores} cores, as far as is known, and they count from 0`
    : null;
}

function changedAttributes(was: Item, is: Item, sides: Versions): SystemChange[] {
  const from = new Map(Object.entries(was.attributes));
  const to = new Map(Object.entries(is.attributes));
  const followsBudget = [from, to].every((each) => each.get('period') === each.get('budget'));
  const doubt = whyDoubtful(is);
  const newDoubt = doubt === whyDoubtful(was) ? null : doubt;
  const changes = [...new Set([...from.keys(), ...to.keys()])]
    .filter((key) => from.get(key) !== to.get(key) && !(key === 'period' && followsBudget && from.has('budget')))
    .map((key) => ({
      what: `${is.name}: ${key} went from ${from.get(key) ?? 'nothing'} to ${to.get(key) ?? 'nothing'}`,
      ...(newDoubt === null
        ? rulingOn({ ...sides, item: is, key, from: from.get(key), to: to.get(key) })
        : notJudged(newDoubt)),
    }));
  // Results that were stored without `within` do not say how their file was written.
  const told = sides.before.inventory.items.some(({ within }) => within !== undefined);
  return changes.length === 0 && newDoubt !== null && told
    ? [{ what: `${is.name} is written in another way`, ...notJudged(newDoubt) }]
    : changes;
}

function rulingOn(edit: Edit & { readonly key: string }): Ruling {
  const { key, item, to, after } = edit;
  const noCore = key === 'cpu' ? whyNoCore(item, edit) : null;
  if (noCore !== null) return notJudged(noCore);
  const path = item.tag === 'protection_domain' ? after.pds.get(item.pds[0])?.path : undefined;
  const setting = SETTINGS.get(key);
  if (path !== undefined && setting !== undefined)
    return unloaded(path, after) ?? overridden(`${path}.${setting}`, Number(to), after) ?? SIMULATED;
  if (key === 'size' && after.inventory.simulatedSizes.includes(item.region ?? '')) {
    const users = after.inventory.items.filter(({ tag, region }) => tag === 'map' && region === item.region);
    return users.map(({ pds }) => unloaded(after.pds.get(pds[0])?.path ?? '', after)).find(Boolean) ?? SIMULATED;
  }
  return harmlessOrNot(edit, whyUnknown(edit));
}

function whyUnknown({ key, item, from, to, after }: Edit & { readonly key: string }): string {
  if (key === 'phys_addr') {
    if (KNOWN_NICS.some(({ address }) => [from, to].includes(String(address))))
      return 'it names another NIC, and so another board';
    const mapped = after.inventory.items.some(
      ({ region, pds }) => region === item.region && isDriver(after.pds.get(pds[0])),
    );
    return mapped && isRegisters(item)
      ? "the driver would look for the NIC's registers elsewhere"
      : 'the board may have nothing there';
  }
  if (/setvar_|region_paddr/.test(key)) return "it changes what one of the program's variables points at";
  if (/(^|'s )id$/.test(key)) return "in a hand-written file, the PD's code must use the same number";
  return UNKNOWN.get(key) ?? `${key} is not simulated here`;
}

function harmlessOrNot(edit: Edit, why: string): Ruling {
  const reason = whyHarmless(edit);
  if (reason !== undefined) return harmless(reason);
  const rival = touchesNetwork(edit.item, edit)
    ? undefined
    : edit.item.pds.find((pd) => victimsOf(pd, edit.after).length > 0);
  return notJudged(rival === undefined ? why : whyPreempts(rival, edit.after));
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
