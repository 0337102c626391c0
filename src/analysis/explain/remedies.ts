import { LOAD } from '../../results/metrics.js';
import { sum } from '../../results/table.js';
import { MINIMUM_BUDGET_US, type Point, type SddfClient, type SddfSystem } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import { CLIENTS } from '../../spec/assignments.js';
import { componentsOf } from '../../spec/components.js';
import { LIMITS } from '../../spec/limits.js';
import type { Value } from '../../spec/validate.js';
import { replyRatio } from '../held-back.js';
import type { Diagnosis } from './diagnose.js';
import {
  cheaperSettings,
  fairerPolicies,
  higherPriority,
  largerRings,
  lessIsolation,
  linuxChanges,
  moreConnections,
  neighbourChanges,
  smootherBursts,
  tcpChanges,
} from './settings.js';

/** Dotted paths and their values. */
export type Change = Readonly<Record<string, Value>>;

/**
 * Changes that might help: first those to the system, and then last resorts, which give up something
 * that the spec asked for. Whether one does help is for a simulation to say.
 */
export function remediesFor(diagnoses: readonly Diagnosis[], point: Point, measurement: Measurement): Change[][] {
  const [{ bottleneck, client: name, throttled }] = diagnoses;
  const { system, platform } = point;
  const ratios = sum(system.clients.filter(({ loadMbps }) => loadMbps).map(replyRatio));
  const delivered = (0.97 * measurement.total.throughputMbps) / ratios;
  const lowerLoad =
    ratios === 0 ? [] : [{ [LOAD]: delivered >= 100 ? Math.floor(delivered) : Number(delivered.toPrecision(2)) || 1 }];
  if (bottleneck === 'switch') return [smootherBursts(point), lowerLoad];
  if (bottleneck === 'wire') return [fairerPolicies(system), lowerLoad];
  if (system.stack === 'linux') return bottleneck === 'none' ? [] : [linuxChanges(system, platform), lowerLoad];
  const pathOf = (client: string): string => `${CLIENTS}.${system.clients.find((each) => each.name === client)?.group}`;
  const client = system.clients.find((each) => each.name === name) ?? system.clients[0];
  const hogs = [...new Set(diagnoses.flatMap(({ hog }) => hog ?? []))].map((hog) => ({
    [`${pathOf(hog)}.queues.rx_used`]: 32,
  }));
  const moved = moves(system, platform.cores, measurement);
  const calmed = calmStorms(system, measurement);
  const unthrottled = budgets(system, throttled ?? 'driver', [2, 4, Infinity]);

  switch (bottleneck) {
    case 'none':
      return [[...unthrottled, ...neighbourChanges(system, platform)]];
    case 'driver-budget':
      return [[...unthrottled, ...cheaperSettings(system, platform)], lowerLoad];
    case 'neighbour':
      return [[...neighbourChanges(system, platform), ...largerRings(platform)], lowerLoad];
    case 'bandwidth-limit': {
      const limit = Math.ceil(1.05 * Math.max(client.loadMbps ?? 0, 1.5 * (client.limitMbps ?? 0)));
      return [hogs, [{ [`${pathOf(name)}.limit_mbps`]: limit }]];
    }
    case 'tx-buffers':
    case 'rx-queue':
    case 'rx-buffers':
      return [[...hogs, ...largerQueues(bottleneck, system, client)], largerRings(platform)];
    case 'tcp-window':
      return [[...tcpChanges(system), ...unthrottled], moreConnections(client), lowerLoad];
    case 'cpu': {
      // A driver with less budget wakes less often, and so the whole stack works in larger batches.
      const batched = budgets(system, 'driver', [1 / 2, 1 / 4]);
      const settings = [
        ...cheaperSettings(system, platform),
        ...neighbourChanges(system, platform),
        ...higherPriority(system, client),
      ];
      return [
        [...calmed, ...(throttled === undefined ? batched : unthrottled), ...moved, ...hogs, ...settings],
        lessIsolation(client),
        lowerLoad,
      ];
    }
    case 'stalled': {
      const faulty = system.clients.filter(({ fault }) => fault !== null).map((each) => pathOf(each.name));
      const guards = system.protocol === 'thesis' ? faulty.map((each) => ({ [`${each}.tx_copier`]: {} })) : [];
      const halved = client.loadMbps ? [2, 4].map((by) => ({ [LOAD]: Number(client.loadMbps) / by })) : [];
      // Where no client is at fault, the load itself may be what stalls the system.
      return [
        [
          ...calmed,
          ...guards,
          ...hogs,
          ...moved,
          ...unthrottled,
          ...higherPriority(system, client),
          ...(faulty.length === 0 ? halved : []),
        ],
        faulty.map((each) => ({ [`${each}.fault`]: 'none' })),
      ];
    }
  }
}

