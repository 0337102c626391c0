import type { FlowConfig, ForwarderConfig, NicConfig, NicStack, Placement } from './composition.js';
import type { Timeline } from './events.js';
import type { Costs, Numbers, Platform } from './platform.js';

/** One fully resolved configuration with its seed: plain data, and all that a simulation depends on. */
export interface Point {
  readonly seed: number;
  readonly platform: Platform;
  readonly system: SddfSystem | LinuxSystem;
  /** Replies to collect from each client: the most, where there is a `precision`. */
  readonly samples: number;
  readonly precision: Precision | null;
  readonly broadcastPps: number;
  /** Present where it is followed over time, in place of its steady state. */
  readonly timeline?: Timeline;
  /** Present where its queues get less time to settle than usual. */
  readonly maxWarmUpUs?: number;
}

/** When a point's figures are known well enough to stop. */
export interface Precision {
  /** The half-width of the 95% intervals of throughput and CPU. */
  readonly pct: number;
  /** Replies to collect from each client whatever the intervals say. */
  readonly leastSamples: number;
}

/** seL4 lets no thread run on less: twice its worst-case entry. */
export const MINIMUM_BUDGET_US = 20;

export interface Scheduling {
  readonly core: number;
  readonly priority: number;
  readonly budgetUs: number;
  readonly periodUs: number;
}

export const APP_NAMES = ['echo', 'rx-mostly', 'tx-mostly', 'tx-initiated', 'idle'] as const;
export const ARRIVAL_NAMES = ['paced', 'poisson', 'bursts'] as const;
export const TRANSPORTS = ['udp', 'tcp'] as const;
export const ORDER_NAMES = ['simple', 'round-robin', 'priority'] as const;
export const TX_CHECKS = ['metadata', 'headers', 'copy'] as const;

/** Each fault's number in the thesis's §5.5. Items 4 and 10 each describe two; the number means the first. */
export const FAULT_NUMBERS = {
  'rx-used-tail': 1,
  'rx-bad-metadata': 2,
  'rx-free-head': 3,
  'rx-signal-storm': 4,
  'rx-no-signal': 4,
  'rx-write-after-free': 5,
  'rx-double-free': 6,
  'tx-bad-metadata': 7,
  'tx-used-head': 8,
  'tx-write-after-send': 9,
  'tx-signal-storm': 10,
  'tx-no-signal': 10,
  'tx-free-tail': 11,
  'tx-double-send': 12,
  'lose-buffers': 13,
} as const;

export type AppName = (typeof APP_NAMES)[number];
export type OrderName = (typeof ORDER_NAMES)[number];
export type TxCheck = (typeof TX_CHECKS)[number];
export type FaultName = keyof typeof FAULT_NUMBERS;

/** Payload sizes, in rising order, each with its share of the packets. The shares add up to 1. */
export type PacketMix = readonly (readonly [bytes: number, share: number])[];

/** What the test bed needs to know of a client, on either stack. */
export interface ClientTraffic {
  readonly name: string;
  /** Its name in the spec, which several share where that has a `count`. */
  readonly group: string;
  readonly app: AppName;
  /** Null for the applications that transmit as fast as they can, and 0 for an idle one. */
  readonly loadMbps: number | null;
  /** Under TCP, a message. With a mix, the mean. */
  readonly packetBytes: number;
  readonly packetMix?: PacketMix;
  /** What it answers each packet with, where that is not the packet itself. */
  readonly replyBytes?: number;
  readonly generators: number;
  readonly transport: (typeof TRANSPORTS)[number];
  readonly arrivals: (typeof ARRIVAL_NAMES)[number];
  readonly burstPackets: number;
}

/** What an application does to each packet. */
export interface Work {
  /** Rounds of copy and checksum. */
  readonly work: number;
  readonly workCycles: number;
  readonly workCyclesPerByte: number;
}

/** How the echo socket and lwIP are set up. docs/model.md explains each. */
export interface TcpSettings {
  readonly windowBytes: number;
  readonly sendBufferBytes: number;
  readonly ringBytes: number;
  readonly windowReopens: 'on-ack' | 'on-copy';
  readonly push: 'on-data' | 'on-ack';
  readonly clock: 'timer' | 'counter';
  readonly timer: 'periodic' | 'when-due';
}

