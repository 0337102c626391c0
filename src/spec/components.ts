import type { ClientTraffic, LinuxSystem, SddfSystem } from '../sim/config.js';
import type { WiredPd } from '../sim/wiring/types.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { CLIENTS, FLOWS } from './assignments.js';

/** An sDDF system's protection domains. */
export function componentsOf(system: SddfSystem): readonly WiredPd[] {
  return wiringOf(system).pds;
}

/** How many cores a system keeps busy. */
export function coresUsed(system: SddfSystem | LinuxSystem): number {
  if (system.stack === 'linux') return system.cores;
  return new Set(componentsOf(system).map(({ scheduling }) => scheduling.core)).size;
}

/** Where a spec sets a client or a flow. */
export function pathOf(traffic: ClientTraffic): string {
  return `${'via' in traffic ? FLOWS : CLIENTS}.${traffic.group}`;
}
