import { hasTraffic } from '../../config.js';
import { lastOf } from '../../wiring/links.js';
import type { WiredClient, WiredPd, Wiring } from '../../wiring/types.js';
import { pdsOn } from '../../wiring/wiring.js';
import { APPS } from '../apps/index.js';
import { Sender } from '../apps/sender.js';
import type { Arp } from '../arp.js';
import type { Client, ClientParts } from '../client.js';
import { Copier } from '../copier.js';
import { portFor } from '../faults.js';
import { SendingClient } from '../sending-client.js';
import { TcpClient } from '../tcp-client.js';
import type { Timer } from '../timer.js';
import { TxCopier } from '../tx-copier.js';
import { UdpClient } from '../udp-client.js';
import { type Site, wroteRemotely } from './site.js';

/** What lwIP's heap spends on a packet besides its payload: the pbuf and room for headers. */
const PBUF_OVERHEAD_BYTES = 80;

/** Builds a client with its copiers. */
export function buildClient(site: Site, index: number, timer: Timer, arp: Arp | null): Client {
  const { context, plan } = site;
  const wired = plan.wiring.clients[index];
  const { config, pd, copier, txCopier } = wired;
  const rx = wired.rx.map((link) => site.link(link));
  const tx = wired.tx.map((link) => site.link(link));
  const lost = site.ring(
    `${config.name}.lost`,
    config.fault === null && plan.point.timeline === undefined ? 1 : config.queues.clientRx + config.queues.txFree,
  );
  if (copier) site.add(copier, new Copier(context, config, rx[0], rx[1], lost));
  const client = newClient(site, wired, {
    index,
    port: portFor(config.fault, { rx: site.link(lastOf(wired.rx)), tx: tx[0], lost }),
    timer,
    arp,
    softwareChecksums: plan.point.platform.nic.checksums === 'software' || wired.rx[0].used.producer.kind === 'vswitch',
    findsDataCold: !hasOwnCore(wired, plan.wiring),
    readsRemoteData: wroteRemotely(wired.rx, pd),
  });
  site.add(pd, client);
  if (txCopier && config.txCopier) {
    const [before, after] = tx.slice(-2);
    site.add(txCopier, new TxCopier(context, txCopier.name, config.txCopier, before, after, lost));
  }
  return client;
}

function newClient(site: Site, { config }: WiredClient, parts: ClientParts): Client {
  const { context } = site;
  const { testbed, system } = site.plan;
  const peer = testbed.peers[parts.index];
  if (config.transport === 'tcp' && system.tcp !== null)
    return new TcpClient(context, config, parts, system.tcp, peer.generators);
  const sends = peer.port === null && peer.generators.length > 0;
  const heapPackets = Math.floor(context.protocol.heapBytes / (config.packetBytes + PBUF_OVERHEAD_BYTES));
  const heap = site.stock(site.ring(`${config.name}.heap`, APPS[config.app].answers && !sends ? 1 : heapPackets), true);
  const backlog = site.ring(`${config.name}.backlog`, parts.port.rx.free.capacity + heap.capacity);
  if (sends) return new SendingClient(context, config, parts, { app: new Sender(peer), backlog, heap });
  return new UdpClient(context, config, parts, { app: new APPS[config.app](peer), backlog, heap });
}

/** Whether a client and its copier are all that handles packets on their core. A Tx copier is too small to count. */
function hasOwnCore({ pd, copier }: WiredClient, { routes }: Wiring): boolean {
  const { core } = pd.scheduling;
  const isRival = (other: WiredPd): boolean =>
    other !== pd && other !== copier && other.kind !== 'tx_copier' && other.scheduling.core === core;
  const busy = routes.filter(({ traffic }) => hasTraffic(traffic));
  return copier?.scheduling.core === core && !busy.flatMap(pdsOn).some(isRival);
}
