// What a point can have that hardware runs seldom do. Each is extrapolation unless the platform lists it.
import { flowsOf, nicsOf, trafficOf } from '../sim/composition.js';
import { type ClientTraffic, hasTraffic, neighboursOf, pluginOf, type Point, type SddfSystem } from '../sim/config.js';
import { systemsOf } from '../sim/events.js';

import { DRIVER } from './limits.js';

const EVENTS = 'events';

type Test = (system: Point['system'], busy: readonly ClientTraffic[]) => boolean;

const onSddf =
  (test: (system: SddfSystem, busy: readonly ClientTraffic[]) => boolean): Test =>
  (system, busy) =>
    system.stack === 'sddf' && test(system, busy);

const FEATURES: Record<string, { readonly phrase: string; readonly has: Test }> = {
  'unpaced-arrivals': {
    phrase: 'arrivals that are not paced',
    has: (_, busy) => busy.some(({ arrivals }) => arrivals !== 'paced'),
  },
  'upstream-clients': {
    phrase: "several busy clients under today's sDDF",
    has: onSddf(({ protocol, clients }) => protocol === 'upstream' && clients.filter(hasTraffic).length > 1),
  },
  'tcp-clients': {
    phrase: 'several busy clients under TCP',
    has: (_, busy) => busy.length > 1 && busy.some(({ transport }) => transport === 'tcp'),
  },
  replies: {
    phrase: 'replies that are not echoes',
    has: (_, busy) => busy.some(({ replyBytes }) => replyBytes !== undefined),
  },
  'packet-mix': { phrase: 'a mix of sizes', has: (_, busy) => busy.some(({ packetMix }) => packetMix !== undefined) },
  neighbours: { phrase: 'PDs beside the network', has: (system) => neighboursOf(system).length > 0 },
  plugin: { phrase: "a plug-in's policy", has: (system) => pluginOf({ system }) !== undefined },
  fault: {
    phrase: 'a client that misbehaves',
    has: onSddf(({ clients }) => clients.some(({ fault }) => fault !== null)),
  },
  'driver-budget': {
    phrase: `a driver budget other than ${DRIVER.budgetUs} µs in ${DRIVER.periodUs}`,
    has: onSddf((system) =>
      nicsOf(system).some(({ driver }) => driver.budgetUs !== DRIVER.budgetUs || driver.periodUs !== DRIVER.periodUs),
    ),
  },
  'upstream-policy': {
    phrase: "a Tx policy that today's sDDF does not have",
    has: onSddf(
      (system) =>
        system.protocol === 'upstream' &&
        nicsOf(system).some(({ txMux }) => txMux.order !== 'simple' || txMux.windowUs !== null),
    ),
  },
  'work-per-byte': {
    phrase: 'work for each byte',
    has: ({ clients }) => clients.some(({ workCyclesPerByte }) => workCyclesPerByte),
  },
  forwarders: { phrase: 'forwarders', has: onSddf(({ forwarders }) => forwarders.length > 0) },
  nics: { phrase: 'several NICs', has: onSddf((system) => nicsOf(system).length > 1) },
  flows: { phrase: 'flows between NICs', has: (system) => flowsOf(system).length > 0 },
  vswitch: { phrase: 'the virtual switch', has: onSddf(({ vswitch }) => vswitch !== undefined) },
  'split-muxes': {
    phrase: 'split muxes',
    has: onSddf(({ rxFreeMux, txFreeMux }) => (rxFreeMux ?? txFreeMux) !== undefined),
  },
};

export function featuresOf(point: Point): string[] {
  const systems = systemsOf(point);
  const has = (name: string): boolean =>
    systems.some((system) => FEATURES[name].has(system, trafficOf(system).filter(hasTraffic)));
  return [...Object.keys(FEATURES).filter(has), ...(systems.length > 1 ? [EVENTS] : [])];
}

export function describeFeature(name: string): string {
  return name === EVENTS ? 'changes while running' : FEATURES[name].phrase;
}
