import { LOAD } from '../../results/metrics.js';
import { sum } from '../../results/table.js';
import { trafficOf } from '../../sim/composition.js';
import { MINIMUM_BUDGET_US, type SddfSystem } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import type { WiredLink, WiredPd, WiredQueue } from '../../sim/wiring/types.js';
import { wiringOf } from '../../sim/wiring/wiring.js';
import { CLIENTS } from '../../spec/assignments.js';
import { LIMITS, QUEUE_SIZE } from '../../spec/limits.js';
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
import type { Journey } from './journey.js';

/** Dotted paths and their values. */
export type Change = Readonly<Record<string, Value>>;

/** A queue this short leaves most of the shared Rx buffers to the others (thesis §5.5). */
const SHORT_QUEUE = 32;
/** The least that is tried for a queue that was too short. */
const USEFUL_QUEUE = 128;

/**
 * Changes that might help: first those to the system, and then last resorts, which give up something
 * that the spec asked for. Whether one does help is for a simulation to say.
 */
export function remediesFor(diagnoses: readonly Diagnosis[]): Change[][] {
  const [{ bottleneck, cause, journey }] = diagnoses;
  const { point, measurement, route, config } = journey;
  const { system, platform } = point;
  const lowerLoad = lowerLoadFor(journey);
  if (bottleneck === 'switch') return [smootherBursts(point), lowerLoad];
  if (system.stack === 'linux' || route === undefined) {
    const changes = system.stack === 'linux' && bottleneck !== 'wire' ? linuxChanges(system, platform) : [];
    return bottleneck === 'none' ? [] : [changes, lowerLoad];
  }
  const client = route.client?.config;
  const drivers = [...new Set([route.from?.driver, route.to?.driver])].filter((pd) => pd !== undefined);
  const unthrottled = budgets(cause.kind === 'throttled' && cause.pd.kind !== 'driver' ? [cause.pd] : drivers, [
    2,
    4,
    Infinity,
  ]);
  const fairer = shorterQueues(diagnoses);
  const raised = client ? higherPriority(system, client) : [];
  const relieved = [...calmStorms(system, measurement), ...moves(system, platform.cores, measurement)];

  switch (bottleneck) {
    case 'wire':
      return [[...fairerPolicies(system, route), ...fairer], lowerLoad];
    case 'none':
      return [[...unthrottled, ...neighbourChanges(system, platform)]];
    case 'driver-budget':
      return [[...unthrottled, ...cheaperSettings(system, platform)], lowerLoad];
    case 'neighbour':
      return [[...neighbourChanges(system, platform), ...largerRings(platform)], lowerLoad];
    case 'bandwidth-limit': {
      const limit = Math.ceil(1.05 * Math.max(config.loadMbps ?? 0, 1.5 * (client?.limitMbps ?? 0)));
      return [fairer, [{ [`${route.path}.limit_mbps`]: limit }]];
    }
    case 'tx-buffers':
    case 'rx-queue':
    case 'rx-buffers': {
      const link = 'link' in cause ? cause.link : route.from?.rx;
      return [[...fairer, ...(link ? [largerLink(link)] : []), ...unthrottled], largerRings(platform), lowerLoad];
    }
    case 'tcp-window':
      return [[...tcpChanges(system), ...unthrottled], client ? moreConnections(client) : [], lowerLoad];
    case 'cpu': {
      // A driver with less budget wakes less often, and so the whole stack works in larger batches.
      const budgeted = cause.kind === 'throttled' ? unthrottled : budgets(drivers, [1 / 2, 1 / 4]);
      const settings = [...cheaperSettings(system, platform), ...neighbourChanges(system, platform), ...raised];
      return [[...budgeted, ...relieved, ...fairer, ...settings], client ? lessIsolation(client) : [], lowerLoad];
    }
    case 'stalled': {
      const faulty = system.clients.filter(({ fault }) => fault !== null).map(({ group }) => `${CLIENTS}.${group}`);
      const guards = system.protocol === 'thesis' ? faulty.map((each) => ({ [`${each}.tx_copier`]: {} })) : [];
      // Where no client is at fault, the load itself may be what stalls the system.
      const halved =
        config.loadMbps && faulty.length === 0 ? [2, 4].map((by) => ({ [LOAD]: Number(config.loadMbps) / by })) : [];
      return [
        [...guards, ...fairer, ...relieved, ...unthrottled, ...raised, ...halved],
        faulty.map((each) => ({ [`${each}.fault`]: 'none' })),
      ];
    }
  }
}

