// Forwarders, flows, and where a client stands among them.
import { type FlowConfig, FORWARDER_POOL, type ForwarderConfig, type Placement } from '../sim/composition.js';
import { FLOWS, FORWARDERS, PRESENT } from './assignments.js';
import { scheduling, timesliced } from './scheduling.js';
import type { Settings } from './settings.js';
import { resolveTraffic } from './traffic.js';

/** That of a copier: below the muxes, and above a client. */
const FORWARDER_PRIORITY = 98;

export function resolvePlacement(settings: Settings, path: string, hasVswitch: boolean): Placement {
  const nic = settings.get<string | null>(`${path}.nic`, null);
  const rxVia = settings.get<readonly string[]>(`${path}.rx_via`, []);
  const txVia = settings.get<readonly string[]>(`${path}.tx_via`, []);
  const why = 'there is no virtual switch. Add "system.vswitch: {}", or remove it.';
  const onVswitch = settings.getIf<boolean>(hasVswitch, why, `${path}.on_vswitch`, true);
  const sendsTo = settings.get<string | null>(`${path}.sends_to`, null);
  return {
    ...(nic !== null && { nic }),
    rxVia,
    txVia,
    ...(sendsTo !== null && { sendsTo }),
    ...(!onVswitch && { besideVswitch: true }),
  };
}

export function resolveFlows(settings: Settings): FlowConfig[] {
  return settings.namesIn(FLOWS).map((name) => {
    const path = `${FLOWS}.${name}`;
    settings.get(path, PRESENT);
    return {
      ...resolveTraffic(settings, { name, group: name, path }),
      from: settings.get<string | null>(`${path}.from`, null) ?? undefined,
      via: settings.get<readonly string[]>(`${path}.via`, []),
      to: settings.get<string | null>(`${path}.to`, null) ?? undefined,
    };
  });
}

/** Those that are on some route. The rest are left unread, and so are reported unless another point uses them. */
export function resolveForwarders(settings: Settings, used: readonly string[]): ForwarderConfig[] {
  settings.skip('no route goes through it. Name it in a "via", "rx_via" or "tx_via", or remove it.', FORWARDERS);
  const names = settings.namesIn(FORWARDERS).filter((name) => used.includes(name));
  return names.map((name) => {
    const path = `${FORWARDERS}.${name}`;
    settings.get(path, PRESENT);
    return {
      name,
      ...scheduling(settings, path, timesliced(0, FORWARDER_PRIORITY)),
      workCycles: settings.get(`${path}.work_cycles`, 0),
      workCyclesPerByte: settings.get(`${path}.work_cycles_per_byte`, 0),
      filterPct: settings.get(`${path}.filter_pct`, 0),
      copies: settings.get<boolean>(`${path}.copies`, false),
      signals: settings.get<ForwarderConfig['signals']>(`${path}.signals`, 'asked'),
      queue: settings.get<number | null>(`${path}.queue`, null),
    };
  });
}

/** How many buffers some flows can have on their way out, where `poolOf` gives a NIC's. */
export function flowBuffers(
  flows: readonly FlowConfig[],
  forwarders: readonly ForwarderConfig[],
  poolOf: (nic: string | undefined) => number,
): number {
  const copied = flows.filter(({ via }) => forwarders.some(({ name, copies }) => copies && via.includes(name)));
  const sources = new Set(flows.filter((flow) => !copied.includes(flow)).map(({ from }) => from));
  return [...sources].reduce((sum, nic) => sum + poolOf(nic), copied.length * FORWARDER_POOL);
}
