/** What one simulation measured. Null means not measured. */
export interface Measurement {
  readonly warmUpUs: number;
  readonly windowUs: number;
  /** False if a queue was still filling after the longest warm-up. */
  readonly settled: boolean;
  /** Whether the precision asked for was reached; null where a number of samples was asked for. */
  readonly converged: boolean | null;
  readonly intervals: Intervals | null;
  /** Packets sent in the whole simulation, warm-up included. */
  readonly simulatedPackets: number;
  /** The clients, and then the flows. */
  readonly clients: readonly TrafficMeasurement[];
  readonly total: TrafficMeasurement;
  /** As the test bed's idle thread would read it; 100 is one core. */
  readonly cpuPct: number;
  readonly cyclesPerPacket: number | null;
  /** How busy the wire out of the board was: the busiest, where there are several NICs. */
  readonly txWirePct: number;
  /** The same for each NIC, where there are several. */
  readonly txWiresPct?: readonly number[];
  /** Whether two clients ever waited at once at a Tx mux. Present where a policy would choose between them. */
  readonly policyHadChoice?: boolean;
  readonly cores: readonly CoreMeasurement[];
  readonly components: readonly ComponentMeasurement[];
  readonly queues: readonly QueueMeasurement[];
  /** Present where the system has neighbours. */
  readonly others?: readonly NeighbourMeasurement[];
  /** Present where the point has a duration. */
  readonly timeline?: readonly Interval[];
  /** Much of what was delivered in that time had been waiting since the warm-up. */
  readonly draining?: boolean;
}

export interface Interval {
  /** From the end of the warm-up. */
  readonly startUs: number;
  /** In the order of the measurement's own. */
  readonly clients: readonly IntervalTraffic[];
  readonly total: IntervalTraffic;
  readonly cpuPct: number;
}

export interface IntervalTraffic {
  readonly throughputMbps: number;
  readonly lossPct: number;
  /** Of the RTT. Null where nothing came back. */
  readonly medianUs: number | null;
  readonly p99Us: number | null;
}

/** Times run from a release to the end of its work. They are null where no job ended. */
export interface NeighbourMeasurement {
  readonly name: string;
  readonly periods: number;
  readonly missedPeriods: number;
  readonly medianUs: number | null;
  readonly p99Us: number | null;
  readonly maxUs: number;
}

/** Half-widths of 95% intervals, in percent of the figure. */
export interface Intervals {
  readonly cpuPct: number;
  readonly clients: readonly { readonly throughputPct: number; readonly medianPct: number; readonly p99Pct: number }[];
}

export interface TrafficMeasurement {
  readonly name: string;
  readonly requestedMbps: number | null;
  readonly sentMbps: number | null;
  readonly throughputMbps: number;
  readonly lossPct: number | null;
  /** The share that forwarders discarded on purpose, where they did. */
  readonly filteredPct?: number;
  readonly deliveredPackets: number;
  readonly rtt: Rtt | null;
  /** The board's own part of it: from a packet's last bit coming in to its reply's first bit going out. */
  readonly latency: { readonly medianUs: number; readonly p99Us: number; readonly p999Us: number } | null;
  /** Packets lost, by place, or by the queue that a forwarder or the virtual switch found full. Places with none are left out. */
  readonly drops: Readonly<Record<string, number>>;
}

export interface Rtt {
  readonly minUs: number;
  readonly meanUs: number;
  readonly medianUs: number;
  readonly p99Us: number;
  readonly maxUs: number;
  readonly stddevUs: number;
  /** At each of `PERCENTILES`. */
  readonly percentilesUs: readonly number[];
  /** At each of `FRACTIONS`. */
  readonly distributionUs?: readonly number[];
  /** The mean, by stage; stages that took no time are left out. */
  readonly partsUs: Readonly<Record<string, number>>;
}

export interface CoreMeasurement {
  readonly core: number;
  readonly cpuPct: number;
  readonly userPct: number;
  readonly kernelPct: number;
  readonly lockWaitPct: number;
  /** The true share of time with nothing to run. */
  readonly idlePct: number;
}

export interface ComponentMeasurement {
  readonly name: string;
  readonly core: number | null;
  readonly cpuPct: number;
  readonly cycles: number;
  readonly kernelCycles: number;
  readonly kernelEntries: number;
  readonly wakeups: number;
  readonly packets: number;
  readonly throttledPct: number;
}

export interface QueueMeasurement {
  readonly name: string;
  readonly capacity: number;
  readonly meanLength: number;
  readonly maxLength: number;
}

export function missedPct({ periods, missedPeriods }: NeighbourMeasurement): number {
  return (100 * missedPeriods) / Math.max(1, periods);
}
