// Builds the PDs that stand in a packet's way between the muxes and its client.
import { lastOf } from '../../wiring/links.js';
import type { Attached, WiredForwarder } from '../../wiring/types.js';
import { ByFlow } from '../by-flow.js';
import { Forwarder, Passage } from '../forwarder.js';
import type { Queue } from '../queue.js';
import { SwitchPort, Vswitch } from '../vswitch.js';
import { type Site, wroteRemotely } from './site.js';

export function buildForwarder(site: Site, { pd, config }: WiredForwarder): void {
  const { context } = site;
  const crossings = site.crossingsOf(pd);
  const readsData = config.copies || config.workCyclesPerByte > 0;
  const inputs = site.queuesOf(pd, 'consumer', 'used').map((used) => {
    const passages = new ByFlow<Passage>();
    for (const { flow, before, after, upstream } of crossings.filter((each) => each.before.used === used)) {
      const remoteKibCycles = readsData && wroteRemotely(upstream, pd) ? context.costs.smpRemoteKibCycles : 0;
      passages.set(flow, new Passage(site.queue(before.free), site.link(after), flow === null, remoteKibCycles));
    }
    return { used: site.queue(used), passages };
  });
  const returns = site
    .queuesOf(pd, 'consumer', 'free')
    .filter(({ isPool }) => !isPool)
    .map((free) => {
      const backFor = new ByFlow<Queue>();
      for (const { flow, before, after } of crossings)
        if (after.free === free) backFor.set(flow, site.queue(before.free));
      return { free: site.queue(free), backFor };
    });
  const outputs = [...site.queuesOf(pd, 'producer', 'used'), ...site.queuesOf(pd, 'producer', 'free')];
  site.add(pd, new Forwarder(context, config, { inputs, returns, outputs: outputs.map((each) => site.queue(each)) }));
}

export function buildVswitch(site: Site, vswitch: Attached): void {
  const { clients, routes } = site.plan.wiring;
  const { pd } = vswitch;
  const ends = [
    ...clients
      .filter(({ rx }) => rx[0].used.producer === pd)
      .map(({ rx, tx }) => ({ sends: lastOf(tx), receives: rx[0] })),
    { sends: vswitch.rx, receives: vswitch.tx },
  ];
  const ports = ends.map(({ sends, receives }) => new SwitchPort(site.link(sends), site.link(receives)));
  routes.forEach(({ links }, flow) => {
    for (const [i, link] of links.entries()) {
      if (link.used.consumer !== pd) continue;
      const from = ends.findIndex(({ sends }) => sends === link);
      const to = ends.findIndex(({ receives }) => receives === links[i + 1]);
      ports[from].destinations.set(flow, ports[to]);
    }
  });
  site.add(pd, new Vswitch(site.context, pd, ports));
}
