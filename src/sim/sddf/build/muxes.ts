import { lastOf } from '../../wiring/links.js';
import type { WiredLink, WiredNic, WiredQueue } from '../../wiring/types.js';
import { ByFlow } from '../by-flow.js';
import { POLICIES } from '../policies/index.js';
import { PluginPolicy } from '../policies/plugin.js';
import type { Policy } from '../policies/policy.js';
import type { Queue } from '../queue.js';
import { RxFreeHalf, RxFreeMux, RxMux } from '../rx-mux.js';
import type { Timer } from '../timer.js';
import { TxFreeHalf, TxFreeMux } from '../tx-free-mux.js';
import { TxInput, TxMux } from '../tx-mux.js';
import type { Site } from './site.js';

export function buildRxMux(site: Site, nic: WiredNic): void {
  const { context } = site;
  const { rxMux, rxFreeMux, rxDropped } = nic;
  const queues = (wired: readonly WiredQueue[]): Queue[] => wired.map((each) => site.queue(each));
  const driver = site.link(nic.rx);
  const outputFor = new ByFlow<Queue>();
  site.plan.wiring.routes.forEach(({ from, links }, flow) => {
    if (from === nic) outputFor.set(flow, site.queue(links[1].used));
  });
  const half = new RxFreeHalf(
    context.costs.returnCycles,
    queues(site.queuesOf(rxFreeMux, 'consumer', 'free')),
    driver.free,
  );
  const parts = {
    fromDriver: driver.used,
    outputs: queues(site.queuesOf(rxMux, 'producer', 'used')),
    outputFor,
    broadcastsTo: queues(listenersOf(site).map(({ used }) => used)),
    dropped: rxDropped ? site.queue(rxDropped) : driver.free,
    freeHalf: rxDropped ? null : half,
  };
  site.add(rxMux, new RxMux(context, rxMux, parts));
  if (rxDropped) site.add(rxFreeMux, new RxFreeMux(context, rxFreeMux, half));
}

/** Who gets the broadcasts, which come to the first NIC. */
function listenersOf({ context, plan }: Site): WiredLink[] {
  const { arp, vswitch, clients, nics } = plan.wiring;
  if (context.protocol.broadcastsGoTo === 'arp') return arp ? [arp.rx] : [];
  return vswitch ? [vswitch.rx] : clients.filter(({ nic }) => nic === nics[0]).map(({ rx }) => rx[0]);
}

export function buildTxMux(site: Site, nic: WiredNic, timer: Timer): TxMux {
  const { context, plan } = site;
  const { txMux, txFreeMux, txDropped, config } = nic;
  const homes = site.queuesOf(txFreeMux, 'producer', 'free');
  const half = new TxFreeHalf(
    context.costs.returnCycles,
    site.queuesOf(txFreeMux, 'consumer', 'free').map((free) => site.queue(free)),
    homes.map((home) => site.queue(home)),
  );
  const senders = site.queuesOf(txMux, 'consumer', 'used');
  const toDriver = site.queue(nic.tx.used);
  const mux = new TxMux(context, txMux, {
    inputs: senders.map((used) => inputOf(site, used, homes)),
    toDriver,
    policy: policyOf(site, nic, senders),
    windowUs: config.txMux.windowUs,
    smp: plan.system.kernel === 'smp',
    timer,
    freeHalf: half,
    dropped: txDropped && site.queue(txDropped),
  });
  site.add(txMux, mux);
  if (txDropped) site.add(txFreeMux, new TxFreeMux(context, txFreeMux, half, toDriver));
  return mux;
}

function inputOf(site: Site, used: WiredQueue, homes: readonly WiredQueue[]): TxInput {
  const { clients, arp, vswitch } = site.plan.wiring;
  const { costs, protocol } = site.context;
  const client = clients.find(({ tx }) => lastOf(tx).used === used);
  const own = [client && lastOf(client.tx), arp?.tx, vswitch?.tx].find((link) => link?.used === used);
  const homeFor = new ByFlow<number>();
  if (own) homeFor.set(null, homes.indexOf(own.free));
  for (const { flow, before } of site.crossingsOf(used.consumer))
    if (before.used === used) homeFor.set(flow, homes.indexOf(before.free));
  // A flow has no client to clean its packets.
  const cleans = protocol.cleanedBy === 'tx-mux' || own === undefined;
  return new TxInput(site.queue(used), homeFor, cleans ? costs.cleanKibCycles : 0, client?.config.limitMbps ?? null);
}

function policyOf({ plan }: Site, { config: { txMux } }: WiredNic, senders: readonly WiredQueue[]): Policy {
  if (txMux.plugin === undefined) return new POLICIES[txMux.order]();
  const rivals = senders
    .filter(({ producer }) => producer.kind !== 'arp')
    .map((used) => {
      const client = plan.wiring.clients.find(({ tx }) => lastOf(tx).used === used)?.config;
      return { name: client?.name ?? used.producer.name, weight: client?.weight ?? 1 };
    });
  return new PluginPolicy(txMux.plugin, plan.policies, rivals, plan.point, plan.clock);
}
