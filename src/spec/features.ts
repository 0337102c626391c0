// What a point can have that hardware runs seldom do. Each is extrapolation unless the platform lists it.
import { type ClientTraffic, hasTraffic, neighboursOf, pluginOf, type Point, type SddfSystem } from '../sim/config.js';
import { DRIVER } from './limits.js';

type Test = (system: Point['system'], busy: readonly ClientTraffic[]) => boolean;

const onSddf =
  (test: (system: SddfSystem, busy: readonly ClientTraffic[]) => boolean): Test =>
  (system, busy) =>
    system.stack === 'sddf' && test(system, busy);

const FEATURES: Record<string, readonly [phrase: string, has: Test]> = {
  'unpaced-arrivals': ['arrivals that are not paced', (_, busy) => busy.some(({ arrivals }) => arrivals !== 'paced')],
  'upstream-clients': [
    "several busy clients under today's sDDF",
    onSddf(({ protocol }, busy) => protocol === 'upstream' && busy.length > 1),
  ],
  'tcp-clients': [
    'several busy clients under TCP',
    (_, busy) => busy.length > 1 && busy.some(({ transport }) => transport === 'tcp'),
  ],
  replies: ['replies that are not echoes', (_, busy) => busy.some(({ replyBytes }) => replyBytes !== undefined)],
  'packet-mix': ['a mix of sizes', (_, busy) => busy.some(({ packetMix }) => packetMix !== undefined)],
  neighbours: ['PDs beside the network', (system) => neighboursOf(system).length > 0],
  plugin: ["a plug-in's policy", (system) => pluginOf(system) !== undefined],
  fault: ['a client that misbehaves', onSddf(({ clients }) => clients.some(({ fault }) => fault !== null))],
  'driver-budget': [
    `a driver budget other than ${DRIVER.budgetUs} µs in ${DRIVER.periodUs}`,
    onSddf(({ driver }) => driver.budgetUs !== DRIVER.budgetUs || driver.periodUs !== DRIVER.periodUs),
  ],
};

export function featuresOf({ system }: Point): string[] {
  const busy = system.clients.filter(hasTraffic);
  return Object.keys(FEATURES).filter((name) => FEATURES[name][1](system, busy));
}

export function describeFeature(name: string): string {
  return FEATURES[name][0];
}
