import {
  type AppName,
  type ClientTraffic,
  FAULT_NUMBERS,
  type FaultName,
  type LinuxSystem,
  type OrderName,
  type Scheduling,
  type SddfClient,
  type SddfSystem,
  TX_CHECKS,
  type TxCheck,
} from '../sim/config.js';
import { CLIENTS } from './assignments.js';
import { LIMITS } from './limits.js';
import type { Settings } from './settings.js';

const QUEUE_SIZE = 512;
const TIMESLICE_US = 20_000;
const MICROKIT_BUDGET_US = 1000;
const DRIVER = { core: 0, priority: 101, budgetUs: 100, periodUs: 400 };

/**
 * Fills in the defaults. It reads only the settings that the chosen stack, protocol and policy use,
 * which is how those that would be ignored are found.
 */
export function resolveSystem(settings: Settings): SddfSystem | LinuxSystem {
  return settings.get<string>('system.stack', 'sddf') === 'linux' ? resolveLinux(settings) : resolveSddf(settings);
}

function resolveLinux(settings: Settings): LinuxSystem {
  const cores = settings.get<number>('system.cores', 1);
  const clients = settings.clients.map((name, i) => ({
    ...resolveTraffic(settings, name),
    // Away from the interrupts, which go to core 0.
    core: settings.get(`${CLIENTS}.${name}.core`, cores === 1 ? 0 : 1 + (i % (cores - 1))),
    work: settings.get(`${CLIENTS}.${name}.work`, 0),
  }));
  return { stack: 'linux', cores, clients };
}

function resolveSddf(settings: Settings): SddfSystem {
  const protocol = settings.get<SddfSystem['protocol']>('system.protocol', 'thesis');
  const thesis = protocol === 'thesis';
  const policy = settings.get<OrderName | 'bandwidth'>('system.tx_mux.policy', 'simple');
  const limited = policy === 'bandwidth';
  const pool = settings.get('system.driver.queues.rx_free', QUEUE_SIZE);
  const clients = settings.clients.map((name) => resolveClient(settings, name, { thesis, limited, pool }));
  const allTxBuffers = clients.reduce((sum, { queues }) => sum + queues.txFree, 0);
  const driver = scheduling(settings, 'system.driver', DRIVER);
  return {
    stack: 'sddf',
    protocol,
    kernel: settings.get('system.kernel', 'uniprocessor'),
    driver: {
      ...driver,
      queues: {
        rxUsed: settings.get('system.driver.queues.rx_used', pool),
        rxFree: pool,
        txUsed: settings.get('system.driver.queues.tx_used', Math.min(allTxBuffers, LIMITS.queueSize)),
      },
    },
    txDriver:
      thesis && settings.has('system.tx_driver')
        ? scheduling(settings, 'system.tx_driver', { ...DRIVER, core: driver.core, priority: 102 })
        : null,
    rxMux: scheduling(settings, 'system.rx_mux', timesliced(0, 99, MICROKIT_BUDGET_US)),
    txMux: {
      ...scheduling(settings, 'system.tx_mux', timesliced(0, 100)),
      order: limited ? settings.get<OrderName>('system.tx_mux.order', 'simple') : policy,
      windowUs: limited ? settings.get('system.tx_mux.window_us', 10_000) : null,
    },
    timer: scheduling(settings, 'system.timer', timesliced(driver.core, 101, MICROKIT_BUDGET_US)),
    arp: thesis ? scheduling(settings, 'system.arp', timesliced(driver.core, 98)) : null,
    clients,
  };
}

