import { type Origin } from '../../io/errors.js';
import { TOTAL } from '../../results/metrics.js';
import { type Assignment, CLIENTS, OTHERS, PRESENT } from '../assignments.js';
import { loadPlatform } from '../platform.js';
import type { MicrokitOptions } from '../schema.js';
import type { Value } from '../validate.js';
import { withCores } from './cores.js';
import { type Defect, findDefects } from './defects.js';
import { type Description, type Pd, readDescription } from './description.js';
import { findSizes } from './queues.js';
import { type ClientRoles, findRoles, type Roles } from './roles.js';

/** A Microkit file, as settings for a spec to go on top of. */
export interface MicrokitSystem {
  readonly description: Description;
  /** The PD behind each component's path. */
  readonly pds: ReadonlyMap<string, Pd>;
  readonly assignments: readonly Assignment[];
  readonly roles: Roles;
  readonly defects: readonly Defect[];
  /** Whether some platform has its NIC. */
  readonly knownNic: boolean;
  /** What was chosen, assumed or left out, in a sentence each. */
  readonly notes: readonly string[];
}

/** NICs by their registers' address, with the platform that is nearest for each protocol. */
export const NICS = [
  { address: 0x30be0000, name: "the i.MX8M's NIC", thesis: 'imx8mm', upstream: 'maaxboard' },
  { address: 0xff3f0000, name: "the Odroid C4's NIC", thesis: 'odroidc4', upstream: 'odroidc4' },
];

/** File systems and the like, by their names or their images'. */
const SERVICE = /nfs|(^|[^a-z])(fs|fat(fs)?|9p|smb|cifs|dhcp|dns|s?ntp)([^a-z]|$)/i;

/** The options' paths have been resolved. `origin` is where the spec names the file, and `others` the PDs that it gives work. */
export function loadMicrokit(
  file: string,
  options: MicrokitOptions,
  origin: Origin,
  others: ReadonlySet<string> = new Set(),
): MicrokitSystem {
  const read = readDescription(file);
  const description = options.core_config === undefined ? read : withCores(read, options.core_config);
  const roles = findRoles(description, options.roles ?? {}, origin);
  const pds = pathsOf(roles);
  const network = new Set(pds.values());
  for (const pd of description.pds)
    if (others.has(nameOf(pd)) && !network.has(pd)) pds.set(`${OTHERS}.${nameOf(pd)}`, pd);
  const notes: string[] = [];
  const assignments: Assignment[] = [];
  const set = (path: string, value: Value, at = description.origin): void => {
    assignments.push({ path, value, origin: at, inherited: true });
  };

  const protocol = protocolOf(roles);
  const nic = NICS.find(({ address }) =>
    [...description.regions.values()].some(({ physical }) => physical === address),
  );
  const platform = (nic ?? NICS[0])[protocol];
  const kernel = description.pds.some(({ core }) => core !== 0) ? 'smp' : 'uniprocessor';
  set('platform', platform);
  set('system.protocol', protocol);
  set('system.kernel', kernel);
  notes.push(
    `The file suggests protocol ${protocol} and the ${kernel} kernel.`,
    nic === undefined
      ? `No platform has its NIC, so ${platform} is assumed. Set "platform" to your own.`
      : `It names ${nic.name}, for which the nearest platform is ${platform}.`,
  );

  const cores = 1 + Math.max(...[...pds.values()].map(({ core }) => core));
  if (cores > loadPlatform(platform, origin).platform.cores) {
    set('hardware.cores', cores);
    notes.push(`It uses ${cores} cores, which is more than ${platform} has, so the simulated board is given as many.`);
  }
  for (const [path, pd] of pds) {
    set(path, PRESENT, pd.origin);
    set(`${path}.core`, pd.core, pd.origin);
    set(`${path}.priority`, pd.priority, pd.origin);
    set(`${path}.budget_us`, pd.budgetUs, pd.origin);
    // Left unset, a period follows its budget here as in Microkit, except for a driver's.
    if (pd.hasPeriod || pd === roles.driver || pd === roles.txDriver) set(`${path}.period_us`, pd.periodUs, pd.origin);
  }
  const loaded = clientToLoad(roles);
  for (const client of roles.clients) {
    const path = `${CLIENTS}.${nameOf(client.pd)}`;
    if (client.copier === undefined) set(`${path}.copier`, 'none', client.pd.origin);
    if (client !== loaded) set(`${path}.app`, 'idle', client.pd.origin);
  }
  if (roles.clients.length > 1)
    notes.push(
      `${nameOf(loaded.pd)} gets the load. The other clients are idle unless the spec gives them an app or a load.`,
    );
  for (const size of findSizes(description, roles, nameOf, (note) => notes.push(note)))
    set(size.path, size.value, size.origin);
  return {
    description,
    roles,
    defects: findDefects(description, roles),
    pds,
    assignments,
    knownNic: nic !== undefined,
    notes: [...notes, ...doubtsOf(description, roles, [...pds.values()], protocol)],
  };
}

