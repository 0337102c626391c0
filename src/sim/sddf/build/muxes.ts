import { nicsOf } from '../../composition.js';
import type { SddfSystem } from '../../config.js';
import { lastOf } from '../../wiring/links.js';
import type { WiredLink, WiredNic, WiredQueue } from '../../wiring/types.js';
import { ByFlow } from '../by-flow.js';
import { POLICIES } from '../policies/index.js';
import { PluginPolicy } from '../policies/plugin.js';
import { Bandwidth } from '../policies/bandwidth.js';
import type { Queue } from '../queue.js';
import { RxFreeHalf, RxFreeMux, RxMux } from '../rx-mux.js';
import type { Timer } from '../timer.js';
import { TxFreeHalf, TxFreeMux } from '../tx-free-mux.js';
import { TxInput, TxMux, type TxProgram } from '../tx-mux.js';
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
  return [...(vswitch ? [vswitch.rx] : []), ...clients.map(({ rx }) => rx[0])].filter(
    ({ used }) => used.producer === nics[0].rxMux,
  );
}

export function buildTxMux(site: Site, nic: WiredNic, timer: Timer): TxMux {
  const { context, plan } = site;
  const { txMux, txFreeMux, txDropped } = nic;
  const homes = site.queuesOf(txFreeMux, 'producer', 'free');
  const half = new TxFreeHalf(
    context.costs.returnCycles,
    site.queuesOf(txFreeMux, 'consumer', 'free').map((free) => site.queue(free)),
    homes.map((home) => site.queue(home)),
  );
  const senders = site.queuesOf(txMux, 'consumer', 'used');
  const toDriver = site.queue(nic.tx.used);
  const inputs = senders.map((used) => inputOf(site, used, homes));
  const parts = { inputs, toDriver, timer, freeHalf: half, dropped: txDropped && site.queue(txDropped) };
  const mux = new TxMux(context, txMux, parts, txProgramOf(site, nic, plan.system, inputs));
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
  return new TxInput(site.queue(used), homeFor, cleans ? costs.cleanKibCycles : 0);
}

/** The program of a NIC's Tx mux, as a system has it: the board's own, or one that an event has left. */
export function txProgramOf(site: Site, nic: WiredNic, system: SddfSystem, inputs: readonly TxInput[]): TxProgram {
  const { wiring, policies, point, clock } = site.plan;
  const { costs, kernel } = site.context;
  const { order, plugin, windowUs } = nicsOf(system)[wiring.nics.indexOf(nic)].txMux;
  const senders = site.queuesOf(nic.txMux, 'consumer', 'used').map((used) => ({
    pd: used.producer,
    client: system.clients.find((_, i) => lastOf(wiring.clients[i].tx).used === used),
  }));
  const rivals = senders
    .filter(({ pd }) => pd.kind !== 'arp')
    .map(({ pd, client }) => ({ name: client?.name ?? pd.name, weight: client?.weight ?? 1 }));
  const policy =
    plugin === undefined ? new POLICIES[order]() : new PluginPolicy(plugin, policies, rivals, point, clock);
  const limitsBytes = Float64Array.from(
    senders,
    ({ client }) => ((client?.limitMbps ?? Infinity) * (windowUs ?? 1)) / 8,
  );
  return {
    policy,
    limiter: windowUs === null ? null : new Bandwidth(inputs, limitsBytes, kernel.cycles(windowUs)),
    forwardCycles: costs.txMuxCycles + (policy.arbitrates && system.kernel === 'smp' ? costs.smpArbitrationCycles : 0),
  };
}
