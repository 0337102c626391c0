import { trafficOf } from '../composition.js';
import { FRACTIONS, PERCENTILES } from '../config.js';
import { Histogram } from '../engine/histogram.js';
import type { Measurement, Rtt, TrafficMeasurement } from '../measurement.js';
import { DROP_NAMES, type Flow } from '../net/flow.js';
import type { World } from '../world.js';
import { sum } from './batch-means.js';
import { stageTotals } from './stages.js';

/** Zeroes a world's counters, and later reads them as a measurement. */
export class Meter {
  readonly startUs: number;
  private readonly startCycle: number;
  private readonly flows: readonly Flow[];
  private readonly before: readonly Readonly<
    Record<'sent' | 'delivered' | 'dropped' | 'filtered' | 'frames', number>
  >[];

  constructor(private readonly world: World) {
    const { board, testbed } = world;
    this.startUs = world.nowUs;
    this.startCycle = world.clock.now;
    this.flows = testbed.peers.map(({ flow }) => flow);
    this.before = testbed.peers.map(({ flow: { sent, delivered, dropped, filtered }, frames }) => ({
      sent,
      delivered,
      dropped,
      filtered,
      frames: frames.sent,
    }));
    const usages = board.cores.map(({ usage }) => usage);
    for (const counters of [...this.flows, ...testbed.flows, ...board.rings, ...board.accounts, ...usages])
      counters.clear();
    for (const neighbour of board.neighbours ?? []) neighbour.clear();
    for (const nic of board.nics) nic.txWireCycles = 0;
    for (const arbiter of board.arbiters ?? []) arbiter.hadChoice = false;
  }

  get elapsedUs(): number {
    return this.world.nowUs - this.startUs;
  }

  get busyCycles(): number {
    return sum(this.world.board.cores.map(({ usage }) => usage.user + usage.kernel + usage.lockWait));
  }

  /** What a core that is always busy reads. */
  get readingPct(): number {
    const { platform, system } = this.world.point;
    if (system.stack !== 'linux') return platform.testbed.cpuReadingPct;
    return system.linux.meter === 'none' ? 100 : platform.linux.cpuReadingPct;
  }

  get dropped(): number {
    return sum(this.flows.map(({ dropped }, i) => dropped - this.before[i].dropped));
  }

  delivered(client: number): number {
    return this.flows[client].delivered - this.before[client].delivered;
  }

  read(settled: boolean): Measurement {
    const { board, point, clock, testbed } = this.world;
    const { platform, system } = point;
    const window = clock.now - this.startCycle;
    const asRead = (cycles: number): number => (this.readingPct * cycles) / window;
    const busy = this.busyCycles;
    const total = this.traffic('total', [...this.flows.keys()]);
    const txWiresPct = board.nics.map(({ txWireCycles }) => (100 * txWireCycles) / window);
    return {
      warmUpUs: this.startUs,
      windowUs: this.elapsedUs,
      settled,
      converged: null,
      intervals: null,
      simulatedPackets: sum(testbed.flows.map(({ sent }) => sent)),
      clients: trafficOf(system).map(({ name }, i) => this.traffic(name, [i])),
      total,
      cpuPct: asRead(busy),
      cyclesPerPacket: total.deliveredPackets === 0 ? null : busy / total.deliveredPackets,
      txWirePct: Math.max(...txWiresPct),
      ...(txWiresPct.length > 1 && { txWiresPct }),
      ...(board.arbiters?.length && { policyHadChoice: board.arbiters.some(({ hadChoice }) => hadChoice) }),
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
      ...(board.neighbours?.length && {
        others: board.neighbours.map((neighbour) => neighbour.read(platform.clockMhz)),
      }),
    };
  }

