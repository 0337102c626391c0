// The parts of a point that take it beyond an echo through one NIC.
import type { ClientTraffic, Point, Scheduling, SddfSystem } from './config.js';

/** The PDs that serve one NIC. */
export interface NicStack {
  readonly driver: Scheduling & { readonly queues: Readonly<Record<'rxUsed' | 'rxFree' | 'txUsed', number>> };
  readonly txDriver: Scheduling | null;
  readonly rxMux: Scheduling;
  readonly txMux: SddfSystem['txMux'];
  /** Where present, these take the free buffers over from the muxes. */
  readonly rxFreeMux?: Scheduling;
  readonly txFreeMux?: Scheduling;
}

export interface NicConfig extends NicStack {
  /** Absent for the one NIC of a system that names none. */
  readonly name?: string;
  /** The platform's, where absent. */
  readonly linkMbps?: number;
}

export const SIGNALLING = ['asked', 'always'] as const;

/** A PD of the user's own, which works on each packet and passes it on. */
export interface ForwarderConfig extends Scheduling {
  readonly name: string;
  readonly workCycles: number;
  readonly workCyclesPerByte: number;
  readonly filterPct: number;
  readonly copies: boolean;
  readonly signals: (typeof SIGNALLING)[number];
  /** The size of each of its inputs. Null: they hold every buffer that can reach them. */
  readonly queue: number | null;
}

/** Traffic that comes in by one NIC and leaves by another, with no client on its way. */
export interface FlowConfig extends ClientTraffic {
  /** The NICs' names. The first NIC, where absent. */
  readonly from?: string;
  readonly to?: string;
  readonly via: readonly string[];
}

/** Where a client stands among NICs, forwarders and other clients. */
export interface Placement {
  /** The first NIC, where absent. */
  readonly nic?: string;
  readonly rxVia: readonly string[];
  readonly txVia: readonly string[];
  /** The client that it sends its load to, through the virtual switch. */
  readonly sendsTo?: string;
  /** It hangs from the muxes, though there is a virtual switch. */
  readonly besideVswitch?: boolean;
}

/** A copying forwarder has this many buffers for each of its outputs. */
export const FORWARDER_POOL = 512;

export function nicsOf(system: SddfSystem): readonly NicConfig[] {
  return system.nics ?? [system];
}

/** Where a NIC stands among `nicsOf`. */
export function nicIndex(nics: readonly NicConfig[], name: string | undefined): number {
  const index = nics.findIndex((nic) => nic.name === name);
  return Math.max(0, index);
}

/** The rate of each NIC's link, on either stack. */
export function linkRates({ system, platform }: Point): number[] {
  if (system.stack === 'linux') return [platform.nic.linkMbps];
  return nicsOf(system).map(({ linkMbps }) => linkMbps ?? platform.nic.linkMbps);
}

export function flowsOf(system: Point['system']): readonly FlowConfig[] {
  return system.stack === 'sddf' ? system.flows : [];
}

/** All that has a row of traffic in the results: the clients, and then the flows. */
export function trafficOf(system: Point['system']): readonly ClientTraffic[] {
  return [...system.clients, ...flowsOf(system)];
}