function resolveClient(
  settings: Settings,
  name: string,
  system: { thesis: boolean; limited: boolean; pool: number },
): SddfClient {
  const path = `${CLIENTS}.${name}`;
  const own = scheduling(settings, path, timesliced(0, 97));
  const queue = (key: string, size = QUEUE_SIZE): number => settings.get(`${path}.queues.${key}`, size);
  const txCopier = (): SddfClient['txCopier'] => {
    const checks = settings.get<readonly TxCheck[]>(`${path}.tx_copier.checks`, TX_CHECKS);
    return {
      ...scheduling(
        settings,
        `${path}.tx_copier`,
        timesliced(own.core, Math.min(254, Math.max(100, own.priority + 2))),
      ),
      checks: TX_CHECKS.filter((check) => checks.includes(check)),
    };
  };
  return {
    ...resolveTraffic(settings, name),
    ...own,
    work: settings.get(`${path}.work`, 0),
    limitMbps: system.limited ? settings.get<number | null>(`${path}.limit_mbps`, null) : null,
    address: system.thesis ? settings.get<SddfClient['address']>(`${path}.address`, 'keep') : 'keep',
    fault: faultName(settings.get<string | number>(`${path}.fault`, 'none')),
    copier: scheduling(settings, `${path}.copier`, timesliced(own.core, Math.min(254, own.priority + 1))),
    txCopier: system.thesis && settings.has(`${path}.tx_copier`) ? txCopier() : null,
    queues: {
      rxUsed: queue('rx_used'),
      rxFree: queue('rx_free', system.pool),
      clientRx: queue('client_rx'),
      txUsed: queue('tx_used'),
      txFree: queue('tx_free'),
    },
  };
}

function resolveTraffic(settings: Settings, name: string): ClientTraffic {
  const own = (key: string, fallback: number): number =>
    settings.get(`${CLIENTS}.${name}.${key}`, settings.get(`traffic.${key}`, fallback));
  const app = settings.get<AppName>(`${CLIENTS}.${name}.app`, 'echo');
  const loaded = app === 'echo' || app === 'rx-mostly';
  return {
    name,
    app,
    loadMbps: loaded ? own('load_mbps', 100) : null,
    packetBytes: own('packet_bytes', 1472),
    generators: loaded ? own('generators', 4) : 1,
  };
}

function timesliced(core: number, priority: number, budgetUs = TIMESLICE_US): Scheduling {
  return { core, priority, budgetUs, periodUs: budgetUs };
}

/** As in Microkit, a period that is not given equals the budget, except that the driver's stays 400 µs. */
function scheduling(settings: Settings, path: string, defaults: Scheduling): Scheduling {
  const budgetUs = settings.get(`${path}.budget_us`, defaults.budgetUs);
  return {
    core: settings.get(`${path}.core`, defaults.core),
    priority: settings.get(`${path}.priority`, defaults.priority),
    budgetUs,
    periodUs: settings.get(`${path}.period_us`, defaults.periodUs === defaults.budgetUs ? budgetUs : defaults.periodUs),
  };
}

function faultName(fault: string | number): FaultName | null {
  const found = Object.entries(FAULT_NUMBERS).find(([name, number]) => name === fault || number === fault);
  return found === undefined ? null : (found[0] as FaultName);
}

/** An sDDF system's protection domains, by their paths in a spec. */
export function componentsOf(system: SddfSystem): [path: string, scheduling: Scheduling][] {
  const all: [string, Scheduling | null][] = [
    ['system.driver', system.driver],
    ['system.tx_driver', system.txDriver],
    ['system.rx_mux', system.rxMux],
    ['system.tx_mux', system.txMux],
    ...system.clients.flatMap((client): [string, Scheduling | null][] => [
      [`${CLIENTS}.${client.name}`, client],
      [`${CLIENTS}.${client.name}.copier`, client.copier],
      [`${CLIENTS}.${client.name}.tx_copier`, client.txCopier],
    ]),
    ['system.timer', system.timer],
    ['system.arp', system.arp],
  ];
  return all.filter((entry): entry is [string, Scheduling] => entry[1] !== null);
}

/** How many cores a system keeps busy. */
export function coresUsed(system: SddfSystem | LinuxSystem): number {
  return system.stack === 'linux' ? system.cores : new Set(componentsOf(system).map(([, { core }]) => core)).size;
}