  private traffic(name: string, clients: readonly number[]): TrafficMeasurement {
    const configs = trafficOf(this.world.point.system);
    const loaded = clients.filter((i) => configs[i].loadMbps !== null);
    const sent = (i: number): number => this.flows[i].sent - this.before[i].sent;
    const mbps = (of: readonly number[], bytes: 'sentBytes' | 'deliveredBytes'): number =>
      sum(of.map((i) => 8 * this.flows[i][bytes])) / this.elapsedUs;
    const { peers } = this.world.testbed;
    // TCP drops frames, but no message.
    const dropped = sum(clients.map((i) => this.flows[i].dropped - this.before[i].dropped));
    const filtered = sum(clients.map((i) => this.flows[i].filtered - this.before[i].filtered));
    const timed = clients.filter((i) => this.flows[i].rtts.count > 0);
    const delivered = sum(clients.map((i) => this.delivered(i)));
    const ended = dropped + delivered + filtered;
    const nothingDelivered = sum(clients.map(sent)) > 0 ? 100 : null;
    return {
      name,
      requestedMbps: loaded.length === 0 ? null : sum(loaded.map((i) => configs[i].loadMbps ?? 0)),
      sentMbps: loaded.length === 0 ? null : mbps(loaded, 'sentBytes'),
      throughputMbps: mbps(clients, 'deliveredBytes'),
      // Counted from drops, so that packets still on their way at the end are not taken for lost.
      lossPct: delivered + filtered > 0 ? (100 * dropped) / ended : nothingDelivered,
      ...(filtered > 0 && { filteredPct: (100 * filtered) / ended }),
      deliveredPackets: delivered,
      rtt: timed.length === 0 ? null : this.rtt(timed),
      latency: timed.length === 0 ? null : this.latency(timed),
      drops: dropsOf(clients.map((i) => peers[i].frames)),
    };
  }

  private rtt(clients: readonly number[]): Rtt {
    const { clockMhz } = this.world.point.platform;
    const { peers } = this.world.testbed;
    const rtts = pooled(clients.map((i) => this.flows[i].rtts));
    const parts = clients.map((i) => stageTotals(peers[i], peers[i].frames.sent - this.before[i].frames));
    const partsUs = [...parts[0].keys()].map(
      (stage) => [stage, sum(parts.map((totals) => totals.get(stage) ?? 0)) / rtts.count / clockMhz] as const,
    );
    return {
      minUs: rtts.min / clockMhz,
      meanUs: rtts.mean / clockMhz,
      medianUs: rtts.quantile(0.5) / clockMhz,
      p99Us: rtts.quantile(0.99) / clockMhz,
      maxUs: rtts.max / clockMhz,
      stddevUs: rtts.stddev / clockMhz,
      percentilesUs: PERCENTILES.map((percentile) => rtts.quantile(percentile / 100) / clockMhz),
      distributionUs: FRACTIONS.map((fraction) => rtts.quantile(fraction) / clockMhz),
      partsUs: Object.fromEntries(partsUs.filter(([, us]) => us > 0)),
    };
  }

  private latency(clients: readonly number[]): TrafficMeasurement['latency'] {
    const latencies = pooled(clients.map((i) => this.flows[i].latencies));
    const at = (share: number): number => latencies.quantile(share) / this.world.point.platform.clockMhz;
    return { medianUs: at(0.5), p99Us: at(0.99), p999Us: at(0.999) };
  }
}

function dropsOf(flows: readonly Flow[]): Record<string, number> {
  const counts = new Map<string, number>(
    DROP_NAMES.map((place, i) => [place, sum(flows.map(({ drops }) => drops[i]))]),
  );
  for (const [queue, count] of flows.flatMap(({ overflows }) => [...overflows]))
    counts.set(queue, (counts.get(queue) ?? 0) + count);
  return Object.fromEntries([...counts].filter(([, count]) => count > 0));
}

function pooled(histograms: readonly Histogram[]): Histogram {
  if (histograms.length === 1) return histograms[0];
  const all = new Histogram();
  for (const histogram of histograms) all.merge(histogram);
  return all;
}
