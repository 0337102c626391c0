// Remedies that follow from how a point is set up, whatever its counters say.
import { trafficOf } from '../../sim/composition.js';
import {
  hasTraffic,
  type LinuxSystem,
  neighboursOf,
  type Point,
  type SddfClient,
  type SddfSystem,
} from '../../sim/config.js';
import { type Platform } from '../../sim/platform.js';
import type { Route } from '../../sim/wiring/types.js';
import { wiringOf } from '../../sim/wiring/wiring.js';
import { CLIENTS, OTHERS } from '../../spec/assignments.js';
import { componentsOf } from '../../spec/components.js';
import { LIMITS, MAX_CONNECTIONS } from '../../spec/limits.js';
import type { Change } from './remedies.js';

/** The changes whose conditions hold. */
const those = (...options: readonly (Change | false)[]): Change[] => options.filter((option) => option !== false);

/** Ways to spend less on each packet that give up nothing. */
export function cheaperSettings(system: SddfSystem, { nic }: Platform): Change[] {
  const oneCore = componentsOf(system).every(({ scheduling }) => scheduling.core === 0);
  return [
    ...tcpChanges(system),
    ...those(
      system.kernel === 'smp' && oneCore && { 'system.kernel': 'uniprocessor' },
      system.txDriver !== null && { 'system.tx_driver': null },
      nic.checksums === 'software' && { 'hardware.nic.checksums': 'offloaded' },
      nic.irq === 'stuck' && { 'hardware.nic.irq': 'normal' },
    ),
  ];
}

/** Single settings win over the named set, so each is tried as well as `tuned`. */
export function tcpChanges({ tcp }: SddfSystem): Change[] {
  if (tcp === null) return [];
  return those(
    { 'system.tcp': 'tuned' },
    tcp.windowReopens === 'on-ack' && { 'system.tcp.window_reopens': 'on-copy' },
    tcp.push === 'on-data' && { 'system.tcp.push': 'on-ack' },
    tcp.clock === 'timer' && { 'system.tcp.clock': 'counter' },
    tcp.timer === 'when-due' && { 'system.tcp.timer': 'periodic' },
    tcp.windowBytes < 64_240 && { 'system.tcp.window_bytes': 64_240 },
    Math.min(tcp.sendBufferBytes, tcp.ringBytes) < 64_240 && {
      'system.tcp.send_buffer_bytes': 128_480,
      'system.tcp.ring_bytes': 131_400,
    },
  );
}

export function moreConnections({ group, generators }: SddfClient): Change[] {
  return those(generators < MAX_CONNECTIONS && { [`${CLIENTS}.${group}.generators`]: MAX_CONNECTIONS });
}

/** These trust the client. */
export function lessIsolation({ group, hasCopier, txCopier }: SddfClient): Change[] {
  return those(
    txCopier !== null && { [`${CLIENTS}.${group}.tx_copier`]: null },
    hasCopier && { [`${CLIENTS}.${group}.copier`]: 'none' },
  );
}

export function higherPriority({ clients }: SddfSystem, client: SddfClient): Change[] {
  const rivals = clients.filter((each) => each.core === client.core && hasTraffic(each));
  const priority = Math.max(...rivals.map((each) => each.priority));
  return those(priority > client.priority && { [`${CLIENTS}.${client.group}.priority`]: priority });
}

/** Where clients share a full outgoing link. */
export function fairerPolicies(system: SddfSystem, { to }: Route): Change[] {
  const sharers = wiringOf(system).routes.filter((route) => route.to?.prefix === to?.prefix);
  if (to === null || sharers.length < 2 || to.config.txMux.order === 'round-robin') return [];
  return [{ [`${to.txMux.path}.${to.config.txMux.windowUs === null ? 'policy' : 'order'}`]: 'round-robin' }];
}

/** Each neighbour below the network, above it, or on a core of its own. */
export function neighbourChanges(system: SddfSystem, { cores }: Platform): Change[] {
  const all = componentsOf(system);
  const network = all.filter(({ kind }) => kind !== 'neighbour').map(({ scheduling }) => scheduling.priority);
  const below = Math.min(...network) - 1;
  const above = Math.max(...network) + 1;
  const free = Array.from({ length: cores }, (_, core) => core).find((core) =>
    all.every(({ scheduling }) => scheduling.core !== core),
  );
  return neighboursOf(system).flatMap(({ name, priority, budgetUs, periodUs }) =>
    those(
      priority > below && { [`${OTHERS}.${name}.priority`]: below },
      priority < above && { [`${OTHERS}.${name}.priority`]: above },
      budgetUs < periodUs && { [`${OTHERS}.${name}.budget_us`]: periodUs },
      free !== undefined && { 'system.kernel': 'smp', [`${OTHERS}.${name}.core`]: free },
    ),
  );
}

export function largerRings({ nic }: Platform): Change[] {
  const size = Math.min(LIMITS.queueSize, 4 * nic.ringDescriptors);
  return [
    {
      'hardware.nic.ring_descriptors': size,
      'system.driver.queues.rx_free': Math.min(LIMITS.queueSize, Math.max(512, 2 * size)),
    },
  ];
}

export function smootherBursts({ system, platform }: Point): Change[] {
  const burst = Math.max(...trafficOf(system).map(({ burstPackets }) => burstPackets));
  const allBurstsKib = trafficOf(system).reduce(
    (sum, each) => sum + (each.generators * each.burstPackets * each.packetBytes) / 1024,
    0,
  );
  return those(
    { 'hardware.testbed.switch_buffer_kib': Math.ceil(Math.max(allBurstsKib, 4 * platform.testbed.switchBufferKib)) },
    burst > 4 && { 'traffic.burst_packets': Math.ceil(burst / 4) },
  );
}

export function linuxChanges({ cores, clients, linux }: LinuxSystem, platform: Platform): Change[] {
  const most = Math.min(platform.cores, clients.length + 1);
  return those(
    most > cores && { 'system.cores': most },
    linux.governor !== 'performance' && { 'system.linux.governor': 'performance' },
    linux.echo === 'real-time' && { 'system.linux.echo': 'normal' },
    { 'hardware.linux.socket_packets': Math.min(LIMITS.queueSize, 4 * platform.linux.socketPackets) },
  );
}
