import { Histogram } from '../engine/histogram.js';
import type { Measurement, Rtt, TrafficMeasurement } from '../measurement.js';
import { Drop, DROP_NAMES, type Flow, Stage, STAGE_NAMES } from '../net/flow.js';
import type { World } from '../world.js';
import { sum } from './batch-means.js';

/** Zeroes a world's counters, and later reads them as a measurement. */
export class Meter {
  readonly startUs: number;
  private readonly startCycle: number;
  private readonly flows: readonly Flow[];
  private readonly before: readonly { readonly sent: number; readonly delivered: number }[];

  constructor(private readonly world: World) {
    const { board, testbed } = world;
    this.startUs = world.nowUs;
    this.startCycle = world.clock.now;
    this.flows = testbed.peers.map(({ flow }) => flow);
    this.before = this.flows.map(({ sent, delivered }) => ({ sent, delivered }));
    const usages = board.cores.map(({ usage }) => usage);
    for (const counters of [...this.flows, ...board.rings, ...board.accounts, ...usages]) counters.clear();
    board.nic.txWireCycles = 0;
  }

  get elapsedUs(): number {
    return this.world.nowUs - this.startUs;
  }

  get busyCycles(): number {
    return sum(this.world.board.cores.map(({ usage }) => usage.user + usage.kernel + usage.lockWait));
  }

  delivered(client: number): number {
    return this.flows[client].delivered - this.before[client].delivered;
  }

  read(settled: boolean): Measurement {
    const { board, point, clock, testbed } = this.world;
    const { platform, system } = point;
    const window = clock.now - this.startCycle;
    const readingPct = system.stack === 'linux' ? platform.linux.cpuReadingPct : platform.testbed.cpuReadingPct;
    const asRead = (cycles: number): number => (readingPct * cycles) / window;
    const busy = this.busyCycles;
    const total = this.traffic('total', [...this.flows.keys()]);
    return {
      warmUpUs: this.startUs,
      windowUs: this.elapsedUs,
      settled,
      converged: null,
      intervals: null,
      simulatedPackets: sum(testbed.flows.map(({ sent }) => sent)),
      clients: system.clients.map(({ name }, i) => this.traffic(name, [i])),
      total,
      cpuPct: asRead(busy),
      cyclesPerPacket: total.deliveredPackets === 0 ? null : busy / total.deliveredPackets,
      txWirePct: (100 * board.nic.txWireCycles) / window,
      cores: board.cores
        .map(({ index, usage }) => ({
          core: index,
          cpuPct: asRead(usage.user + usage.kernel + usage.lockWait),
          userPct: asRead(usage.user),
          kernelPct: asRead(usage.kernel),
          lockWaitPct: asRead(usage.lockWait),
          idlePct: (100 * usage.idle) / window,
        }))
        .sort((a, b) => a.core - b.core),
      components: board.accounts.map((account) => ({
        name: account.name,
        core: account.core,
        cpuPct: asRead(account.userCycles + account.kernelCycles),
        cycles: account.userCycles + account.kernelCycles,
        kernelCycles: account.kernelCycles,
        kernelEntries: account.kernelEntries,
        wakeups: account.wakeups,
        packets: account.packets,
        throttledPct: Math.min(100, (100 * account.throttledCycles) / window),
      })),
      queues: board.rings
        .filter(({ name }) => !/\.(heap|lost)$|^kernel_free$/.test(name))
        .map(({ name, capacity, occupancy, maxLength }) => ({
          name,
          capacity,
          meanLength: occupancy / window,
          maxLength,
        })),
    };
  }

  private traffic(name: string, clients: readonly number[]): TrafficMeasurement {
    const configs = this.world.point.system.clients;
    const loaded = clients.filter((i) => configs[i].loadMbps !== null);
    const sent = (i: number): number => this.flows[i].sent - this.before[i].sent;
    const mbps = (of: readonly number[], packets: (i: number) => number): number =>
      sum(of.map((i) => packets(i) * 8 * configs[i].packetBytes)) / this.elapsedUs;
    const drops = DROP_NAMES.map((place, j) => [place, sum(clients.map((i) => this.flows[i].drops[j]))] as const);
    const dropped = sum(drops.map(([, count]) => count));
    const delivered = sum(clients.map((i) => this.delivered(i)));
    const nothingDelivered = sum(clients.map(sent)) > 0 ? 100 : null;
    return {
      name,
      requestedMbps: loaded.length === 0 ? null : sum(loaded.map((i) => configs[i].loadMbps ?? 0)),
      sentMbps: loaded.length === 0 ? null : mbps(loaded, sent),
      throughputMbps: mbps(clients, (i) => this.delivered(i)),
      // Counted from drops, so that packets still on their way at the end are not taken for lost.
      lossPct: delivered > 0 ? (100 * dropped) / (dropped + delivered) : nothingDelivered,
      deliveredPackets: delivered,
      rtt: this.rtt(clients.map((i) => this.flows[i]).filter(({ rtts }) => rtts.count > 0)),
      drops: Object.fromEntries(drops.filter(([, count]) => count > 0)),
    };
  }

  private rtt(flows: readonly Flow[]): Rtt | null {
    if (flows.length === 0) return null;
    const { clockMhz } = this.world.point.platform;
    const rtts = flows.length === 1 ? flows[0].rtts : new Histogram();
    if (flows.length > 1) for (const flow of flows) rtts.merge(flow.rtts);
    const parts = flows.map(stageTotals);
    const partsUs = STAGE_NAMES.map(
      (stage, i) => [stage, sum(parts.map((totals) => totals[i])) / rtts.count / clockMhz] as const,
    );
    return {
      minUs: rtts.min / clockMhz,
      meanUs: rtts.mean / clockMhz,
      medianUs: rtts.quantile(0.5) / clockMhz,
      p99Us: rtts.quantile(0.99) / clockMhz,
      maxUs: rtts.max / clockMhz,
      stddevUs: rtts.stddev / clockMhz,
      partsUs: Object.fromEntries(partsUs.filter(([, us]) => us > 0)),
    };
  }
}

/** The cycles that a flow's replies spent in each stage, which add up to their RTTs. */
function stageTotals({ stageCycles, rtts, drops, wireCycles }: Flow): number[] {
  const stages = [...stageCycles.subarray(0, Stage.None)];
  // Packets that the board took in and then dropped went through the first stages too.
  const survivors = rtts.count / (rtts.count + sum([...drops.subarray(Drop.RxUsed)]));
  for (let stage: number = Stage.Switch; stage <= (Stage.DriverRx as number); stage++) stages[stage] *= survivors;
  stages[Stage.Wire] = 2 * wireCycles * rtts.count;
  // Packets in flight at either end of the window leave a small difference, which is spread evenly.
  const scale = (rtts.mean * rtts.count) / sum(stages);
  return stages.map((cycles) => cycles * scale);
}
