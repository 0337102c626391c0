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
  readonly bounds?: { readonly low: number; readonly high: number };
  /** For a number that is newer than some platform files. */
  readonly fallback?: number;
}

type About = Pick<Parameter, 'description' | 'bounds' | 'fallback'>;

/** A parameter that `calibrate` may move between `low` and `high`. */
function fittable(description: string, low: number, high: number, more: Partial<About> = {}): About {
  return { description, bounds: { low, high }, ...more };
}

const TABLE: { [Name in Section]: Record<Exclude<keyof Platform[Name], keyof typeof NIC_CHOICES>, About> } = {
  nic: {
    linkMbps: { description: 'Line rate' },
    ringDescriptors: { description: 'Size of each hardware ring under sDDF' },
    txCoalesceFrames: { description: 'Sent frames that raise an interrupt' },
    txCoalesceUs: fittable('Time from the first sent frame to the interrupt', 10, 1000),
    irqGapUs: { description: "The least time between two of the NIC's interrupts", fallback: 0 },
  },
  testbed: {
    delayUs: fittable('Fixed delay outside the board, both ways together', 5, 500),
    moderationUs: fittable("Interrupt moderation in each generator's NIC", 1, 1000),
    wakeUs: fittable(
      "How long the core that takes a generator's interrupts needs to leave its deepest idle state",
      1,
      500,
    ),
    switchBufferKib: fittable("The switch's buffer for the board's port", 8, 1024),
    sendBufferKib: fittable("The data that each generator's TCP socket holds", 64, 4096, { fallback: 480 }),
    cpuReadingPct: { description: 'What a saturated core reads under seL4' },
  },
  linux: {
    ringDescriptors: { description: 'Size of each hardware ring' },
    coalesceFrames: { description: 'Frames that raise an interrupt, each way' },
    coalesceUs: { description: 'Time from the first frame to the interrupt, each way' },
    pollPackets: { description: 'Packets in one NAPI poll' },
    softirqPackets: {
      description: 'Packets that a softirq polls in one go before it hands over to ksoftirqd',
      fallback: 300,
    },
    midClockRatio: { description: "The middle clock over the board's, which is the lowest", fallback: 1 },
    topClockRatio: { description: "The highest clock over the board's", fallback: 1 },
    idleExitUs: fittable('How long an idle core takes to wake, where no meter keeps it running', 1, 700, {
      fallback: 0,
    }),
    socketPackets: fittable("Packets that a socket's receive buffer holds", 64, 256),
    sliceUs: { description: 'How far a task may get ahead of its fair share' },
    cpuReadingPct: { description: 'What a saturated core reads under the cache-walking meter' },
  },
  costs: {
    signalCycles: fittable('Kernel: a signal, or an IRQ acknowledgement', 200, 1500),
    waitCycles: fittable('Kernel: a wait', 50, 1000),
    switchCycles: fittable('Kernel: a switch of threads', 150, 2000),
    irqCycles: fittable('Kernel: an interrupt, less the switch', 300, 3000),
    callCycles: fittable('Kernel: a protected call, or its reply', 284, 2000),
    smpEntryCycles: fittable('SMP kernel: surcharge on every entry', 100, 3000),
    smpSwitchCycles: fittable('SMP kernel: surcharge on a switch, outside the lock', 20, 3000),
    ipiSendCycles: fittable('SMP kernel: sending an IPI', 50, 2000),
    ipiReceiveCycles: fittable('SMP kernel: taking an IPI', 100, 3000),
    smpRemoteEntryCycles: fittable('Cache misses for a queue entry from another core', 10, 1000),
    smpRemoteKibCycles: fittable("Cache misses for packet data in another core's cache", 10, 2000),
    smpArbitrationCycles: fittable(
      'Tx mux: a surcharge on each packet under round-robin or priority on the SMP kernel, which no known mechanism needs',
      10,
      8000,
    ),
    wakeupCycles: fittable("A mux's or copier's event loop, on each wake-up", 20, 3000),
    driverWakeupCycles: fittable("The driver's event loop, on each wake-up", 20, 4000),
    driverIrqCycles: fittable("Driver: reading and clearing the NIC's events", 20, 4000),
    driverRxCycles: fittable('Driver: taking or refilling an Rx descriptor', 100, 2000),
    driverTxCycles: fittable('Driver: filling or reclaiming a Tx descriptor', 100, 2000),
    invalidateCycles: fittable('Rx mux: invalidating a buffer (a system call in the thesis)', 150, 2500),
    rxMuxCycles: fittable('Rx mux: looking up and forwarding a packet', 50, 2000),
    txMuxCycles: fittable('Tx mux: forwarding a packet', 50, 2000),
    returnCycles: fittable('A mux: returning a free buffer', 20, 1000),
    copierCycles: fittable("A copier: a packet's descriptors", 50, 1000),
    copyKibCycles: fittable('Copying received data into memory that is not in the cache', 300, 3000),
    clientWakeupCycles: fittable("The client's event loop, on each wake-up", 20, 6000),
    clientRxCycles: fittable('Client: lwIP input', 200, 8000),
    clientTxCycles: fittable('Client: lwIP output', 200, 8000),
    clientCopyKibCycles: fittable('Client: copying into a Tx buffer', 100, 3000),
    clientBacklogCycles: fittable('Client: putting a packet on the backlog and taking it off', 20, 4000),
    clientBuildKibCycles: fittable('Client: allocating and filling a packet of its own', 20, 4000),
    cleanKibCycles: fittable('Cleaning the cache before DMA', 100, 2000),
    checksumKibCycles: fittable('Client: a checksum in software', 200, 3000, { fallback: 1040 }),
    tcpInputCycles: fittable('Client: what TCP adds to the input of any segment, its ACK included', 50, 8000, {
      fallback: 1200,
    }),
    tcpDataCycles: fittable("Client: TCP's receive callback and queueing the echo, less the copy", 50, 8000, {
      fallback: 1300,
    }),
    tcpOutputCycles: fittable('Client: what TCP adds to the output of a segment', 50, 8000, { fallback: 650 }),
    workFirstKibCycles: fittable('`work`: the cold misses of the first round', 20, 5000),
    workRoundKibCycles: fittable('`work`: each round', 100, 2000),
    txCheckCycles: fittable("Tx copier: checking a packet's headers", 20, 2000),
    txCopyKibCycles: fittable('Tx copier: copying a packet and cleaning the copy', 200, 4000),
    timerCycles: fittable('Timer driver: reading the time or setting a timeout', 50, 8000),
    timeoutCycles: { description: 'Timer driver: what setting a timeout takes besides', fallback: 0 },
    doorbellCycles: { description: 'Driver: a doorbell, where one serves a whole batch', fallback: 0 },
    swapCycles: { description: "Swapping the Tx mux's program", fallback: 17_000 },
    restartCycles: { description: 'Restarting a PD, less its own start', fallback: 37_650 },
    arpCycles: fittable('ARP: one request or registration', 100, 5000),
    linuxIrqCycles: fittable('Linux: an interrupt and the start of its poll', 1000, 200000),
    linuxRxCycles: fittable('Linux: a packet from the NIC to the socket', 2000, 30000),
    linuxTxDoneCycles: fittable('Linux: freeing a sent packet', 200, 10000),
    linuxWakeupCycles: fittable('Linux: a core leaving idle', 500, 200000),
    linuxSwitchCycles: fittable('Linux: a switch to a task', 500, 200000),
    linuxResumeCycles: fittable(
      'Linux: what the cache-walking meter adds when a process resumes on a core that was idle',
      500,
      600000,
      { fallback: 0 },
    ),
    linuxReceiveCycles: fittable('Linux: a receive call, less its copy', 1000, 20000),
    linuxSendCycles: fittable('Linux: a send call, less its copy', 1000, 30000),
    linuxRemoteCycles: fittable('Linux: cache misses for a packet received on another core', 100, 20000),
    linuxRemoteWakeCycles: fittable(
      'Linux: a process resuming on another core than the one that woke it',
      1000,
      100000,
      { fallback: 0 },
    ),
  },
};

/** By how a key ends. The first that fits is taken. */
const UNITS = { kib_cycles: 'cycles/KiB', cycles: 'cycles', us: 'µs', mbps: 'Mb/s', kib: 'KiB', pct: '%' };

export const PARAMETERS: readonly Parameter[] = (Object.entries(TABLE) as [Section, Record<string, About>][]).flatMap(
  ([section, entries]) =>
    Object.entries(entries).map(([field, entry]) => {
      const key = field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
      const unit = Object.entries(UNITS).find(([ending]) => key.endsWith(`_${ending}`))?.[1] ?? key.replace(/.*_/, '');

      return { path: `${section}.${key}`, section, key, field, unit, ...entry };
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
