// Queue and pool sizes, which only generated files show. Hand-written ones gave every region 2 MiB.
import type { Origin } from '../../io/errors.js';
import { CLIENTS, FORWARDERS } from '../assignments.js';
import { BUFFER_BYTES, LIMITS } from '../limits.js';
import type { Description, Pd, Region } from './description.js';
import { nameOf, nicPath } from './paths.js';
import type { Roles } from './roles.js';

export interface InferredSize {
  readonly path: string;
  readonly value: number;
  readonly origin: Origin;
}

/** What one page holds. A queue of any smaller size takes a page too. */
const ONE_PAGE = 128;

/** A queue is 8 bytes and 16 for each entry, in whole pages. */
export function capacityOf(bytes: number): number {
  return 2 ** Math.floor(Math.log2((bytes - 8) / 16));
}

/** `assume` hears of each size that had to be guessed. */
export function findSizes({ regions }: Description, roles: Roles, assume: (note: string) => void): InferredSize[] {
  const find = (pd: Pd, test: (name: string) => boolean): Region | undefined =>
    regions.get([...pd.maps].find(test) ?? '');
  const sized = (
    region: Region | undefined,
    count: (bytes: number) => number,
  ): Omit<InferredSize, 'path'> | undefined =>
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

  const sizes: InferredSize[] = [];
  const add = (path: string, size: ReturnType<typeof sized>): void => {
    if (size !== undefined) sizes.push({ ...size, path });
  };
  const addInputs = (first: Pd, via: readonly Pd[]): void => {
    via.forEach((pd, i) => add(`${FORWARDERS}.${nameOf(pd)}.queue`, queue(i === 0 ? first : via[i - 1], pd)));
  };
  for (const nic of roles.nics) {
    const shared = pool(nic.rxMux, '/net/rx/data/device') ?? queue(nic.driver, nic.rxMux);
    if (shared === undefined) continue;
    add(`${nicPath(nic, roles)}.driver.queues.rx_free`, shared);
    for (const { pd, copier, rxVia, txVia, vswitch } of roles.clients.filter((client) => client.nic === nic)) {
      const { rxMux, txMux } = vswitch ? { rxMux: vswitch, txMux: vswitch } : nic;
      const path = `${CLIENTS}.${nameOf(pd)}.queues`;
      const txBuffers = pool(pd, '/net/tx/data/');
      const txQueue = queue(txMux, txVia.at(-1) ?? pd, txBuffers?.value);
      const rxQueue = queue(rxMux, copier ?? rxVia.at(0) ?? pd, copier && shared.value);
      if (rxQueue?.value !== shared.value) add(`${path}.rx_used`, rxQueue);
      if (copier) add(`${path}.client_rx`, queue(rxVia.at(-1) ?? copier, pd));
      add(`${path}.tx_used`, txQueue);
      add(`${path}.tx_free`, txBuffers ?? txQueue);
      addInputs(copier ?? rxMux, rxVia);
      addInputs(pd, txVia);
    }
    for (const { via } of roles.flows.filter(({ from }) => from === nic)) addInputs(nic.rxMux, via);
  }
  if (sizes.length === 0) assume('The file shows no queue or pool sizes: 512 is assumed for each.');
  return sizes;
}
