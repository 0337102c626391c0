import {
  FAULT_NUMBERS,
  type FaultName,
  type LinuxSystem,
  type Neighbour,
  ORDER_NAMES,
  type Scheduling,
  type SddfClient,
  type SddfSystem,
  TX_CHECKS,
  type TxCheck,
  type Work,
} from '../sim/config.js';
import { CLIENTS, OTHERS, PRESENT } from './assignments.js';
import { DRIVER, LIMITS, MICROKIT_BUDGET_US } from './limits.js';
import { resolveLinuxSettings } from './linux.js';
import { choosePlugin, type Plugin } from './plugin.js';
import type { Settings } from './settings.js';
import { resolveTcp } from './tcp.js';
import { type Member, resolveTraffic } from './traffic.js';
import type { Value } from './validate.js';

const QUEUE_SIZE = 512;

const TIMESLICE_US = 20_000;

/**
 * Fills in the defaults. It reads only the settings that the chosen stack, protocol and policy use,
 * which is how those that would be ignored are found.
 */
export function resolveSystem(settings: Settings, plugins: readonly Plugin[] = []): SddfSystem | LinuxSystem {
  return settings.get<string>('system.stack', 'sddf') === 'linux'
    ? resolveLinux(settings)
    : resolveSddf(settings, plugins);
}

/** The system as it would be built, whatever traffic it then gets. So it has its TCP settings under UDP too. */
export function resolveBuild(settings: Settings): SddfSystem | LinuxSystem {
  const system = resolveSystem(settings);
  return system.stack === 'sddf' && system.protocol === 'upstream' ? resolveSddf(settings, [], true) : system;
}

function membersOf(settings: Settings): Member[] {
  return settings.clients.flatMap((group) => {
    const path = `${CLIENTS}.${group}`;
    const count = settings.get<number | null>(`${path}.count`, null);
    const names = count === null ? [group] : Array.from({ length: count }, (_, i) => `${group}${i + 1}`);
    return names.map((name) => ({ name, group, path }));
  });
}

function resolveLinux(settings: Settings): LinuxSystem {
  const cores = settings.get<number>('system.cores', 1);
  const clients = membersOf(settings).map((member, i) => ({
    ...resolveTraffic(settings, member),
    ...resolveWork(settings, member),
    // Away from the interrupts, which go to core 0.
    core: settings.get(`${member.path}.core`, cores === 1 ? 0 : 1 + (i % (cores - 1))),
  }));
  return { stack: 'linux', linux: resolveLinuxSettings(settings), cores, clients };
}

function resolveSddf(settings: Settings, plugins: readonly Plugin[], alwaysTcp = false): SddfSystem {
  const protocol = settings.get<SddfSystem['protocol']>('system.protocol', 'thesis');
  const thesis = protocol === 'thesis';
  const policy = settings.get<string>('system.tx_mux.policy', 'simple');
  const limited = policy === 'bandwidth';
  const chosen = limited ? settings.get<string>('system.tx_mux.order', 'simple') : policy;
  const order = ORDER_NAMES.find((name) => name === chosen);
  const others = settings.keysUnder(OTHERS).map((name) => resolveNeighbour(settings, name));
  const pool = settings.get('system.driver.queues.rx_free', QUEUE_SIZE);
  const clients = membersOf(settings).map((member) =>
    resolveClient(settings, member, { thesis, limited, pool, weighted: order === undefined }),
  );
  const { tcp = null, rxMuxBudgetUs = MICROKIT_BUDGET_US } =
    alwaysTcp || clients.some(({ transport }) => transport === 'tcp') ? resolveTcp(settings) : {};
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
    rxMux: scheduling(settings, 'system.rx_mux', timesliced(0, 99, rxMuxBudgetUs)),
    txMux: {
      ...scheduling(settings, 'system.tx_mux', timesliced(0, 100)),
      order: order ?? 'simple',
      ...(order === undefined && {
        plugin: choosePlugin(chosen, optionsAt(settings, 'system.tx_mux.options'), plugins),
      }),
      windowUs: limited ? settings.get('system.tx_mux.window_us', 10_000) : null,
    },
    timer: scheduling(settings, 'system.timer', timesliced(driver.core, thesis ? 101 : 102, MICROKIT_BUDGET_US)),
    arp: thesis ? scheduling(settings, 'system.arp', timesliced(driver.core, 98)) : null,
    tcp,
    clients,
    ...(others.length > 0 && { others }),
  };
}

function resolveNeighbour(settings: Settings, name: string): Neighbour {
  const path = `${OTHERS}.${name}`;
  return {
    name,
    ...scheduling(settings, path, timesliced(0, 0, MICROKIT_BUDGET_US)),
    workUs: settings.get(`${path}.work_us`, 0),
    everyUs: settings.get(`${path}.every_us`, 0),
  };
}

function optionsAt(settings: Settings, path: string): Record<string, unknown> {
  const valueAt = (inner: string): unknown => {
    const value = settings.get<Value>(inner, PRESENT);
    return value === PRESENT
      ? optionsAt(settings, inner)
      : value === 'true' || value === 'false'
        ? value === 'true'
        : value;
  };
  return Object.fromEntries(settings.keysUnder(path).map((key) => [key, valueAt(`${path}.${key}`)]));
}

function resolveClient(
  settings: Settings,
  member: Member,
  system: { thesis: boolean; limited: boolean; pool: number; weighted: boolean },
): SddfClient {
  const { path } = member;
  const hasCopier = settings.get<string>(`${path}.copier`, 'present') !== 'none';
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
  const copier = timesliced(own.core, Math.min(254, own.priority + 1));
  return {
    ...resolveTraffic(settings, member),
    ...resolveWork(settings, member),
    ...own,
    limitMbps: system.limited ? settings.get<number | null>(`${path}.limit_mbps`, null) : null,
    ...(system.weighted && { weight: settings.get(`${path}.weight`, 1) }),
    address: system.thesis ? settings.get<SddfClient['address']>(`${path}.address`, 'keep') : 'keep',
    fault: faultName(settings.get<string | number>(`${path}.fault`, 'none')),
    hasCopier,
    copier: hasCopier ? scheduling(settings, `${path}.copier`, copier) : copier,
    txCopier: system.thesis && settings.has(`${path}.tx_copier`) ? txCopier() : null,
    queues: {
      rxUsed: queue('rx_used', system.thesis ? QUEUE_SIZE : system.pool),
      // A client that frees shared buffers itself never waits to do so.
      rxFree: hasCopier ? queue('rx_free', system.pool) : system.pool,
      clientRx: hasCopier ? queue('client_rx') : QUEUE_SIZE,
      txUsed: queue('tx_used'),
      txFree: queue('tx_free'),
    },
  };
}

function resolveWork(settings: Settings, { path }: Member): Work {
  return { work: settings.get(`${path}.work`, 0), workCycles: settings.get(`${path}.work_cycles`, 0) };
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
