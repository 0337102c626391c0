// Queue and pool sizes, which only generated files show. Hand-written ones gave every region 2 MiB.
import type { Origin } from '../../io/errors.js';
import { CLIENTS } from '../assignments.js';
import { LIMITS } from '../limits.js';
import type { Description, Pd, Region } from './description.js';
import type { Roles } from './roles.js';

export interface Size {
  readonly path: string;
  readonly value: number;
  readonly origin: Origin;
}

export const BUFFER_BYTES = 2048;
/** What one page holds. A queue of any smaller size takes a page too. */
const ONE_PAGE = 128;

/** A queue is 8 bytes and 16 for each entry, in whole pages. */
export function capacityOf(bytes: number): number {
  return 2 ** Math.floor(Math.log2((bytes - 8) / 16));
}

/** `nameOf` gives a client's name in a spec. `assume` hears of each size that had to be guessed. */
export function findSizes(
  { regions }: Description,
  { driver, rxMux, txMux, clients }: Roles,
  nameOf: (client: Pd) => string,
  assume: (note: string) => void,
): Size[] {
  const find = (pd: Pd, test: (name: string) => boolean): Region | undefined =>
    regions.get([...pd.maps].find(test) ?? '');
  const sized = (region: Region | undefined, count: (bytes: number) => number): Omit<Size, 'path'> | undefined =>
    region?.bytes
      ? { value: Math.max(2, Math.min(LIMITS.queueSize, count(region.bytes))), origin: region.origin }
      : undefined;
  const pool = (pd: Pd, kind: string): ReturnType<typeof sized> =>
    sized(
      find(pd, (name) => name.includes(kind)),
      (bytes) => Math.floor(bytes / BUFFER_BYTES),
    );

  const queue = (a: Pd, b: Pd, buffers = Infinity): ReturnType<typeof sized> =>
    sized(
      find(b, (name) => name.includes('/net/queue/') && a.maps.has(name)),
      (bytes) => {
        const capacity = capacityOf(bytes);
        if (capacity > ONE_PAGE) return capacity;
        if (buffers === Infinity)
          assume(`The queue between ${a.name} and ${b.name} holds ${ONE_PAGE} or fewer: ${ONE_PAGE} is assumed.`);
        return Math.min(capacity, 2 ** Math.ceil(Math.log2(buffers)));
      },
    );

  const shared = pool(rxMux, '/net/rx/data/device') ?? queue(driver, rxMux);
  if (shared === undefined) {
    assume('The file shows no queue or pool sizes: 512 is assumed for each.');
    return [];
  }
  const sizes = clients.flatMap(({ pd, copier }) => {
    const txBuffers = pool(pd, '/net/tx/data/');
    const txQueue = queue(txMux, pd, txBuffers?.value);
    const rxQueue = queue(rxMux, copier ?? pd, copier && shared.value);
    return Object.entries({
      rx_used: rxQueue?.value === shared.value ? undefined : rxQueue,
      client_rx: copier && queue(copier, pd),
      tx_used: txQueue,
      tx_free: txBuffers ?? txQueue,
    }).flatMap(([key, size]) =>
      size === undefined ? [] : [{ ...size, path: `${CLIENTS}.${nameOf(pd)}.queues.${key}` }],
    );
  });
  return [{ ...shared, path: 'system.driver.queues.rx_free' }, ...sizes];
}
