import { flowsOf, nicIndex, nicsOf } from '../composition.js';
import type { Scheduling, SddfSystem } from '../config.js';
import { Stage } from '../net/flow.js';
import { type ClientChain, txBuffersOf, wireClient } from './clients.js';
import { wireFlows } from './flows.js';
import { pairOf } from './links.js';
import { ARP_QUEUE_SIZE, completeNic, type NicEnds, nicEnds, rxEnd, txEnd } from './nics.js';
import type { Attached, Route, WiredClient, WiredForwarder, WiredLink, WiredPd, Wiring } from './types.js';

/** A system never changes, and many ask for its wiring in a row. */
let latest: { readonly system: SddfSystem; readonly wiring: Wiring } | undefined;

/**
 * A system's NICs, PDs, queues and routes. The simulator is built from this, and whatever else needs to know what is
 * joined to what reads it. A name that stands for nothing is passed over, and is for the spec's rules to report.
 */
export function wiringOf(system: SddfSystem): Wiring {
  if (latest?.system !== system) latest = { system, wiring: wire(system) };
  return latest.wiring;
}

function wire(system: SddfSystem): Wiring {
  const configs = nicsOf(system);
  const ends = configs.map(nicEnds);
  const endsOf = (name: string | undefined): NicEnds => ends[nicIndex(configs, name)];
  const forwarders = system.forwarders.map((config): WiredForwarder => {
    const { name } = config;
    return { config, pd: { name, kind: 'forwarder', path: `system.forwarders.${name}`, scheduling: config } };
  });
  const switchPd = system.vswitch && single('vswitch', system.vswitch);
  const chains = system.clients.map((config) => {
    const nic = endsOf(config.nic);
    const switched = switchPd !== undefined && nic === ends[0] && !config.besideVswitch;
    const uplink = switched ? { rx: { pd: switchPd }, tx: { pd: switchPd } } : { rx: rxEnd(nic), tx: txEnd(nic) };
    return wireClient(config, uplink, forwarders);
  });
  const flows = wireFlows(
    flowsOf(system).map(({ from, via, to }) => ({
      from: endsOf(from),
      via: via.flatMap((name) => forwarders.filter(({ config }) => config.name === name)),
      to: endsOf(to),
    })),
  );
  const clientBuffers = (nic: NicEnds): number => txBuffers(chains.filter(({ config }) => endsOf(config.nic) === nic));
  const nics = ends.map((nic) => completeNic(nic, clientBuffers(nic) + flows.buffersAt(nic.txMux)));
  const clients = chains.map((chain) => ({ ...chain, nic: nics[nicIndex(configs, chain.config.nic)] }));
  const isSwitched = ({ rx }: ClientChain): boolean => rx[0].used.producer === switchPd;
  const vswitch = switchPd ? attachSwitch(switchPd, ends[0], txBuffers(chains.filter(isSwitched))) : null;
  const arp = system.arp && attachArp(single('arp', system.arp), ends[0]);
  const timer = single('timer', system.timer);

  const routes = [
    ...clients.map((client) => routeOf(client, clients, isSwitched(client) ? vswitch : null)),
    ...flowsOf(system).map((traffic, i): Route => {
      const from = nics[nicIndex(configs, traffic.from)];
      const to = nics[nicIndex(configs, traffic.to)];
      const links = [from.rx, ...flows.links[i], to.tx];
      return { traffic, path: `system.flows.${traffic.group}`, client: null, from, to, links };
    }),
  ];
  const pds = [
    ...nics.flatMap((nic) => [nic.driver, nic.transmitter, nic.rxMux, nic.rxFreeMux, nic.txMux, nic.txFreeMux]),
    vswitch?.pd,
    ...forwarders.map(({ pd }) => pd),
    ...clients.flatMap(({ pd, copier, txCopier }) => [pd, copier, txCopier]),
    timer,
    arp?.pd,
    ...system.others.map((scheduling): WiredPd => {
      const { name } = scheduling;
      return { name, kind: 'neighbour', path: `system.others.${name}`, scheduling };
    }),
  ];
  const links = [
    ...nics.flatMap(({ rx, tx }) => [rx, tx]),
    ...linksOf(vswitch),
    ...clients.flatMap(({ rx, tx }) => [...rx, ...tx]),
    ...flows.links.flat(),
    ...linksOf(arp),
  ];
  const queues = [
    ...links.flatMap(({ used, free }) => [used, free]),
    ...nics.flatMap(({ rxDropped, txDropped }) => [rxDropped, txDropped]),
  ];
  return { nics, pds: distinct(pds), queues: distinct(queues), clients, forwarders, routes, timer, arp, vswitch };
}

/** The PDs that a route's packets, and their buffers on the way back, go through. */
export function pdsOn({ links }: Route): WiredPd[] {
  return distinct(links.flatMap(({ used, free }) => [used.producer, used.consumer, free.producer, free.consumer]));
}

function routeOf(client: WiredClient, clients: readonly WiredClient[], vswitch: Attached | null): Route {
  const { config: traffic, pd, nic, rx, tx } = client;
  const { path } = pd;
  const peer = clients.find(({ config }) => config.name === traffic.sendsTo);
  if (peer) return { traffic, path, client, from: null, to: null, links: [...tx, ...peer.rx, ...peer.tx, ...rx] };
  const between = vswitch ? [vswitch.rx, ...rx, ...tx, vswitch.tx] : [...rx, ...tx];
  return { traffic, path, client, from: nic, to: nic, links: [nic.rx, ...between, nic.tx] };
}

function attachSwitch(pd: WiredPd, nic: NicEnds, clientBuffers: number): Attached {
  const pool = { size: nic.rx.free.size };
  const buffers = { size: Math.max(2, clientBuffers) };
  const own = { pd };
  return {
    pd,
    rx: pairOf({
      name: 'vswitch_rx',
      side: 'rx',
      stage: Stage.Vswitch,
      from: rxEnd(nic),
      to: own,
      used: pool,
      free: pool,
    }),
    tx: pairOf({
      name: 'vswitch_tx',
      side: 'tx',
      stage: Stage.Vswitch,
      from: own,
      to: txEnd(nic),
      used: buffers,
      free: buffers,
    }),
  };
}

function attachArp(pd: WiredPd, nic: NicEnds): Attached {
  const used = { size: ARP_QUEUE_SIZE };
  const own = { pd };
  const shared = { size: nic.rx.free.size };
  const pool = { size: ARP_QUEUE_SIZE, isPool: true };
  return {
    pd,
    rx: pairOf({ name: 'arp_rx', side: 'rx', stage: Stage.RxUsed, from: rxEnd(nic), to: own, used, free: shared }),
    tx: pairOf({ name: 'arp_tx', side: 'tx', stage: Stage.TxUsed, from: own, to: txEnd(nic), used, free: pool }),
  };
}

function single(kind: 'timer' | 'arp' | 'vswitch', scheduling: Scheduling): WiredPd {
  return { name: kind, kind, path: `system.${kind}`, scheduling };
}

function txBuffers(chains: readonly ClientChain[]): number {
  return chains.reduce((sum, chain) => sum + txBuffersOf(chain), 0);
}

function linksOf(attached: Attached | null): WiredLink[] {
  return attached ? [attached.rx, attached.tx] : [];
}

function distinct<Item>(items: readonly (Item | null | undefined)[]): Item[] {
  return [...new Set(items)].filter((item) => item !== null && item !== undefined);
}