/** A little under what each client and flow now gets through. */
function lowerLoadFor({ point, measurement: { total } }: Journey): Change[] {
  const ratios = sum(
    trafficOf(point.system)
      .filter(({ loadMbps }) => loadMbps)
      .map(replyRatio),
  );
  const delivered = (0.97 * total.throughputMbps) / ratios;
  return ratios === 0
    ? []
    : [{ [LOAD]: delivered >= 100 ? Math.floor(delivered) : Number(delivered.toPrecision(2)) || 1 }];
}

/** For each queue that holds the shared Rx buffers, and then for every client's. */
function shorterQueues(diagnoses: readonly Diagnosis[]): Change[] {
  const queues = diagnoses[0].journey.wiring?.queues ?? [];
  const paths = new Set(diagnoses.flatMap(({ hog }) => queues.find(({ name }) => name === hog?.queue)?.sizePath ?? []));
  if (paths.size > 0) paths.add(`${CLIENTS}.*.queues.rx_used`);
  return [...paths].map((path) => ({ [path]: SHORT_QUEUE }));
}

function largerLink({ used, free }: WiredLink): Change {
  const size = Math.min(
    LIMITS.queueSize,
    Math.max(
      free.isPool && used.side === 'rx' && used.size >= free.size ? QUEUE_SIZE : USEFUL_QUEUE,
      2 * Math.min(used.size, free.size),
    ),
  );
  const grown = ({ sizePath, size: was }: WiredQueue): Change =>
    sizePath === undefined || was >= size ? {} : { [sizePath]: size };
  return { ...grown(used), ...grown(free) };
}

/** Some PDs' budgets times each factor, where that is a change. */
function budgets(pds: readonly WiredPd[], factors: readonly number[]): Change[] {
  const changes = factors.map((factor) => {
    const scaled = pds.flatMap(({ path, scheduling: { budgetUs, periodUs } }) => {
      const budget = Math.min(periodUs, Math.round(factor * budgetUs));
      return budget === budgetUs || budget <= 2 * MINIMUM_BUDGET_US ? [] : [[`${path}.budget_us`, budget] as const];
    });
    return Object.fromEntries(scaled);
  });
  const distinct = new Map(changes.map((change) => [JSON.stringify(change), change]));
  return [...distinct.values()].filter((change) => Object.keys(change).length > 0);
}

/** A copier that wakes far more often than it has packets is being stormed. */
function calmStorms(system: SddfSystem, { components }: Measurement): Change[] {
  const stormed = components.filter(({ wakeups, packets }) => wakeups > 1000 + 10 * packets);
  return wiringOf(system)
    .pds.filter(({ kind, name }) => kind === 'copier' && stormed.some((each) => each.name === name))
    .map(({ path }) => ({ [`${path}.budget_us`]: 100, [`${path}.period_us`]: 1000 }));
}

/** Ways to move one of the costliest components from the busiest core to the idlest. */
function moves(system: SddfSystem, boardCores: number, { cores, components }: Measurement): Change[] {
  const idle = (core: number): number => cores.find((each) => each.core === core)?.idlePct ?? 100;
  const all = Array.from({ length: boardCores }, (_, core) => core);
  const busiest = all.reduce((best, core) => (idle(core) < idle(best) ? core : best));
  const idlest = all.reduce((best, core) => (idle(core) > idle(best) ? core : best));
  const smp: Change = system.kernel === 'smp' ? {} : { 'system.kernel': 'smp' };
  return components
    .filter(({ core }) => core === busiest && busiest !== idlest)
    .sort((a, b) => b.cycles - a.cycles)
    .slice(0, 3)
    .flatMap((each) => wiringOf(system).pds.filter(({ name }) => name === each.name))
    .map(({ path }) => ({ ...smp, [`${path}.core`]: idlest }));
}