export interface SddfClient extends ClientTraffic, Work, Scheduling, Placement {
  readonly limitMbps: number | null;
  /** For a plug-in's policy. */
  readonly weight?: number;
  readonly address: 'keep' | 'change' | 'remove';
  readonly fault: FaultName | null;
  /** Without a copier it reads the shared Rx buffers, and `copier` and `queues.clientRx` mean nothing. */
  readonly hasCopier: boolean;
  readonly copier: Scheduling;
  readonly txCopier: (Scheduling & { readonly checks: readonly TxCheck[] }) | null;
  readonly queues: Numbers<'rxUsed' | 'rxFree' | 'clientRx' | 'txUsed' | 'txFree'>;
}

/** A PD that takes CPU and touches no packets. */
export interface Neighbour extends Scheduling {
  readonly name: string;
  readonly workUs: number;
  readonly everyUs: number;
}

/** A policy of a user's plug-in, and which version of which file has it. */
export interface PluginChoice {
  readonly policy: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly file: string;
  readonly sha256: string;
  /** False where the file imports others, so that its hash does not stand for all that it does. */
  readonly selfContained: boolean;
}

/** With `nics`, its own driver and muxes are only their defaults. */
export interface SddfSystem extends NicStack {
  readonly stack: 'sddf';
  readonly protocol: 'thesis' | 'upstream';
  readonly kernel: 'uniprocessor' | 'smp';
  readonly txMux: Scheduling & {
    readonly order: OrderName;
    /** Takes the place of `order`. */
    readonly plugin?: PluginChoice;
    /** The bandwidth policy's window; null where there is no limiter. */
    readonly windowUs: number | null;
  };
  readonly timer: Scheduling;
  readonly arp: Scheduling | null;
  /** Null where no client speaks TCP. */
  readonly tcp: TcpSettings | null;
  readonly clients: readonly SddfClient[];
  readonly others: readonly Neighbour[];
  readonly nics?: readonly NicConfig[];
  readonly forwarders: readonly ForwarderConfig[];
  readonly flows: readonly FlowConfig[];
  readonly vswitch?: Scheduling;
}

export interface LinuxClient extends ClientTraffic, Work {
  readonly core: number;
}

/** How Linux is set up. docs/model.md explains each. */
export const LINUX_CHOICES = {
  governor: ['schedutil', 'fixed', 'performance'],
  echo: ['normal', 'real-time'],
  meter: ['none', 'cache-walking'],
} as const;

export type LinuxSettings = { readonly [Key in keyof typeof LINUX_CHOICES]: (typeof LINUX_CHOICES)[Key][number] };

export interface LinuxSystem {
  readonly stack: 'linux';
  readonly linux: LinuxSettings;
  readonly cores: number;
  readonly clients: readonly LinuxClient[];
}

/** Whether a client is offered a load, or sends of its own accord. */
export function hasTraffic({ loadMbps }: ClientTraffic): boolean {
  return loadMbps !== 0;
}

export function neighboursOf(system: Point['system']): readonly Neighbour[] {
  return system.stack === 'sddf' ? system.others : [];
}

/** A point's policies all come from one plug-in. */
export function pluginOf({ system, timeline }: Pick<Point, 'system' | 'timeline'>): PluginChoice | undefined {
  if (system.stack !== 'sddf') return undefined;
  const systems = [system, ...(timeline?.events ?? []).map((event) => event.system)];
  return systems.flatMap((each) => each.nics ?? [each]).find(({ txMux }) => txMux.plugin)?.txMux.plugin;
}

/** The cycles that a per-KiB cost comes to for one packet. */
export function forBytes(kibCycles: number, bytes: number): number {
  return Math.floor((kibCycles * bytes + 512) / 1024);
}

/** The cycles of a client's work on one packet. Of its rounds, only the first can find the data cold. */
export function cyclesOfWork(costs: Costs, work: Work, bytes: number, cold = true): number {
  const { work: rounds, workCycles, workCyclesPerByte } = work;
  const kibCycles = (cold ? costs.workFirstKibCycles : 0) + rounds * costs.workRoundKibCycles;
  return workCycles + Math.round(workCyclesPerByte * bytes) + (rounds === 0 ? 0 : forBytes(kibCycles, bytes));
}

/** Where an RTT's distribution is read off. */
export const PERCENTILES: readonly number[] = [1, 25, 50, 75, 90, 95, 99, 99.7, 99.9];

/** The same, finely enough to draw it: every fiftieth of the packets, and then the tail. */
export const FRACTIONS: readonly number[] = [...Array.from({ length: 50 }, (_, i) => i / 50), 0.99, 0.995, 0.999, 1];
