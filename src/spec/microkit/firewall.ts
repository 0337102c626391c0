// LionsOS's firewall: a filter for each protocol and NIC, and one router.
import type { Pd } from './description.js';
import type { NicRoles } from './nics.js';
import type { FlowRoles } from './routes.js';
import { isPlainQueue, type Sharing } from './sharing.js';

export interface Firewall {
  readonly flows: readonly FlowRoles[];
  /** PDs that hold its queues, but that steady traffic does not reach. */
  readonly bypassed: readonly Pd[];
}

const BYPASSED_IMAGE = /^(arp_|icmp_module|micropython)/;

/** Each filter has a flow to the next NIC. The load is UDP, so where a NIC has a filter for that, the rest are idle. */
export function findFirewall(pds: readonly Pd[], nics: readonly NicRoles[], sharing: Sharing): Firewall | undefined {
  const plainTo = (pd: Pd): Pd[] => sharing.sharers(pd, isPlainQueue);
  const bypassed = pds.filter(({ image }) => BYPASSED_IMAGE.test(image));
  const isFree = (pd: Pd): boolean => !bypassed.includes(pd) && nics.every((nic) => !Object.values(nic).includes(pd));
  const routers = pds.filter((pd) => isFree(pd) && nics.every(({ txMux }) => plainTo(txMux).includes(pd)));
  if (routers.length !== 1) return undefined;
  const [router] = routers;
  const flows = nics.flatMap((from, i) => {
    const filters = sharing.sharersOf(from.rxMux).filter((pd) => isFree(pd) && plainTo(pd).includes(router));
    const loaded = filters.find(({ name, image }) => `${name} ${image}`.includes('udp')) ?? filters.at(0);
    const to = nics[(i + 1) % nics.length];
    return filters.map((filter) => ({ from, via: [filter, router], to, plain: true, idle: filter !== loaded }));
  });
  return flows.length === 0 ? undefined : { flows, bypassed };
}
