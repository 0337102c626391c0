// Which PD does what. Names change from year to year, so this goes by program images and by the queues that PDs share.
import { InputError, locate, type Origin } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { capitalised } from '../../io/text.js';
import type { MicrokitOptions } from '../schema.js';
import { type Description, type Pd, UnmodelledError } from './description.js';
import { findFirewall } from './firewall.js';
import { findNics, isVirtualiser, type NicRoles } from './nics.js';
import { type ClientRoles, findRoutes, type FlowRoles } from './routes.js';
import { example, isSurelyQueue, Sharing } from './sharing.js';
import { undeclaredRegions } from './undeclared.js';

/** Its own driver and virtualisers are those of the first NIC. */
export interface Roles extends NicRoles {
  readonly nics: readonly NicRoles[];
  readonly timer?: Pd;
  readonly arp?: Pd;
  readonly vswitch?: Pd;
  readonly clients: readonly ClientRoles[];
  readonly flows: readonly FlowRoles[];
  /** They hold network queues, but steady traffic does not reach them. */
  readonly bypassed: readonly Pd[];
}

type Given = NonNullable<MicrokitOptions['roles']>;

interface Listed {
  readonly name: string;
  readonly copier?: string;
  readonly tx_copier?: string;
}

/** `given`, from a spec at `origin`, overrules what would be found. */
export function findRoles(description: Description, given: Given, origin: Origin): Roles {
  const { pds } = description;
  const sharing = new Sharing(pds);
  const byName = (name: string): Pd => {
    const pd = pds.find((each) => each.name === name);
    if (pd !== undefined) return pd;
    const names = pds.map((each) => each.name);
    throw new InputError(locate(origin, `microkit.roles: there is no PD "${name}". ${suggest(name, names)}`));
  };
  const named = (name: string | undefined): Pd | undefined =>
    name === undefined || name === 'none' ? undefined : byName(name);
  const nics = findNics(description, sharing, {
    rxMux: named(given.rx_mux ?? given.virt_rx),
    txMux: named(given.tx_mux ?? given.virt_tx),
    driver: named(given.driver),
    txDriver: named(given.tx_driver),
  });
  const [first] = nics;
  const firewall = findFirewall(pds, nics, sharing);
  const bypassed = firewall?.bypassed ?? [];
  const rxSide = sharing.sharersOf(first.rxMux, 'rx').filter((pd) => !bypassed.includes(pd));
  const vswitch = rxSide.find(({ image }) => image.includes('vswitch'));
  const arp = named(given.arp) ?? rxSide.find(({ image }) => image.startsWith('arp'));
  const timer =
    named(given.timer) ??
    pds.find(({ image }) => image.includes('timer')) ??
    pds.find(({ name }) => name.includes('timer'));
  const shared = [
    ...nics.flatMap(({ driver, txDriver, rxMux, txMux }) => [driver, txDriver, rxMux, txMux]),
    vswitch,
    arp,
    timer,
  ];
  // Whatever maps a driver's own queues watches or replaces a virtualiser, and is no client.
  const onlookers = nics.flatMap(({ driver, rxMux, txMux }) =>
    [rxMux, txMux].flatMap((mux) => sharing.between(driver, mux)),
  );
  const taken = new Set([...shared, ...onlookers, ...bypassed, ...(firewall?.flows ?? []).flatMap(({ via }) => via)]);

  const listed: Listed[] = Array.isArray(given.clients)
    ? given.clients.map((name) => ({ name }))
    : Object.entries(given.clients ?? {}).map(([name, own]) => ({ name, ...own }));
  const found = findRoutes({ sharing, nics, vswitch, taken, listed: listed.map(({ name }) => name) });
  const chosen = listed.map(({ name, ...own }): ClientRoles => {
    const usual = found.clients.find(({ pd }) => pd.name === name) ?? {
      pd: byName(name),
      nic: first,
      vswitch,
      rxVia: [],
      txVia: [],
    };
    return {
      ...usual,
      ...(own.copier !== undefined && { copier: named(own.copier) }),
      ...(own.tx_copier !== undefined && { txCopier: named(own.tx_copier) }),
    };
  });
  const clients = chosen.length > 0 ? chosen : found.clients;
  const flows = [...(firewall?.flows ?? []), ...found.flows];
  if (clients.length + flows.length === 0) throw noClient(description, first);
  refuseTwoRoles([...shared, ...clients.flatMap(pdsOfClient), ...new Set(flows.flatMap(({ via }) => via))]);
  const chains = [...found.clients.map(pdsOfClient), ...found.flows.map(({ via }) => via)];
  // A misspelt region cuts a PD off too, and is better reported as that.
  if (undeclaredRegions(description).length === 0)
    refuseUnplaced(chains, new Set([...taken, ...chosen.flatMap(pdsOfClient)]), bypassed, sharing);
  return { ...first, nics, timer, arp, vswitch, clients, flows, bypassed };
}

/** In the order that a packet takes them. */
export function pdsOfClient({ pd, copier, rxVia, txVia, txCopier }: ClientRoles): Pd[] {
  return [copier, ...rxVia, pd, ...txVia, txCopier].filter((each) => each !== undefined);
}

function noClient(description: Description, { rxMux }: NicRoles): InputError {
  const sentences = [
    `no client shares a queue with "${rxMux.name}".`,
    ...undeclaredRegions(description).map(({ text }) => `${capitalised(text)}.`),
    `Name them, as ${example('clients: [PD]')}.`,
  ];
  return new InputError(locate(rxMux.origin, sentences.join(' ')));
}

function refuseTwoRoles(cast: readonly (Pd | undefined)[]): void {
  const twice = cast.find((pd, i) => pd !== undefined && cast.indexOf(pd) < i);
  if (twice === undefined) return;
  const remedy = `Give each to one PD, as ${example('clients: {PD: {copier: PD}}')}, or describe the system in a spec`;
  throw new UnmodelledError(locate(twice.origin, `"${twice.name}" would have two roles. ${remedy}.`));
}

/**
 * Figures must be those of the file's system. So a queue of packets may join a PD only to the rest of its own chain,
 * or to one of the `fixed` PDs, which have the other roles.
 */
function refuseUnplaced(
  chains: readonly (readonly Pd[])[],
  fixed: ReadonlySet<Pd | undefined>,
  bypassed: readonly Pd[],
  sharing: Sharing,
): void {
  const hubs = [...fixed].filter((pd) => pd !== undefined).filter((pd) => !chains.some((chain) => chain.includes(pd)));
  const isPrivate = (region: string): boolean => isSurelyQueue(region) && !hubs.some(({ maps }) => maps.has(region));
  const refuse = (stray: Pd, known: Pd): never => {
    const cause = `"${stray.name}" shares a network queue with "${known.name}", and its place in the packets' way is not clear`;
    const remedy =
      isVirtualiser(stray, 'rx') || isVirtualiser(stray, 'tx')
        ? 'It may serve another NIC: leave "rx_mux" and "tx_mux" out of "roles", so that the whole file is read'
        : 'Describe the system in a spec, with "system.forwarders"';
    throw new UnmodelledError(locate(stray.origin, `${cause}. ${remedy}.`));
  };
  for (const chain of chains)
    for (const pd of chain)
      for (const other of sharing.sharers(pd, isPrivate)) if (!chain.includes(other)) refuse(other, pd);
  const placed = new Set([...fixed, ...chains.flat()]);
  for (const hub of hubs.filter((pd) => !bypassed.includes(pd)))
    for (const other of sharing.sharers(hub, isSurelyQueue)) if (!placed.has(other)) refuse(other, hub);
}
