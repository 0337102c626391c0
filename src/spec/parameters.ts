import { NIC_CHOICES, type Platform } from '../sim/platform.js';
import * as uses from './cost-uses.js';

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
  /** False only where no value of it could change the point's measurement. */
  readonly usedBy: uses.Uses;
  /** What is physically plausible, and so where `calibrate` may look. Absent if it cannot be fitted. */
  readonly bounds?: { readonly low: number; readonly high: number };
  /** For a number that is newer than some platform files. */
  readonly fallback?: number;
}

type About = Pick<Parameter, 'usedBy' | 'description' | 'bounds' | 'fallback'>;

/** A parameter that `calibrate` may move between `low` and `high`. */
function fittable(usedBy: uses.Uses, description: string, low: number, high: number, more: Partial<About> = {}): About {
  return { usedBy, description, bounds: { low, high }, ...more };
}

const TABLE: { [Name in Section]: Record<Exclude<keyof Platform[Name], keyof typeof NIC_CHOICES>, About> } = {
  nic: {
    linkMbps: { usedBy: uses.always, description: 'Line rate' },
    ringDescriptors: { usedBy: uses.sddf, description: 'Size of each hardware ring under sDDF' },
    txCoalesceFrames: { usedBy: uses.sddf, description: 'Sent frames that raise an interrupt' },
    txCoalesceUs: fittable(uses.sddf, 'Time from the first sent frame to the interrupt', 10, 1000),
    irqGapUs: { usedBy: uses.sddf, description: "The least time between two of the NIC's interrupts", fallback: 0 },
  },
  testbed: {
    delayUs: fittable(uses.always, 'Fixed delay outside the board, both ways together', 5, 500),
    moderationUs: fittable(uses.always, "Interrupt moderation in each generator's NIC", 1, 1000),
    wakeUs: fittable(
      uses.always,
      "How long the core that takes a generator's interrupts needs to leave its deepest idle state",
      1,
      500,
    ),
    switchBufferKib: fittable(uses.always, "The switch's buffer for the board's port", 8, 1024),
    sendBufferKib: fittable(uses.tcp, "The data that each generator's TCP socket holds", 64, 4096, { fallback: 480 }),
    cpuReadingPct: { usedBy: uses.sddf, description: 'What a saturated core reads under seL4' },
  },
  linux: {
    ringDescriptors: { usedBy: uses.linux, description: 'Size of each hardware ring' },
    coalesceFrames: { usedBy: uses.linux, description: 'Frames that raise an interrupt, each way' },
    coalesceUs: { usedBy: uses.linux, description: 'Time from the first frame to the interrupt, each way' },
    pollPackets: { usedBy: uses.linux, description: 'Packets in one NAPI poll' },
    softirqPackets: {
      usedBy: uses.linux,
      description: 'Packets that a softirq polls in one go before it hands over to ksoftirqd',
      fallback: 300,
    },
    midClockRatio: {
      usedBy: uses.linux,
      description: "The middle clock over the board's, which is the lowest",
      fallback: 1,
    },
    topClockRatio: { usedBy: uses.linux, description: "The highest clock over the board's", fallback: 1 },
    idleExitUs: fittable(
      uses.linuxAsleep,
      'How long an idle core takes to wake, where no meter keeps it running',
      1,
      700,
      {
        fallback: 0,
      },
    ),
    socketPackets: fittable(uses.linux, "Packets that a socket's receive buffer holds", 64, 256),
    sliceUs: { usedBy: uses.linux, description: 'How far a task may get ahead of its fair share' },
    cpuReadingPct: {
      usedBy: uses.linuxMeter,
      description: 'What a saturated core reads under the cache-walking meter',
    },
  },
  costs: {
    signalCycles: fittable(uses.sddf, 'Kernel: a signal, or an IRQ acknowledgement', 200, 1500),
    waitCycles: fittable(uses.sddf, 'Kernel: a wait', 50, 1000),
    switchCycles: fittable(uses.sddf, 'Kernel: a switch of threads', 150, 2000),
    irqCycles: fittable(uses.sddf, 'Kernel: an interrupt, less the switch', 300, 3000),
    callCycles: fittable(uses.sddf, 'Kernel: a protected call, or its reply', 284, 2000),
    smpEntryCycles: fittable(uses.smp, 'SMP kernel: surcharge on every entry', 100, 3000),
    smpSwitchCycles: fittable(uses.smp, 'SMP kernel: surcharge on a switch, outside the lock', 20, 3000),
    ipiSendCycles: fittable(uses.severalCores, 'SMP kernel: sending an IPI', 50, 2000),
    ipiReceiveCycles: fittable(uses.severalCores, 'SMP kernel: taking an IPI', 100, 3000),
    smpRemoteEntryCycles: fittable(uses.severalCores, 'Cache misses for a queue entry from another core', 10, 1000),
    smpRemoteKibCycles: fittable(uses.severalCores, "Cache misses for packet data in another core's cache", 10, 2000),
    smpArbitrationCycles: fittable(
      uses.smpArbitration,
      'Tx mux: a surcharge on each packet under round-robin or priority on the SMP kernel, which no known mechanism needs',
      10,
      8000,
    ),
    wakeupCycles: fittable(uses.sddf, "A mux's or copier's event loop, on each wake-up", 20, 3000),
    driverWakeupCycles: fittable(uses.sddf, "The driver's event loop, on each wake-up", 20, 4000),
    driverIrqCycles: fittable(uses.sddf, "Driver: reading and clearing the NIC's events", 20, 4000),
    driverRxCycles: fittable(uses.sddf, 'Driver: taking or refilling an Rx descriptor', 100, 2000),
    driverTxCycles: fittable(uses.sddf, 'Driver: filling or reclaiming a Tx descriptor', 100, 2000),
    invalidateCycles: fittable(
      uses.cacheMaintenance,
      'Rx mux: invalidating a buffer (a system call in the thesis)',
      150,
      2500,
    ),
    rxMuxCycles: fittable(uses.sddf, 'Rx mux: looking up and forwarding a packet', 50, 2000),
    txMuxCycles: fittable(uses.sddf, 'Tx mux: forwarding a packet', 50, 2000),
    returnCycles: fittable(uses.sddf, 'A mux: returning a free buffer', 20, 1000),
    copierCycles: fittable(uses.descriptorPassing, "A copier: a packet's descriptors", 50, 1000),
    copyKibCycles: fittable(uses.copying, 'Copying received data into memory that is not in the cache', 300, 3000),
    clientWakeupCycles: fittable(uses.client, "The client's event loop, on each wake-up", 20, 6000),
    clientRxCycles: fittable(uses.client, 'Client: lwIP input', 200, 8000),
    clientTxCycles: fittable(uses.client, 'Client: lwIP output', 200, 8000),
    clientCopyKibCycles: fittable(uses.client, 'Client: copying into a Tx buffer', 100, 3000),
    clientBacklogCycles: fittable(uses.backlog, 'Client: putting a packet on the backlog and taking it off', 20, 4000),
    clientBuildKibCycles: fittable(uses.ownPackets, 'Client: allocating and filling a packet of its own', 20, 4000),
    cleanKibCycles: fittable(uses.cacheMaintenance, 'Cleaning the cache before DMA', 100, 2000),
    checksumKibCycles: fittable(uses.softwareChecksums, 'Client: a checksum in software', 200, 3000, {
      fallback: 1040,
    }),
    tcpInputCycles: fittable(
      uses.tcp,
      'Client: what TCP adds to the input of any segment, its ACK included',
      50,
      8000,
      {
        fallback: 1200,
      },
    ),
    tcpDataCycles: fittable(uses.tcp, "Client: TCP's receive callback and queueing the echo, less the copy", 50, 8000, {
      fallback: 1300,
    }),
    tcpOutputCycles: fittable(uses.tcp, 'Client: what TCP adds to the output of a segment', 50, 8000, {
      fallback: 650,
    }),
    workFirstKibCycles: fittable(uses.work, '`work`: the cold misses of the first round', 20, 5000),
    workRoundKibCycles: fittable(uses.work, '`work`: each round', 100, 2000),
    txCheckCycles: fittable(uses.txCheck('headers'), "Tx copier: checking a packet's headers", 20, 2000),
    txCopyKibCycles: fittable(uses.txCheck('copy'), 'Tx copier: copying a packet and cleaning the copy', 200, 4000),
    timerCycles: fittable(uses.sddf, 'Timer driver: reading the time or setting a timeout', 50, 8000),
    timeoutCycles: {
      usedBy: uses.sddf,
      description: 'Timer driver: what setting a timeout takes besides',
      fallback: 0,
    },
    doorbellCycles: {
      usedBy: uses.batchDoorbell,
      description: 'Driver: a doorbell, where one serves a whole batch',
      fallback: 0,
    },
    swapCycles: { usedBy: uses.swap, description: "Swapping the Tx mux's program", fallback: 17_000 },
    restartCycles: { usedBy: uses.restart, description: 'Restarting a PD, less its own start', fallback: 37_650 },
    arpCycles: fittable(uses.arp, 'ARP: one request or registration', 100, 5000),
    linuxIrqCycles: fittable(uses.linux, 'Linux: an interrupt and the start of its poll', 1000, 200000),
    linuxRxCycles: fittable(uses.linux, 'Linux: a packet from the NIC to the socket', 2000, 30000),
    linuxTxDoneCycles: fittable(uses.linux, 'Linux: freeing a sent packet', 200, 10000),
    linuxWakeupCycles: fittable(uses.linux, 'Linux: a core leaving idle', 500, 200000),
    linuxSwitchCycles: fittable(uses.linux, 'Linux: a switch to a task', 500, 200000),
    linuxResumeCycles: fittable(
      uses.linuxMeter,
      'Linux: what the cache-walking meter adds when a process resumes on a core that was idle',
      500,
      600000,
      { fallback: 0 },
    ),
    linuxReceiveCycles: fittable(uses.linux, 'Linux: a receive call, less its copy', 1000, 20000),
    linuxSendCycles: fittable(uses.linux, 'Linux: a send call, less its copy', 1000, 30000),
    linuxRemoteCycles: fittable(
      uses.linuxRemote,
      'Linux: cache misses for a packet received on another core',
      100,
      20000,
    ),
    linuxRemoteWakeCycles: fittable(
      uses.linuxRemote,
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
  return (platform[section] as Record<string, number>)[field];
}

/** Cycles are whole. */
export function tidy({ section }: Parameter, value: number): number {
  return section === 'costs' ? Math.round(value) : value;
}

export function withValues(platform: Platform, values: Iterable<readonly [Parameter, number]>): Platform {
  let changed = platform;
  for (const [{ section, field }, value] of values)
    changed = { ...changed, [section]: { ...changed[section], [field]: value } };
  return changed;
}

export type NicChoices = Pick<Platform['nic'], keyof typeof NIC_CHOICES>;

/** A NIC's settings that are not numbers. `given` has a value for some of them. */
export function nicChoices(given: (key: keyof NicChoices) => string | undefined): NicChoices {
  const keys = Object.keys(NIC_CHOICES) as (keyof NicChoices)[];
  return Object.fromEntries(keys.map((key) => [key, given(key) ?? NIC_CHOICES[key][0]])) as NicChoices;
}
