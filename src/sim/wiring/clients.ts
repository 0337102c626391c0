// A client's links are its own, even through a forwarder that it shares.
import { FORWARDER_POOL } from '../composition.js';
import type { SddfClient } from '../config.js';
import { Stage } from '../net/flow.js';
import { type End, lastOf, type LinkPlan, pairOf, type QueueSize } from './links.js';
import type { WiredClient, WiredForwarder, WiredLink, WiredPd } from './types.js';

export type ClientChain = Omit<WiredClient, 'nic'>;

/** What a client hangs from: a NIC's muxes, or the virtual switch. */
export interface Uplink {
  readonly rx: End;
  readonly tx: End;
}

/** A PD on a client's way in or out. */
interface Stop extends End {
  /** The size of its input, where it has a say in that. */
  readonly input?: QueueSize;
  /** The buffers that it copies into, where it does. */
  readonly pool?: QueueSize;
}

export function wireClient(config: SddfClient, uplink: Uplink, forwarders: readonly WiredForwarder[]): ClientChain {
  const { name, group, hasCopier, queues } = config;
  const path = `system.clients.${group}`;
  const part = (kind: 'copier' | 'tx_copier', scheduling: WiredPd['scheduling']): WiredPd => ({
    name: `${name}.${kind}`,
    kind,
    path: `${path}.${kind}`,
    scheduling,
  });
  const sized = (key: string, size: number): QueueSize => ({ size, sizePath: `${path}.queues.${key}` });
  const pd: WiredPd = { name, kind: 'client', path, scheduling: config };
  const copier = hasCopier ? part('copier', config.copier) : null;
  const txCopier = config.txCopier && part('tx_copier', config.txCopier);
  const clientRx = sized('client_rx', queues.clientRx);
  const txPool = sized('tx_free', queues.txFree);

  const rxStops: Stop[] = [uplink.rx];
  if (copier) rxStops.push({ pd: copier, pool: clientRx });
  rxStops.push(...stopsAt(config.rxVia, forwarders), { pd });
  const txStops: Stop[] = [{ pd, pool: txPool }, ...stopsAt(config.txVia, forwarders)];
  if (txCopier) txStops.push({ pd: txCopier, pool: config.txCopier.checks.includes('copy') ? txPool : undefined });
  txStops.push(uplink.tx);

  const rx = chain(rxStops, sized('rx_free', queues.rxFree), (to, position) => {
    if (position === 'first')
      return { name: `${name}.rx`, side: 'rx', stage: Stage.RxUsed, used: sized('rx_used', queues.rxUsed) };
    const label = position === 'last' ? 'client' : to.name;
    return { name: `${name}.${label}_rx`, side: 'rx', stage: Stage.ClientRx, used: hasCopier ? clientRx : undefined };
  });
  const tx = chain(txStops, txPool, (to, position) => {
    const label = { first: 'tx', middle: `${to.kind === 'forwarder' ? to.name : to.kind}_tx`, last: 'mux_tx' }[
      position
    ];
    return { name: `${name}.${label}`, side: 'tx', stage: Stage.TxUsed, used: sized('tx_used', queues.txUsed) };
  });
  return { config, pd, copier, txCopier, rx, tx };
}

/** How many buffers a client can have at the mux or the switch. */
export function txBuffersOf({ tx }: ClientChain): number {
  return lastOf(tx).free.size;
}

function stopsAt(names: readonly string[], forwarders: readonly WiredForwarder[]): Stop[] {
  return names
    .flatMap((name) => forwarders.filter(({ config }) => config.name === name))
    .map(({ pd, config: { signals, queue, copies } }) => ({
      pd,
      signalsAlways: signals === 'always',
      input: queue === null ? undefined : { size: queue, sizePath: `${pd.path}.queue` },
      pool: copies ? { size: FORWARDER_POOL } : undefined,
    }));
}

/** The only link of a chain is its first. A free queue holds all the buffers that came to the PD before. */
function chain(
  stops: readonly Stop[],
  firstFree: QueueSize,
  describe: (
    to: WiredPd,
    position: 'first' | 'middle' | 'last',
  ) => Pick<LinkPlan, 'name' | 'side' | 'stage'> & { used?: QueueSize },
): WiredLink[] {
  const links: WiredLink[] = [];
  let buffers = firstFree;
  for (let i = 1; i < stops.length; i++) {
    const from = stops[i - 1];
    const to = stops[i];
    const later = i === stops.length - 1 ? 'last' : 'middle';
    const { used, stage, ...plan } = describe(to.pd, i === 1 ? 'first' : later);
    buffers = from.pool ?? buffers;
    links.push(
      pairOf({
        ...plan,
        stage: to.pd.kind === 'forwarder' ? Stage.Forwarder : stage,
        from,
        to,
        used: to.input ?? used ?? { size: buffers.size },
        free: { ...buffers, isPool: from.pool !== undefined },
      }),
    );
  }
  return links;
}