/** The one that is benchmarked or, failing that, the application: not a PD that is on the network only to serve it. */
export function clientToLoad({ clients }: Roles): ClientRoles {
  const rank = ({ pd, sendsOnly }: ClientRoles): number => {
    if (sendsOnly === true) return 3;
    if ([...pd.maps].some((name) => /^cycle_?counters/.test(name))) return 0;
    return SERVICE.test(`${pd.name} ${pd.image}`) ? 2 : 1;
  };
  return clients.reduce((a, b) => (rank(b) < rank(a) ? b : a));
}

/** A PD keeps its name, unless that would read as a path, a wildcard or the total. */
export function nameOf({ name }: Pd): string {
  return name.toLowerCase() === TOTAL || name === '*' ? `${name}_pd` : name.replaceAll('.', '_');
}

function pathsOf({ driver, txDriver, rxMux, txMux, timer, arp, clients }: Roles): Map<string, Pd> {
  const shared = Object.entries({ driver, tx_driver: txDriver, rx_mux: rxMux, tx_mux: txMux, timer, arp });
  const all = [
    ...shared.map(([key, pd]) => [`system.${key}`, pd] as const),
    ...clients.flatMap(({ pd, copier, txCopier }) =>
      Object.entries({ '': pd, '.copier': copier, '.tx_copier': txCopier }).map(
        ([part, own]) => [`${CLIENTS}.${nameOf(pd)}${part}`, own] as const,
      ),
    ),
  ];
  return new Map(all.flatMap(([path, pd]) => (pd === undefined ? [] : [[path, pd]])));
}

/** The thesis's protocol outlived the name "mux", for as long as there was an ARP component. */
function protocolOf({ rxMux, arp, txDriver, clients }: Roles): 'thesis' | 'upstream' {
  const old =
    rxMux.image.includes('mux') || (arp ?? txDriver) !== undefined || clients.some(({ txCopier }) => txCopier);
  return old ? 'thesis' : 'upstream';
}

function doubtsOf({ pds }: Description, roles: Roles, used: readonly Pd[], protocol: string): string[] {
  const names = (some: readonly Pd[]): string => some.map(({ name }) => name).join(', ');
  const cast = new Set(used);
  const others = pds.filter((pd) => !cast.has(pd));
  const senders = roles.clients.filter(({ sendsOnly }) => sendsOnly).map(({ pd }) => pd);
  const unlike = roles.clients.map(({ pd }) => pd).filter(({ image }) => !/echo|lwip/.test(image));
  const notes: [boolean, string][] = [
    [
      roles.driver.hasVm,
      `The driver ${roles.driver.name} runs a virtual machine (VM), but is simulated as a native driver, which costs far less.`,
    ],
    [
      unlike.length > 0,
      `Not echo servers, but simulated as such: ${names(unlike)}. "reply_bytes" and "work_cycles" can stand for what they do.`,
    ],
    [senders.length > 0, `These only send, so give them "app: tx-initiated" to load them: ${names(senders)}.`],
    [roles.timer === undefined, 'There is no timer driver: the usual one is assumed.'],
    [protocol === 'thesis' && roles.arp === undefined, 'There is no ARP component: an idle one is assumed.'],
    [protocol === 'thesis' && roles.clients.length > 1, 'The file does not show the Tx policy: simple is assumed.'],
    [
      others.length > 0,
      `Left out, as no packet passes through them: ${names(others)}. "system.others" can give them work.`,
    ],
  ];
  return notes.filter(([applies]) => applies).map(([, note]) => note);
}
