// What seL4, Microkit and today's sDDF would not let anyone build. It can still be simulated, so these are warnings.
import { FORWARDER_POOL } from '../sim/composition.js';
import { MINIMUM_BUDGET_US, type SddfSystem } from '../sim/config.js';
import { carriesPackets } from '../sim/wiring/links.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { CLIENTS, FORWARDERS } from './assignments.js';
import { componentsOf } from './components.js';
import { MAX_CONNECTIONS, MICROKIT_MAX_PDS, QUEUE_SIZE } from './limits.js';
import type { Report } from './rules.js';
import type { Settings } from './settings.js';

/** `warn` gets each reason less its full stop. */
export function checkBuildable(system: SddfSystem, settings: Settings, warn: Report): void {
  const components = componentsOf(system);
  // What a Microkit file itself gets wrong is reported from there.
  const isOwn = (...paths: string[]): boolean => paths.some((path) => settings.isOwn(path));
  if (components.length > MICROKIT_MAX_PDS) {
    const paths = [
      ...system.clients.flatMap(({ group }) => [`${CLIENTS}.${group}.count`, `${CLIENTS}.${group}`]),
      FORWARDERS,
    ];
    if (isOwn(...paths))
      warn(
        paths,
        `this system cannot be built: it has ${components.length} PDs, and Microkit allows ${MICROKIT_MAX_PDS}`,
      );
  }
  for (const { path, scheduling } of components) {
    const why = whyTooSmall(scheduling.budgetUs);
    if (why !== null && isOwn(`${path}.budget_us`))
      warn([`${path}.budget_us`], `${path}.budget_us cannot be built: ${why}`);
  }
  for (const { group, priority, transport, generators } of system.clients) {
    const path = `${CLIENTS}.${group}`;
    if (priority >= system.timer.priority && isOwn(`${path}.priority`, 'system.timer.priority')) {
      const why = `it calls the timer, so its priority (${priority}) must be below the timer's (${system.timer.priority})`;
      warn([`${path}.priority`, 'system.timer.priority'], `${group} cannot be built: ${why}. Raise the timer's`);
    }
    if (transport === 'tcp' && generators > MAX_CONNECTIONS)
      warn(
        [`${path}.generators`, 'traffic.generators'],
        `sDDF's TCP echo server takes ${MAX_CONNECTIONS} connections, not ${generators}`,
      );
  }
  if (system.protocol === 'upstream') checkQueues(system, settings, warn);
}

/** Null where a PD can run on a budget. */
export function whyTooSmall(budgetUs: number): string | null {
  if (budgetUs > MINIMUM_BUDGET_US) return null;
  const why =
    budgetUs < MINIMUM_BUDGET_US
      ? `seL4 would refuse ${budgetUs}`
      : `with ${budgetUs} a PD restarts its system calls for ever`;
  return `${why}. Give it more than ${MINIMUM_BUDGET_US} µs`;
}

function checkQueues(system: SddfSystem, settings: Settings, warn: Report): void {
  const refuse = (path: string, keys: readonly string[], why: string): void => {
    const paths = keys.map((key) => `${path}.queues.${key}`).filter((each) => settings.isOwn(each));
    if (paths.length > 0) warn(paths, `${paths[0]} cannot be built in today's sDDF: ${why}`);
  };
  const checkPair = (path: string, sizes: Readonly<Record<string, number>>): void => {
    const keys = Object.keys(sizes);
    const values = [...new Set(Object.values(sizes))];
    const odd = values.find((size) => !Number.isInteger(Math.log2(size)));
    if (odd !== undefined) refuse(path, keys, `a queue's size is a power of two, and ${odd} is not`);
    else if (values.length > 1) refuse(path, keys, `${keys.join(' and ')} have one size, not ${values.join(' and ')}`);
  };
  const { nics, clients } = wiringOf(system);
  for (const { driver, rx, tx } of nics) {
    checkPair(driver.path, { rx_used: rx.used.size, rx_free: rx.free.size });
    checkPair(driver.path, { tx_used: tx.used.size });
  }

  for (const { pd, nic, config, rx } of clients) {
    const { path } = pd;
    const { hasCopier, queues } = config;
    const pool = nic.rx.free.size;
    checkPair(path, { tx_used: queues.txUsed, tx_free: queues.txFree });
    checkPair(path, hasCopier ? { client_rx: queues.clientRx } : { rx_used: queues.rxUsed });
    if (hasCopier && rx[0].used.producer.kind !== 'vswitch' && (queues.rxUsed !== pool || queues.rxFree !== pool))
      refuse(path, ['rx_used', 'rx_free'], `the queues to a copier always hold the whole shared pool of ${pool}`);
  }
}

/** Where the simulation has more room than a real system would. */
export function checkGenerosity(system: SddfSystem, settings: Settings, warn: Report): void {
  const { queues, forwarders } = wiringOf(system);
  for (const { name, size, sizePath = '', producer, signalsAlways } of queues.filter(carriesPackets)) {
    if (!signalsAlways || size <= QUEUE_SIZE || settings.originOf(sizePath) !== undefined) continue;
    const why = `the firewall's plain queues hold ${QUEUE_SIZE}, so the real one could overflow`;
    warn(
      [`${producer.path}.signals`, producer.path],
      `the queue ${name} is simulated with ${size} slots, for all the buffers that can reach it. But ${why}`,
    );
  }
  for (const { pd } of forwarders) {
    const pools = queues.filter(({ isPool, consumer }) => isPool && consumer === pd).length;
    const size = `${pools * FORWARDER_POOL} buffers, ${FORWARDER_POOL} for each of its ${pools} outputs`;
    if (pools > 1)
      warn(
        [`${pd.path}.copies`, pd.path],
        `${pd.name} is simulated with ${size}. With one pool of ${FORWARDER_POOL}, it would run out sooner`,
      );
  }
}
