import { LOAD } from '../../results/metrics.js';
import type { Point, SddfSystem } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import { CLIENTS } from '../../spec/assignments.js';
import { LIMITS } from '../../spec/limits.js';
import { componentsOf } from '../../spec/system.js';
import type { Value } from '../../spec/validate.js';
import type { Diagnosis } from './diagnose.js';

/** Dotted paths and their values. */
export type Change = Readonly<Record<string, Value>>;

/** Changes that might help, the least drastic first. Whether one does is for a simulation to say. */
export function remediesFor(diagnoses: readonly Diagnosis[], point: Point, measurement: Measurement): Change[] {
  const [{ bottleneck, client }] = diagnoses;
  const { system, platform } = point;
  const loaded = system.clients.filter(({ loadMbps }) => loadMbps !== null).length;
  const lowerLoad =
    loaded === 0 ? [] : [{ [LOAD]: Math.floor((0.97 * measurement.total.throughputMbps) / loaded) || 1 }];
  if (bottleneck === 'wire') return lowerLoad;
  if (system.stack === 'linux')
    return bottleneck === 'none'
      ? []
      : [{ 'system.cores': Math.max(system.cores, Math.min(platform.cores, system.clients.length + 1)) }, ...lowerLoad];
  const config = system.clients.find(({ name }) => name === client) ?? system.clients[0];
  const path = `${CLIENTS}.${config.name}`;
  const grown = (size: number, factor: number): number => Math.min(LIMITS.queueSize, factor * size);
  const hogs = [...new Set(diagnoses.flatMap(({ hog }) => hog ?? []))].map((hog) => ({
    [`${CLIENTS}.${hog}.queues.rx_used`]: 32,
  }));
  const { driver } = system;
  const unthrottle = (name: string): Change[] => {
    const own = componentsOf(system).find(([each]) => each === `system.${name}` || each === `${CLIENTS}.${name}`);
    return own === undefined
      ? []
      : [2, 4, Infinity].map((factor) => ({
          [`${own[0]}.budget_us`]: Math.min(own[1].periodUs, factor * own[1].budgetUs),
        }));
  };

  // A copier that wakes far more often than it has packets is being stormed.
  const calm = measurement.components
    .filter(({ name, wakeups, packets }) => name.endsWith('.copier') && wakeups > 1000 + 10 * packets)
    .map(({ name }) => ({ [`${CLIENTS}.${name}.budget_us`]: 100, [`${CLIENTS}.${name}.period_us`]: 1000 }));

  switch (bottleneck) {
    case 'none':
      return driver.budgetUs < driver.periodUs ? unthrottle('driver') : [];
    case 'driver-budget':
      return unthrottle(diagnoses[0].throttled ?? 'driver');
    case 'bandwidth-limit':
      return [
        ...hogs,
        { [`${path}.limit_mbps`]: Math.ceil(1.05 * Math.max(config.loadMbps ?? 0, 1.5 * (config.limitMbps ?? 0))) },
      ];
    case 'tx-buffers': {
      const size = Math.min(config.queues.txFree, config.queues.txUsed);
      const both = (to: number): Change => ({
        [`${path}.queues.tx_used`]: Math.max(to, config.queues.txUsed),
        [`${path}.queues.tx_free`]: Math.max(to, config.queues.txFree),
      });
      return [both(Math.max(128, grown(size, 2))), ...hogs];
    }
    case 'rx-queue':
      return [
        { [`${path}.queues.rx_used`]: Math.max(64, grown(config.queues.rxUsed, 2)) },
        { 'system.driver.queues.rx_used': driver.queues.rxFree },
      ];
    case 'rx-buffers':
      return [
        ...hogs,
        { 'system.driver.queues.rx_free': Math.max(512, grown(driver.queues.rxFree, 2)) },
        { [`${path}.queues.client_rx`]: Math.max(512, grown(config.queues.clientRx, 2)) },
      ];
    case 'cpu':
      return [
        ...calm,
        ...unthrottle(diagnoses[0].throttled ?? ''),
        ...moves(system, platform.cores, measurement),
        ...hogs,
        ...lowerLoad,
      ];
    case 'stalled': {
      const faulty = system.clients.filter(({ fault }) => fault !== null).map(({ name }) => `${CLIENTS}.${name}`);
      const guards = system.protocol === 'thesis' ? faulty.map((each) => ({ [`${each}.tx_copier`]: {} })) : [];
      return [
        ...calm,
        ...guards,
        ...hogs,
        ...faulty.map((each) => ({ [`${each}.fault`]: 'none' })),
        ...moves(system, platform.cores, measurement),
        ...unthrottle('driver'),
      ];
    }
  }
}

/** Ways to move one component from the busiest core to the idlest, the costliest first. */
function moves(system: SddfSystem, boardCores: number, { cores, components }: Measurement): Change[] {
  const idle = (core: number): number => cores.find((each) => each.core === core)?.idlePct ?? 100;
  const order = Array.from({ length: boardCores }, (_, core) => core).sort((a, b) => idle(a) - idle(b));
  const [busiest, idlest] = [order[0], order.findLast((core, i) => i === 0 || idle(core) > idle(order[i - 1])) ?? 0];
  const smp: Change = system.kernel === 'smp' ? {} : { 'system.kernel': 'smp' };
  const paths = componentsOf(system).map(([path]) => path);
  return components
    .filter(({ core }) => core === busiest && busiest !== idlest)
    .sort((a, b) => b.cycles - a.cycles)
    .slice(0, 3)
    .flatMap(({ name }) =>
      paths.filter((path) => path === `system.${name}` || path === `${CLIENTS}.${name}`).slice(0, 1),
    )
    .map((path) => ({ ...smp, [`${path}.core`]: idlest }));
}
