// LionsOS's firewall: a filter for each protocol and NIC, and then stages such as a router, joined by plain queues.
import type { Pd } from './description.js';
import type { NicRoles } from './nics.js';
import type { FlowRoles } from './routes.js';
import { isPlainQueue, isSurelyQueue, type Sharing, shortestChain } from './sharing.js';

export interface Firewall {
  readonly flows: readonly FlowRoles[];
  /** PDs that hold its queues, but that steady traffic does not reach. */
  readonly bypassed: readonly Pd[];
}

const BYPASSED_IMAGE = /^(arp_|icmp_module|micropython)/;

/** Each filter has a flow to the next NIC. The load is UDP, so where a NIC has a filter for that, the rest are idle. */
export function findFirewall(pds: readonly Pd[], nics: readonly NicRoles[], sharing: Sharing): Firewall | undefined {
  const bypassed = pds.filter(({ image }) => BYPASSED_IMAGE.test(image));
  const isFree = (pd: Pd): boolean => !bypassed.includes(pd) && nics.every((nic) => !Object.values(nic).includes(pd));
  const heads = nics.map(({ rxMux }) => sharing.sharersOf(rxMux).filter(isFree));
  const isStage = (pd: Pd): boolean => isFree(pd) && !heads.flat().includes(pd);
  const flows = nics.flatMap((from, i) => {
    const to = nics[(i + 1) % nics.length];
    const senders = sharing.sharers(to.txMux, isPlainQueue);
    const chains = heads[i].flatMap((filter) => {
      const via = shortestChain(
        filter,
        (pd) => senders.includes(pd),
        (pd) => sharing.sharers(pd, isSurelyQueue).filter(isStage),
      );
      return via === undefined ? [] : [via];
    });
    const loaded = chains.find(([{ name, image }]) => `${name} ${image}`.includes('udp')) ?? chains.at(0);
    return chains.map((via) => {
      const plain = via.filter((pd, at) => sharing.sharers(pd, isPlainQueue).includes(via.at(at + 1) ?? to.txMux));
      return { from, via, to, plain, idle: via !== loaded };
    });
  });
  return flows.length === 0 ? undefined : { flows, bypassed };
}
