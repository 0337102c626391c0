import type { LinuxSystem, Scheduling, SddfSystem } from '../sim/config.js';
import { CLIENTS, OTHERS } from './assignments.js';

/** An sDDF system's protection domains: each one's path in a spec, and its name in results. */
export function componentsOf(system: SddfSystem): [path: string, scheduling: Scheduling, name: string][] {
  type Entry = [string, Scheduling | null, string];
  const shared = (name: string, scheduling: Scheduling | null): Entry => [`system.${name}`, scheduling, name];
  const all = [
    shared('driver', system.driver),
    shared('tx_driver', system.txDriver),
    shared('rx_mux', system.rxMux),
    shared('tx_mux', system.txMux),
    ...system.clients.flatMap((client) =>
      Object.entries({
        '': client,
        '.copier': client.hasCopier ? client.copier : null,
        '.tx_copier': client.txCopier,
      }).map(([part, scheduling]): Entry => [`${CLIENTS}.${client.group}${part}`, scheduling, client.name + part]),
    ),
    shared('timer', system.timer),
    shared('arp', system.arp),
    ...(system.others ?? []).map((other): Entry => [`${OTHERS}.${other.name}`, other, other.name]),
  ];
  return all.filter((entry): entry is [string, Scheduling, string] => entry[1] !== null);
}

/** How many cores a system keeps busy. */
export function coresUsed(system: SddfSystem | LinuxSystem): number {
  return system.stack === 'linux' ? system.cores : new Set(componentsOf(system).map(([, { core }]) => core)).size;
}
