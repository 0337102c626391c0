import type { Point } from '../sim/config.js';
import { NIC_CHOICES, type Platform } from '../sim/platform.js';

export type Section = 'nic' | 'testbed' | 'linux' | 'costs';

/** One number of a platform file. */
export interface Parameter {
  /** As files write it: `costs.signal_cycles`. */
  readonly path: string;
  readonly section: Section;
  readonly key: string;
  /** As the simulator's `Platform` has it. */
  readonly field: string;
  readonly unit: string;
  readonly description: string;
  /** What is physically plausible, and so where `calibrate` may look. Absent if it cannot be fitted. */
  readonly bounds?: readonly [number, number];
  /** For a number that is newer than some platform files. */
  readonly fallback?: number;
}

type Entry = readonly [description: string, low?: number, high?: number, fallback?: number];

const TABLE: { [Name in Section]: Record<Exclude<keyof Platform[Name], keyof typeof NIC_CHOICES>, Entry> } = {
  nic: {
    linkMbps: ['Line rate'],
    ringDescriptors: ['Size of each hardware ring under sDDF'],
    txCoalesceFrames: ['Sent frames that raise an interrupt'],
    txCoalesceUs: ['Time from the first sent frame to the interrupt', 10, 1000],
    irqGapUs: ["The least time between two of the NIC's interrupts", undefined, undefined, 0],
  },
  testbed: {
    delayUs: ['Fixed delay outside the board, both ways together', 5, 500],
    moderationUs: ["Interrupt moderation in each generator's NIC", 1, 1000],
    wakeUs: ["How long the core that takes a generator's interrupts needs to leave its deepest idle state", 1, 500],
    switchBufferKib: ["The switch's buffer for the board's port", 8, 1024],
    sendBufferKib: ["The data that each generator's TCP socket holds", 64, 4096, 480],
    cpuReadingPct: ['What a saturated core reads under seL4'],
  },
  linux: {
    ringDescriptors: ['Size of each hardware ring'],
    coalesceFrames: ['Frames that raise an interrupt, each way'],
    coalesceUs: ['Time from the first frame to the interrupt, each way'],
    pollPackets: ['Packets in one NAPI poll'],
    softirqPackets: [
      'Packets that a softirq polls in one go before it hands over to ksoftirqd',
      undefined,
      undefined,
      300,
    ],
    midClockRatio: ["The middle clock over the board's, which is the lowest", undefined, undefined, 1],
    topClockRatio: ["The highest clock over the board's", undefined, undefined, 1],
    idleExitUs: ['How long an idle core takes to wake, where no meter keeps it running', 1, 700, 0],
    socketPackets: ["Packets that a socket's receive buffer holds", 64, 256],
    sliceUs: ['How far a task may get ahead of its fair share'],
    cpuReadingPct: ['What a saturated core reads under the cache-walking meter'],
  },
  costs: {
    signalCycles: ['Kernel: a signal, or an IRQ acknowledgement', 200, 1500],
    waitCycles: ['Kernel: a wait', 50, 1000],
    switchCycles: ['Kernel: a switch of threads', 150, 2000],
    irqCycles: ['Kernel: an interrupt, less the switch', 300, 3000],
    callCycles: ['Kernel: a protected call, or its reply', 284, 2000],
    smpEntryCycles: ['SMP kernel: surcharge on every entry', 100, 3000],
    smpSwitchCycles: ['SMP kernel: surcharge on a switch, outside the lock', 20, 3000],
    ipiSendCycles: ['SMP kernel: sending an IPI', 50, 2000],
    ipiReceiveCycles: ['SMP kernel: taking an IPI', 100, 3000],
    smpRemoteEntryCycles: ['Cache misses for a queue entry from another core', 10, 1000],
    smpRemoteKibCycles: ["Cache misses for packet data in another core's cache", 10, 2000],
    smpArbitrationCycles: [
      'Tx mux: a surcharge on each packet under round-robin or priority on the SMP kernel, which no known mechanism needs',
      10,
      8000,
    ],
    wakeupCycles: ["A mux's or copier's event loop, on each wake-up", 20, 3000],
    driverWakeupCycles: ["The driver's event loop, on each wake-up", 20, 4000],
    driverIrqCycles: ["Driver: reading and clearing the NIC's events", 20, 4000],
    driverRxCycles: ['Driver: taking or refilling an Rx descriptor', 100, 2000],
    driverTxCycles: ['Driver: filling or reclaiming a Tx descriptor', 100, 2000],
    invalidateCycles: ['Rx mux: invalidating a buffer (a system call in the thesis)', 150, 2500],
    rxMuxCycles: ['Rx mux: looking up and forwarding a packet', 50, 2000],
    txMuxCycles: ['Tx mux: forwarding a packet', 50, 2000],
    returnCycles: ['A mux: returning a free buffer', 20, 1000],
    copierCycles: ["A copier: a packet's descriptors", 50, 1000],
    copyKibCycles: ['Copying received data into memory that is not in the cache', 300, 3000],
    clientWakeupCycles: ["The client's event loop, on each wake-up", 20, 6000],
    clientRxCycles: ['Client: lwIP input', 200, 8000],
    clientTxCycles: ['Client: lwIP output', 200, 8000],
    clientCopyKibCycles: ['Client: copying into a Tx buffer', 100, 3000],
    clientBacklogCycles: ['Client: putting a packet on the backlog and taking it off', 20, 4000],
    clientBuildKibCycles: ['Client: allocating and filling a packet of its own', 20, 4000],
    cleanKibCycles: ['Cleaning the cache before DMA', 100, 2000],
    checksumKibCycles: ['Client: a checksum in software', 200, 3000, 1040],
    tcpInputCycles: ['Client: what TCP adds to the input of any segment, its ACK included', 50, 8000, 1200],
    tcpDataCycles: ["Client: TCP's receive callback and queueing the echo, less the copy", 50, 8000, 1300],
    tcpOutputCycles: ['Client: what TCP adds to the output of a segment', 50, 8000, 650],
    workFirstKibCycles: ['`work`: the cold misses of the first round', 20, 5000],
    workRoundKibCycles: ['`work`: each round', 100, 2000],
    txCheckCycles: ["Tx copier: checking a packet's headers", 20, 2000],
    txCopyKibCycles: ['Tx copier: copying a packet and cleaning the copy', 200, 4000],
    timerCycles: ['Timer driver: reading the time or setting a timeout', 50, 8000],
    timeoutCycles: ['Timer driver: what setting a timeout takes besides', undefined, undefined, 0],
    doorbellCycles: ['Driver: a doorbell, where one serves a whole batch', undefined, undefined, 0],
    swapCycles: ["Swapping the Tx mux's program", undefined, undefined, 17_000],
    restartCycles: ['Restarting a PD, less its own start', undefined, undefined, 37_650],
    arpCycles: ['ARP: one request or registration', 100, 5000],
    linuxIrqCycles: ['Linux: an interrupt and the start of its poll', 1000, 200000],
    linuxRxCycles: ['Linux: a packet from the NIC to the socket', 2000, 30000],
    linuxTxDoneCycles: ['Linux: freeing a sent packet', 200, 10000],
    linuxWakeupCycles: ['Linux: a core leaving idle', 500, 200000],
    linuxSwitchCycles: ['Linux: a switch to a task', 500, 200000],
    linuxResumeCycles: [
      'Linux: what the cache-walking meter adds when a process resumes on a core that was idle',
      500,
      600000,
      0,
    ],
    linuxReceiveCycles: ['Linux: a receive call, less its copy', 1000, 20000],
    linuxSendCycles: ['Linux: a send call, less its copy', 1000, 30000],
    linuxRemoteCycles: ['Linux: cache misses for a packet received on another core', 100, 20000],
    linuxRemoteWakeCycles: ['Linux: a process resuming on another core than the one that woke it', 1000, 100000, 0],
  },
};

