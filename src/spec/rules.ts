import type { Origin, Problems } from '../io/errors.js';
import { linkRates, trafficOf } from '../sim/composition.js';
import { hasTraffic, type LinuxSystem, type Point, type SddfSystem } from '../sim/config.js';
import { loadedTrafficOf } from '../sim/events.js';
import { APPS } from '../sim/sddf/apps/index.js';
import type { WiredNic } from '../sim/wiring/types.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { CLIENTS, NICS } from './assignments.js';
import { checkBuildable, checkGenerosity } from './buildable.js';
import { componentsOf, pathOf } from './components.js';
import { MIN_LOAD_MBPS, LIMITS } from './limits.js';
import { checkNames } from './name-rules.js';
import type { Plugin } from './plugin.js';
import { checkRoutes } from './route-rules.js';
import type { Rule } from './schema.js';
import type { Settings } from './settings.js';
import { checkWorkload } from './workload-rules.js';

/** Reports at the first of the paths that the spec sets. */
export type Report = (paths: readonly string[], message: string) => void;

/**
 * Checks what a schema cannot: how a point's settings fit with each other and with the board. Returns why it could
 * not be built, by the setting at fault.
 */
export function checkPoint(
  point: Point,
  settings: Settings,
  spec: Origin,
  problems: Problems,
  plugins: readonly Plugin[],
): Map<string, string> {
  const unbuildable = new Map<string, string>();
  const error: Report = (paths, message) => {
    problems.error(settings.originOf(...paths) ?? spec, message);
  };
  const warnOf =
    (rule?: Rule): Report =>
    (paths, message) => {
      problems.warn(settings.originOf(...paths) ?? spec, message, rule);
    };
  const { system, platform } = point;
  if (system.stack === 'linux') checkLinux(system, platform.cores, error);
  else {
    checkSddf(system, platform.cores, settings, error);
    checkBuildable(system, settings, (paths, why) => {
      unbuildable.set(paths[0], why);
      warnOf('buildable')(paths, `${why}.`);
    });
    checkRoutes(system, settings, error);
    checkGenerosity(system, settings, (paths, why) => warnOf('queue-sizes')(paths, `${why}.`));
    for (const nic of wiringOf(system).nics) checkSizing(system, nic, warnOf('queue-sizes'));
  }
  checkClients(point, error);
  checkLoads(point, error);
  checkNames(system, error, warnOf());
  checkWorkload(point, plugins, error);
  return unbuildable;
}

function checkLoads(point: Point, error: Report): void {
  const linkMbps = Math.max(...linkRates(point));
  for (const traffic of trafficOf(point.system)) {
    const loadMbps = traffic.loadMbps ?? 0;
    const paths = [`${pathOf(traffic)}.load_mbps`, 'traffic.load_mbps'];
    if (loadMbps > 20 * linkMbps)
      error(paths, `a load of ${loadMbps} Mb/s is over 20 times the link's ${linkMbps}. The unit is Mb/s: lower it.`);
    else if (loadMbps > 0 && loadMbps < MIN_LOAD_MBPS)
      error(paths, `${paths[0]}: ${loadMbps} is too small. Use 0, or at least ${MIN_LOAD_MBPS}.`);
  }
}

/** A point that is followed over time may be quiet for a part of it. */
export function checkSomeTraffic(point: Point, settings: Settings, spec: Origin, problems: Problems): void {
  if (loadedTrafficOf(point).length > 0) return;
  const paths = trafficOf(point.system).flatMap((each) => [`${pathOf(each)}.app`, `${pathOf(each)}.load_mbps`]);
  problems.error(settings.originOf(...paths) ?? spec, 'no client has any traffic. Have at least one that is not idle.');
}

function checkClients({ system }: Point, error: Report): void {
  const { clients } = system;
  const names = new Set<string>();
  for (const { name, group, transport, app } of clients) {
    const path = `${CLIENTS}.${group}`;
    const paths = (key: string): string[] => [`${path}.${key}`, `traffic.${key}`];
    if (transport === 'tcp' && system.stack === 'linux')
      error(
        paths('transport'),
        'TCP is not modelled on Linux, as there is no measurement to fit it to. Use transport: udp, or stack: sddf.',
      );
    else if (transport === 'tcp' && !APPS[app].answers)
      error(
        paths('transport'),
        `${path}.app: "${app}" speaks only UDP. Use app: echo, or transport: udp for this client.`,
      );
    if (names.has(name))
      error([`${path}.count`, path], `two clients are named "${name}", one of them by a count. Rename one.`);
    names.add(name);
  }
  const counts = clients.map(({ group }) => `${CLIENTS}.${group}.count`);
  if (clients.length > LIMITS.clients)
    error(counts, `the counts make ${clients.length} clients. Have at most the limit of ${LIMITS.clients}.`);
}

