import { type Origin } from '../../io/errors.js';
import { type Assignment, CLIENTS, FLOWS, FORWARDERS, OTHERS, PRESENT } from '../assignments.js';
import { loadPlatform } from '../platform.js';
import type { MicrokitOptions } from '../schema.js';
import type { Value } from '../validate.js';
import { withCores } from './cores.js';
import { type Defect, findDefects } from './defects.js';
import { type Description, type Pd, readDescription } from './description.js';
import { flowName, forwardersOf, nameOf, pathsOf } from './paths.js';
import { findSizes } from './queues.js';
import { findRoles, type Roles } from './roles.js';
import type { ClientRoles } from './routes.js';
import { isCopier } from './sharing.js';

/** A Microkit file, as settings for a spec to go on top of. */
export interface MicrokitSystem {
  readonly description: Description;
  /** The `.system` file, and any `core_config`. */
  readonly files: readonly string[];
  /** The PD behind each component's path. */
  readonly pds: ReadonlyMap<string, Pd>;
  readonly assignments: readonly Assignment[];
  readonly roles: Roles;
  /** The roles that the spec gave. */
  readonly givenRoles: MicrokitOptions['roles'];
  readonly protocol: 'thesis' | 'upstream';
  readonly defects: readonly Defect[];
  /** Whether some platform has its NIC. */
  readonly knownNic: boolean;
  /** What was chosen, assumed or left out, in a sentence each. */
  readonly notes: readonly string[];
}

/** NICs by their registers' address, with the platform that is nearest for each protocol. */
export const KNOWN_NICS = [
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
  const nic = KNOWN_NICS.find(({ address }) =>
    [...description.regions.values()].some(({ physical }) => physical === address),
  );
  const platform = (nic ?? KNOWN_NICS[0])[protocol];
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

  if (description.pds.some(({ x86 }) => x86))
    notes.push(
      'It is for x86, where a file does not name its NIC. If that is an ixgbe at 10 Gb/s, try the platform x86-10g.',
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
    if (pd.hasPeriod || roles.nics.some(({ driver, txDriver }) => pd === driver || pd === txDriver))
      set(`${path}.period_us`, pd.periodUs, pd.origin);
  }
  setRoutes(roles, set);
  if (roles.clients.length > 1)
    notes.push(
      `${nameOf(clientToLoad(roles).pd)} gets the load. The other clients are idle unless the spec gives them an app or a load.`,
    );
  for (const size of findSizes(description, roles, (note) => notes.push(note))) set(size.path, size.value, size.origin);
  return {
    description,
    files: [file, options.core_config ?? []].flat(),
    roles,
    givenRoles: options.roles,
    protocol,
    defects: findDefects(description, roles),
    pds,
    assignments,
    knownNic: nic !== undefined,
    notes: [...notes, ...doubtsOf(description, roles, [...pds.values()], protocol)],
  };
}

function setRoutes(roles: Roles, set: (path: string, value: Value, at: Origin) => void): void {
  const several = roles.nics.length > 1;
  for (const client of roles.clients) {
    const { pd, nic, copier, rxVia, txVia } = client;
    const path = `${CLIENTS}.${nameOf(pd)}`;
    if (copier === undefined) set(`${path}.copier`, 'none', pd.origin);
    if (client !== clientToLoad(roles)) set(`${path}.app`, 'idle', pd.origin);
    if (roles.vswitch && !client.vswitch) set(`${path}.on_vswitch`, false, pd.origin);
    if (several) set(`${path}.nic`, nameOf(nic.driver), pd.origin);
    if (rxVia.length > 0) set(`${path}.rx_via`, rxVia.map(nameOf), pd.origin);
    if (txVia.length > 0) set(`${path}.tx_via`, txVia.map(nameOf), pd.origin);
  }
  for (const flow of roles.flows) {
    const { from, via, to, plain = [], idle = false } = flow;
    const path = `${FLOWS}.${flowName(flow, roles)}`;
    const { origin } = via[0];
    set(`${path}.via`, via.map(nameOf), origin);
    if (several) set(`${path}.from`, nameOf(from.driver), origin);
    if (several) set(`${path}.to`, nameOf(to.driver), origin);
    if (idle) set(`${path}.load_mbps`, 0, origin);
    for (const pd of plain) set(`${FORWARDERS}.${nameOf(pd)}.signals`, 'always', pd.origin);
  }
  for (const pd of forwardersOf(roles).filter(isCopier)) set(`${FORWARDERS}.${nameOf(pd)}.copies`, true, pd.origin);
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

/** The thesis's protocol outlived the name "mux", for as long as there was an ARP component. */
function protocolOf({ rxMux, arp, txDriver, clients }: Roles): 'thesis' | 'upstream' {
  const old =
    rxMux.image.includes('mux') || (arp ?? txDriver) !== undefined || clients.some(({ txCopier }) => txCopier);
  return old ? 'thesis' : 'upstream';
}

function doubtsOf({ pds }: Description, roles: Roles, used: readonly Pd[], protocol: string): string[] {
  const names = (some: readonly Pd[]): string => some.map(({ name }) => name).join(', ');
  const cast = new Set(used);
  const others = pds.filter((pd) => !cast.has(pd) && !roles.bypassed.includes(pd));
  const forwarders = forwardersOf(roles);
  const flows = roles.flows.filter(({ idle }) => idle !== true).map((flow) => flowName(flow, roles));
  const senders = roles.clients.filter(({ sendsOnly }) => sendsOnly).map(({ pd }) => pd);
  const unlike = roles.clients.map(({ pd }) => pd).filter(({ image }) => !/echo|lwip/.test(image));
  const notes = [
    roles.driver.hasVm &&
      `The driver ${roles.driver.name} runs a virtual machine (VM), but is simulated as a native driver, which costs far less.`,
    unlike.length > 0 &&
      `Not echo servers, but simulated as such: ${names(unlike)}. "reply_bytes" and "work_cycles" can stand for what they do.`,
    senders.length > 0 && `These only send, so give them "app: tx-initiated" to load them: ${names(senders)}.`,
    forwarders.length > 0 &&
      `The file does not say what these do to a packet, so each costs only the passing on of a descriptor: ${names(forwarders)}. "work_cycles" under "system.forwarders" can stand for their work.`,
    flows.length > 0 && `Each of these flows gets the load: ${flows.join(', ')}.`,
    roles.vswitch !== undefined && 'The file does not show who may send to whom through the virtual switch: all may.',
    roles.bypassed.length > 0 && `Left out, as steady traffic goes past them: ${names(roles.bypassed)}.`,
    roles.timer === undefined && roles.clients.length > 0 && 'There is no timer driver: the usual one is assumed.',
    protocol === 'thesis' && roles.arp === undefined && 'There is no ARP component: an idle one is assumed.',
    protocol === 'thesis' && roles.clients.length > 1 && 'The file does not show the Tx policy: simple is assumed.',
    others.length > 0 &&
      `Left out, as no packet passes through them: ${names(others)}. "system.others" can give them work.`,
  ];
  return notes.filter((note) => note !== false);
}
