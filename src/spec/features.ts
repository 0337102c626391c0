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

const FEATURES: Record<string, readonly [phrase: string, has: Test]> = {
  'unpaced-arrivals': ['arrivals that are not paced', (_, busy) => busy.some(({ arrivals }) => arrivals !== 'paced')],
  'upstream-clients': [
    "several busy clients under today's sDDF",
    onSddf(({ protocol, clients }) => protocol === 'upstream' && clients.filter(hasTraffic).length > 1),
  ],
  'tcp-clients': [
    'several busy clients under TCP',
    (_, busy) => busy.length > 1 && busy.some(({ transport }) => transport === 'tcp'),
  ],
  replies: ['replies that are not echoes', (_, busy) => busy.some(({ replyBytes }) => replyBytes !== undefined)],
  'packet-mix': ['a mix of sizes', (_, busy) => busy.some(({ packetMix }) => packetMix !== undefined)],
  neighbours: ['PDs beside the network', (system) => neighboursOf(system).length > 0],
  plugin: ["a plug-in's policy", (system) => pluginOf({ system }) !== undefined],
  fault: ['a client that misbehaves', onSddf(({ clients }) => clients.some(({ fault }) => fault !== null))],
  'driver-budget': [
    `a driver budget other than ${DRIVER.budgetUs} µs in ${DRIVER.periodUs}`,
    onSddf((system) =>
      nicsOf(system).some(({ driver }) => driver.budgetUs !== DRIVER.budgetUs || driver.periodUs !== DRIVER.periodUs),
    ),
  ],
  'upstream-policy': [
    "a Tx policy that today's sDDF does not have",
    onSddf(
      (system) =>
        system.protocol === 'upstream' &&
        nicsOf(system).some(({ txMux }) => txMux.order !== 'simple' || txMux.windowUs !== null),
    ),
  ],
  'work-per-byte': ['work for each byte', ({ clients }) => clients.some(({ workCyclesPerByte }) => workCyclesPerByte)],
  forwarders: ['forwarders', onSddf(({ forwarders }) => forwarders !== undefined)],
  nics: ['several NICs', onSddf((system) => nicsOf(system).length > 1)],
  flows: ['flows between NICs', (system) => flowsOf(system).length > 0],
  vswitch: ['the virtual switch', onSddf(({ vswitch }) => vswitch !== undefined)],
  'split-muxes': ['split muxes', onSddf(({ rxFreeMux, txFreeMux }) => (rxFreeMux ?? txFreeMux) !== undefined)],
};

export function featuresOf(point: Point): string[] {
  const systems = systemsOf(point);
  const has = (name: string): boolean =>
    systems.some((system) => FEATURES[name][1](system, trafficOf(system).filter(hasTraffic)));
  return [...Object.keys(FEATURES).filter(has), ...(systems.length > 1 ? [EVENTS] : [])];
}

export function describeFeature(name: string): string {
  return name === EVENTS ? 'changes while running' : FEATURES[name][0];
}