function checkLinux(system: LinuxSystem, boardCores: number, error: Report): void {
  if (system.cores > boardCores)
    error(['system.cores'], `system.cores: ${system.cores} is more than the board has. Use at most ${boardCores}.`);
  for (const { group, core, app } of system.clients) {
    const path = `${CLIENTS}.${group}`;
    if (core >= system.cores)
      error([`${path}.core`], `${path}.core: Linux has no core ${core} here. Raise system.cores from ${system.cores}.`);
    if (!APPS[app].answers && APPS[app].traffic !== 'none')
      error([`${path}.app`], `${path}.app: "${app}" is not modelled on Linux. Use echo, or stack: sddf.`);
  }
}

function checkSddf(system: SddfSystem, boardCores: number, settings: Settings, error: Report): void {
  for (const { group, hasCopier, fault } of system.clients) {
    if (hasCopier || !fault?.startsWith('rx-')) continue;
    const path = `${CLIENTS}.${group}.fault`;
    error([path], `${path}: "${fault}" is modelled against a copier, and this client has none. Remove one of the two.`);
  }
  for (const { path: own, kind, scheduling } of componentsOf(system)) {
    const { core, budgetUs, periodUs } = scheduling;
    // A named NIC's PD may have taken a setting from under `system`.
    const places = own.startsWith(NICS) ? [own, `system.${kind}`] : [own];
    const path = places.find((place) => settings.originOf(`${place}.core`) !== undefined);
    // A core that only follows another component's is reported there.
    if (core !== 0 && path !== undefined) {
      if (core >= boardCores)
        error(
          [`${path}.core`],
          `${path}.core: ${core} is beyond the board's ${boardCores} cores. Use 0 to ${boardCores - 1}.`,
        );
      else if (system.kernel !== 'smp')
        error([`${path}.core`], `${path}.core: core ${core} needs the SMP kernel. Set system.kernel: smp.`);
    }
    if (budgetUs > periodUs) {
      error(
        places.flatMap((place) => [`${place}.budget_us`, `${place}.period_us`]),
        `${own}: budget_us ${budgetUs} is above period_us ${periodUs}. Lower the budget or raise the period.`,
      );
    }
  }
}

/** The thesis's sizing rules, where breaking them can hurt. */
function checkSizing(system: SddfSystem, nic: WiredNic, warn: Report): void {
  const { protocol } = system;
  const { driver, txMux } = nic.config;
  const clients = wiringOf(system)
    .clients.filter((client) => client.nic === nic)
    .map(({ config }) => config);
  const pool = driver.queues.rxFree;
  const txBuffers = clients.reduce((sum, { queues }) => sum + queues.txFree - 1, 0);
  if (
    clients.length > 1 &&
    driver.queues.txUsed < txBuffers &&
    (txMux.order !== 'simple' || txMux.plugin || txMux.windowUs !== null)
  ) {
    warn(
      [`${nic.driver.path}.queues.tx_used`, 'system.driver.queues.tx_used'],
      `the driver's tx_used (${driver.queues.txUsed}) cannot hold all ${txBuffers} Tx buffers, so the mux can block and upset its policy (thesis §5.1.2). Raise it.`,
    );
  }
  for (const client of clients) {
    const path = `${CLIENTS}.${client.group}`;
    const { rxUsed, rxFree, txFree, txUsed } = client.queues;
    if (rxFree < Math.min(pool, rxUsed)) {
      warn(
        [`${path}.queues.rx_free`],
        `${client.name}'s rx_free (${rxFree}) is smaller than the shared pool (${pool}), so its copier can block (thesis §5.1.4). Raise it.`,
      );
    }
    const outranked = clients.some((other) => other.core === client.core && other.priority > client.priority);
    const canLag =
      client.limitMbps !== null ||
      client.fault !== null ||
      Math.min(txFree, txUsed) < 128 ||
      (outranked && client.work > 0);
    if (clients.filter(hasTraffic).length > 1 && protocol === 'thesis' && canLag && rxUsed >= pool) {
      warn(
        [
          `${path}.queues.rx_used`,
          ...['limit_mbps', 'fault', 'queues.tx_free', 'queues.tx_used', 'priority'].map((key) => `${path}.${key}`),
        ],
        `${client.name} can fall behind, and its rx_used (${rxUsed}) can then hold every shared Rx buffer and starve the others (thesis §5.5). Try 32.`,
      );
    }
  }
}
