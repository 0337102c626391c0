import type { NicConfig, Placement } from '../sim/composition.js';
import {
  FAULT_NUMBERS,
  type FaultName,
  type LinuxSystem,
  type Neighbour,
  type SddfClient,
  type SddfSystem,
  TX_CHECKS,
  type TxCheck,
  type Work,
} from '../sim/config.js';
import { CLIENTS, NICS, OTHERS, PRESENT } from './assignments.js';
import { flowBuffers, resolveFlows, resolveForwarders, resolvePlacement } from './composition.js';
import { MICROKIT_BUDGET_US, QUEUE_SIZE } from './limits.js';
import { resolveLinuxSettings } from './linux.js';
import {
  NEEDS_BANDWIDTH,
  NEEDS_PLUGIN,
  NEEDS_THESIS,
  type NicBasics,
  type NicNeeds,
  resolveBasics,
  resolveStack,
} from './nic-stack.js';
import type { Plugin } from './plugin.js';
import { scheduling, timesliced } from './scheduling.js';
import type { Settings } from './settings.js';
import { resolveTcp } from './tcp.js';
import { type Member, resolveTraffic } from './traffic.js';

/** As in sDDF's example, which has its clients one below. */
const VSWITCH_PRIORITY = 97;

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
    if (count === 0) settings.skip('that client has a count of 0. Remove it.', path);
    const names = count === null ? [group] : Array.from({ length: count }, (_, i) => `${group}${i + 1}`);
    return names.map((name) => ({ name, group, path }));
  });
}

function resolveLinux(settings: Settings): LinuxSystem {
  settings.skip('Linux has no such setting. Remove it, or move it into a variant with stack: sddf.', 'system');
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
  settings.skip('it is for Linux. Set system.stack: linux.', 'system.linux');
  settings.skip('it is for Linux. For sDDF, set system.kernel: smp and give components a core.', 'system.cores');
  if (thesis)
    settings.skip("the thesis's sDDF has no virtual switch. Set system.protocol: upstream.", 'system.vswitch');
  else settings.skip(NEEDS_THESIS, 'system.arp');
  const declared = settings.namesIn(NICS);
  // A name that is not known is for the rules to report.
  const nicNamed = (name: string | undefined): string | undefined =>
    declared.find((each) => each === name) ?? declared.at(0);
  const scopesOf = (nic: string | undefined): string[] =>
    nic === undefined ? ['system'] : [`${NICS}.${nic}`, 'system'];
  const basicsOf = (nic: string | undefined): NicBasics => resolveBasics(settings, scopesOf(nicNamed(nic)));
  const vswitch = !thesis && settings.has('system.vswitch');
  const others = settings.keysUnder(OTHERS).map((name) => resolveNeighbour(settings, name));
  const clients = membersOf(settings).map((member) => {
    const placement = resolvePlacement(settings, member.path, vswitch);
    return {
      ...resolveClient(settings, member, {
        ...basicsOf(placement.nic),
        thesis,
        vswitch: vswitch && !placement.besideVswitch,
      }),
      ...placement,
    };
  });
  const flows = resolveFlows(settings);
  const forwarders = resolveForwarders(settings, [
    ...clients.flatMap(({ rxVia, txVia }) => [...rxVia, ...txVia]),
    ...flows.flatMap(({ via }) => via),
  ]);
  settings.skip('no client speaks TCP. Set traffic.transport: tcp.', 'system.tcp');
  const { tcp = null, rxMuxBudgetUs = MICROKIT_BUDGET_US } =
    alwaysTcp || clients.some(({ transport }) => transport === 'tcp') ? resolveTcp(settings) : {};
  const needsOf = (nic: string | undefined): NicNeeds => {
    const own = clients.filter((client) => nicNamed(client.nic) === nic);
    const leaving = flows.filter(({ to }) => nicNamed(to) === nic);
    const forwarded = flowBuffers(leaving, forwarders, (from) => basicsOf(from).pool);
    return {
      thesis,
      rxMuxBudgetUs,
      plugins,
      txBuffers: own.reduce((sum, { queues }) => sum + queues.txFree, forwarded),
    };
  };
  const used = [...clients.map(({ nic }) => nic), ...flows.flatMap(({ from, to }) => [from, to])].map(nicNamed);
  settings.skip('no client or flow uses that NIC. Name it in a "nic", "from" or "to", or remove it.', NICS);
  const nics = declared
    .filter((name) => used.includes(name))
    .map((name): NicConfig => {
      settings.get(`${NICS}.${name}`, PRESENT);
      const linkMbps = settings.get<number | null>(`${NICS}.${name}.link_mbps`, null) ?? undefined;
      return { name, linkMbps, ...resolveStack(settings, scopesOf(name), needsOf(name)) };
    });
  const stack = resolveStack(settings, ['system'], needsOf(undefined));
  const { core } = (nics.at(0) ?? stack).driver;
  return {
    stack: 'sddf',
    protocol,
    kernel: settings.get('system.kernel', 'uniprocessor'),
    ...stack,
    timer: scheduling(settings, 'system.timer', timesliced(core, thesis ? 101 : 102, MICROKIT_BUDGET_US)),
    arp: thesis ? scheduling(settings, 'system.arp', timesliced(core, 98)) : null,
    tcp,
    clients,
    others,
    ...(nics.length > 0 && { nics }),
    forwarders,
    flows,
    ...(vswitch && {
      vswitch: scheduling(settings, 'system.vswitch', timesliced(0, VSWITCH_PRIORITY, MICROKIT_BUDGET_US)),
    }),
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

function resolveClient(
  settings: Settings,
  member: Member,
  system: NicBasics & { readonly thesis: boolean; readonly vswitch: boolean },
): Omit<SddfClient, keyof Placement> {
  const { path } = member;
  const hasCopier = settings.get<string>(`${path}.copier`, 'present') !== 'none';
  const own = scheduling(settings, path, timesliced(0, system.vswitch ? VSWITCH_PRIORITY - 1 : 97));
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
  if (!system.weighted) settings.skip(NEEDS_PLUGIN, `${path}.weight`);
  if (!system.thesis) settings.skip(NEEDS_THESIS, `${path}.tx_copier`);
  if (!hasCopier)
    settings.skip(
      'that client has no copier. Remove it.',
      `${path}.copier`,
      `${path}.queues.client_rx`,
      `${path}.queues.rx_free`,
    );
  const copier = timesliced(own.core, Math.min(254, own.priority + (system.vswitch ? 2 : 1)));
  return {
    ...resolveTraffic(settings, member),
    ...resolveWork(settings, member),
    ...own,
    limitMbps: settings.getIf<number | null>(system.limited, NEEDS_BANDWIDTH, `${path}.limit_mbps`, null),
    ...(system.weighted && { weight: settings.get(`${path}.weight`, 1) }),
    address: settings.getIf<SddfClient['address']>(system.thesis, NEEDS_THESIS, `${path}.address`, 'keep'),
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
  return {
    work: settings.get(`${path}.work`, 0),
    workCycles: settings.get(`${path}.work_cycles`, 0),
    workCyclesPerByte: settings.get(`${path}.work_cycles_per_byte`, 0),
  };
}

function faultName(fault: string | number): FaultName | null {
  const found = Object.entries(FAULT_NUMBERS).find(([name, number]) => name === fault || number === fault);
  return found === undefined ? null : (found[0] as FaultName);
}