const UNITS: readonly (readonly [RegExp, string])[] = [
  [/_kib_cycles$/, 'cycles/KiB'],
  [/_cycles$/, 'cycles'],
  [/_us$/, 'µs'],
  [/_mbps$/, 'Mb/s'],
  [/_kib$/, 'KiB'],
  [/_pct$/, '%'],
];

export const PARAMETERS: readonly Parameter[] = (Object.entries(TABLE) as [Section, Record<string, Entry>][]).flatMap(
  ([section, entries]) =>
    Object.entries(entries).map(([field, [description, low, high, fallback]]) => {
      const key = field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
      const unit = UNITS.find(([pattern]) => pattern.test(key))?.[1] ?? key.replace(/.*_/, '');
      const bounds = low === undefined || high === undefined ? undefined : ([low, high] as const);
      return { path: `${section}.${key}`, section, key, field, unit, description, bounds, fallback };
    }),
);

/** The parameters that a spec can override, by their paths there. */
export const OVERRIDES: ReadonlyMap<string, Parameter> = new Map(
  PARAMETERS.map((each) => [each.section === 'costs' ? each.path : `hardware.${each.path}`, each]),
);

export function valueOf(platform: Platform, { section, field }: Parameter): number {
  return (platform[section] as Record<string, number | undefined>)[field] ?? 0;
}

/** Cycles are whole. */
export function tidy({ section }: Parameter, value: number): number {
  return section === 'costs' ? Math.round(value) : value;
}

/** Whether a point has any use for a parameter. */
export function usesParameter({ system, platform, timeline }: Point, path: string): boolean {
  if (path === 'costs.swap_cycles') return timeline?.events.some(({ swap }) => swap) === true;
  if (path === 'costs.restart_cycles') return timeline?.events.some(({ restart }) => restart) === true;
  if (path === 'costs.doorbell_cycles' && platform.nic.doorbell !== 'batch') return false;
  const forLinux = /^(costs\.)?linux/.test(path);
  if (/tcp_|send_buffer/.test(path)) return system.stack === 'sddf' && system.tcp !== null;
  if (system.stack === 'linux' && path.includes('linux_resume')) return system.linux.meter !== 'none';
  if (system.stack === 'linux' && path === 'linux.idle_exit_us') return system.linux.meter === 'none';
  if (system.stack === 'linux') return forLinux || /^testbed|link_mbps|^costs\.(copy|work)_/.test(path);
  if (path.startsWith('costs.checksum')) return platform.nic.checksums === 'software';
  return !forLinux && (system.kernel === 'smp' || !/^costs\.(smp|ipi)_/.test(path));
}

export function withValues(platform: Platform, values: Iterable<readonly [Parameter, number]>): Platform {
  let changed = platform;
  for (const [{ section, field }, value] of values)
    changed = { ...changed, [section]: { ...changed[section], [field]: value } };
  return changed;
}

export type NicChoices = Required<Pick<Platform['nic'], keyof typeof NIC_CHOICES>>;

/** A NIC's settings that are not numbers. `given` has a value for some of them. */
export function nicChoices(given: (key: keyof NicChoices) => string | undefined): NicChoices {
  const keys = Object.keys(NIC_CHOICES) as (keyof NicChoices)[];
  return Object.fromEntries(keys.map((key) => [key, given(key) ?? NIC_CHOICES[key][0]])) as NicChoices;
}
