import type { Pd } from './description.js';

export type Direction = 'rx' | 'tx';

export const OTHER_DEVICE = /serial|uart|console|blk|i2c|sound|gpu/i;

/** Whether a region is a network queue of one direction. A name that tells no direction may be of either. */
export function isQueue(region: string, side?: Direction): boolean {
  if (region.includes('/net/queue/')) return true;
  if (!/free|used|active|avail/i.test(region) || OTHER_DEVICE.test(region)) return false;
  return side === undefined || region.toLowerCase().includes(side) || !/rx|tx/i.test(region);
}

/** The firewall's rings that have no free queue beside them. Their names give no direction. */
export function isPlainQueue(region: string): boolean {
  return region.startsWith('fw_queue_');
}

/** Whether a region's name leaves no doubt that it is a queue of packets. */
export function isSurelyQueue(region: string): boolean {
  return region.includes('/net/queue/') || isPlainQueue(region) || (isQueue(region) && /rx|tx/i.test(region));
}

export function isCopier({ image }: Pd): boolean {
  return /copy|copier/.test(image);
}

/** How a spec gives some roles, for a remedy. */
export function example(roles: string): string {
  return `"microkit: {file: …, roles: {${roles}}}" in a spec`;
}

/** Which PDs map the same network queues. */
export class Sharing {
  private readonly mappers = new Map<string, Pd[]>();

  constructor(pds: readonly Pd[]) {
    for (const pd of pds) {
      for (const region of pd.maps) {
        if (!this.mappers.has(region)) this.mappers.set(region, []);
        this.mappers.get(region)?.push(pd);
      }
    }
    // Another device's queues can be named like the network's. Who maps them tells.
    const isOther = ({ name, image }: Pd): boolean => OTHER_DEVICE.test(`${name} ${image}`);
    const isHub = (pd: Pd): boolean => /virt|mux|copy|copier|vswitch/.test(pd.image) && !isOther(pd);
    for (const [region, own] of this.mappers)
      if (!region.includes('/net/queue/') && own.some(isOther) && !own.some(isHub)) this.mappers.delete(region);
  }

  /** The PDs that share a queue with this one, of one direction if that is given. */
  sharersOf(pd: Pd, side?: Direction): Pd[] {
    return this.sharers(pd, (region) => isQueue(region, side));
  }

  /** The PDs that share some of its regions with this one, in the file's order. */
  sharers(pd: Pd, test: (region: string) => boolean): Pd[] {
    const all = this.mapping([...pd.maps].filter(test));
    return all.filter((other) => other !== pd).sort((a, b) => a.offset - b.offset);
  }

  /** The PDs that map a queue between these two, the two among them. */
  between(a: Pd, b: Pd): Pd[] {
    return this.mapping([...a.maps].filter((region) => b.maps.has(region) && isQueue(region)));
  }

  private mapping(regions: readonly string[]): Pd[] {
    return [...new Set(regions.flatMap((region) => this.mappers.get(region) ?? []))];
  }
}

/** From one PD to the nearest that is an end, by the steps that `onward` allows. */
export function shortestChain(start: Pd, isEnd: (pd: Pd) => boolean, onward: (pd: Pd) => Pd[]): Pd[] | undefined {
  const chains = new Map([[start, [start]]]);
  for (const [pd, chain] of chains) {
    if (isEnd(pd)) return chain;
    for (const next of onward(pd)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}