function largerQueues(
  bottleneck: Diagnosis['bottleneck'],
  { driver }: SddfSystem,
  { group, queues }: SddfClient,
): Change[] {
  const own = `${CLIENTS}.${group}.queues`;
  const doubled = (size: number, least: number): number => Math.min(LIMITS.queueSize, Math.max(least, 2 * size));
  if (bottleneck === 'tx-buffers') {
    const size = doubled(Math.min(queues.txFree, queues.txUsed), 128);
    return [{ [`${own}.tx_used`]: Math.max(size, queues.txUsed), [`${own}.tx_free`]: Math.max(size, queues.txFree) }];
  }
  if (bottleneck === 'rx-queue')
    return [
      { [`${own}.rx_used`]: doubled(queues.rxUsed, 64) },
      { 'system.driver.queues.rx_used': driver.queues.rxFree },
    ];
  return [
    { 'system.driver.queues.rx_free': doubled(driver.queues.rxFree, 512) },
    { [`${own}.client_rx`]: doubled(queues.clientRx, 512) },
  ];
}

/** A component's budget times each factor, where that is a change. */
function budgets(system: SddfSystem, component: string, factors: readonly number[]): Change[] {
  return componentsOf(system)
    .filter(([, , name]) => name === component)
    .flatMap(([path, { budgetUs, periodUs }]) =>
      [...new Set(factors.map((factor) => Math.min(periodUs, Math.round(factor * budgetUs))))]
        .filter((budget) => budget !== budgetUs && budget > 2 * MINIMUM_BUDGET_US)
        .map((budget) => ({ [`${path}.budget_us`]: budget })),
    );
}

/** A copier that wakes far more often than it has packets is being stormed. */
function calmStorms(system: SddfSystem, { components }: Measurement): Change[] {
  const stormed = components.filter(
    ({ name, wakeups, packets }) => name.endsWith('.copier') && wakeups > 1000 + 10 * packets,
  );
  return componentsOf(system)
    .filter(([, , name]) => stormed.some((each) => each.name === name))
    .map(([path]) => ({ [`${path}.budget_us`]: 100, [`${path}.period_us`]: 1000 }));
}

/** Ways to move one of the costliest components from the busiest core to the idlest. */
function moves(system: SddfSystem, boardCores: number, { cores, components }: Measurement): Change[] {
  const idle = (core: number): number => cores.find((each) => each.core === core)?.idlePct ?? 100;
  const order = Array.from({ length: boardCores }, (_, core) => core).sort((a, b) => idle(a) - idle(b));
  const [busiest, idlest] = [order[0], order.findLast((core, i) => i === 0 || idle(core) > idle(order[i - 1])) ?? 0];
  const smp: Change = system.kernel === 'smp' ? {} : { 'system.kernel': 'smp' };
  return components
    .filter(({ core }) => core === busiest && busiest !== idlest)
    .sort((a, b) => b.cycles - a.cycles)
    .slice(0, 3)
    .flatMap((each) => componentsOf(system).filter(([, , name]) => name === each.name))
    .map(([path]) => ({ ...smp, [`${path}.core`]: idlest }));
}
