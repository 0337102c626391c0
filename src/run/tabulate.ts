import { TableBuilder } from '../results/builder.js';
import { type ColumnNeed, TOTAL } from '../results/metrics.js';
import type { Manifest, Results } from '../results/store.js';
import { type Row, sum, type TableRows } from '../results/table.js';
import { trafficOf } from '../sim/composition.js';
import { FRACTIONS, neighboursOf, PERCENTILES, type Point } from '../sim/config.js';
import {
  type Interval,
  type IntervalTraffic,
  type Measurement,
  missedPct,
  type NeighbourMeasurement,
  type TrafficMeasurement,
} from '../sim/measurement.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { BUFFER_BYTES } from '../spec/limits.js';
import type { Spec } from '../spec/spec.js';
import { LIVELOCK_DOUBT, livelockedNics } from './livelock.js';
import { queueRows } from './queue-rows.js';

/** distribution.csv has as many rows as all the other tables together, which a larger sweep has no memory for. */
const MAX_POINTS_DISTRIBUTED = 5000;

const HAS: Record<ColumnNeed, (system: Point['system'], source: Manifest['source']) => boolean> = {
  // What a board's build made of the sizes is not known.
  pools: (_, source) => source === 'simulated',
  neighbours: (system) => neighboursOf(system).length > 0,
  filters: (system) => system.stack === 'sddf' && system.forwarders.some(({ filterPct }) => filterPct > 0),
};

/** Lays out each case's rows. One without any has failed, and gets rows in `results` with nothing measured. */
export function tabulate(
  spec: Spec,
  source: Manifest['source'],
  rowsAt: (index: number) => TableRows | undefined,
): Results['tables'] {
  const keepsDistribution = spec.cases.length <= MAX_POINTS_DISTRIBUTED;
  const builder = new TableBuilder(spec.columns, (need) =>
    spec.cases.some(({ point }) => HAS[need](point.system, source)),
  );
  spec.cases.forEach(({ variant, swept, repeat, point, extrapolation }, i) => {
    const unmeasured = [...trafficOf(point.system), ...neighboursOf(point.system), { name: TOTAL }].map(({ name }) => ({
      client: name,
    }));
    const { distribution, ...rows } = rowsAt(i) ?? { results: unmeasured };
    builder.add(
      {
        experiment: spec.name,
        variant,
        ...swept,
        repeat,
        seed: point.seed,
        ...(source === 'simulated' && { extrapolation }),
      },
      keepsDistribution && distribution ? { ...rows, distribution } : rows,
    );
  });
  return builder.build();
}

const DRAINING =
  "the warm-up's backlog is draining, so more is delivered than is sent. Start from a load that the system can carry, and raise it by an event";

/** A measurement's rows of `results`, less their labels. */
export function resultRows(point: Point, measurement: Measurement): Row[] {
  const { clients, others = [], total, cpuPct, cyclesPerPacket, converged } = measurement;
  const doubts = [livelockedNics(point, measurement).length > 0 && LIVELOCK_DOUBT, measurement.draining && DRAINING];
  const doubt = doubts.filter(Boolean).join('; ') || null;
  const rows = [
    ...clients.map(trafficRow),
    ...others.map(neighbourRow),
    { ...trafficRow(total), cpu_pct: cpuPct, cycles_per_packet: cyclesPerPacket, buffer_kib: bufferKib(point), doubt },
  ];
  if (converged === null) return rows;
  return rows.map((row) => ({ ...row, converged: converged ? 'yes' : 'no' }));
}

/** The buffers of every pool. Linux allocates its own as it goes. */
function bufferKib({ system }: Point): number | null {
  if (system.stack === 'linux') return null;
  const pools = wiringOf(system).queues.filter(({ isPool }) => isPool);
  return (sum(pools.map(({ size }) => size)) * BUFFER_BYTES) / 1024;
}

export function simulatedRows(point: Point, measurement: Measurement): TableRows {
  const { clients, total, cores, components } = measurement;
  return {
    results: resultRows(point, measurement),
    cores: cores.map((core) => ({
      core: core.core,
      cpu_pct: core.cpuPct,
      user_pct: core.userPct,
      kernel_pct: core.kernelPct,
      lock_wait_pct: core.lockWaitPct,
    })),
    components: components.map((component) => ({
      component: component.name,
      core: component.core,
      cpu_pct: component.cpuPct,
      cycles: component.cycles,
      kernel_cycles: component.kernelCycles,
      cycles_per_packet: total.deliveredPackets === 0 ? null : component.cycles / total.deliveredPackets,
      kernel_entries: component.kernelEntries,
      wakeups: component.wakeups,
      batch_size: component.packets === 0 || component.wakeups === 0 ? null : component.packets / component.wakeups,
      throttled_pct: component.throttledPct,
    })),
    queues: queueRows(point, measurement),
    percentiles: clients.flatMap(({ name, rtt }) => percentileRows(name, rtt?.percentilesUs ?? [])),
    distribution: clients.flatMap(({ name, rtt }) => distributionRows(name, rtt?.distributionUs ?? [])),
    rtt: [...clients, total].flatMap(({ name, rtt }) =>
      Object.entries(rtt?.partsUs ?? {}).map(([stage, us]) => ({ client: name, stage, mean_us: us })),
    ),
    ...(measurement.timeline && { timeline: timelineRows(clients, measurement.timeline) }),
  };
}

function timelineRows(clients: readonly TrafficMeasurement[], intervals: readonly Interval[]): Row[] {
  const rowOf = (client: string, { startUs }: Interval, traffic: IntervalTraffic): Row => ({
    client,
    time_ms: startUs / 1000,
    throughput_mbps: traffic.throughputMbps,
    loss_pct: traffic.lossPct,
    rtt_median_us: traffic.medianUs,
    rtt_p99_us: traffic.p99Us,
  });
  return [
    ...clients.flatMap(({ name }, i) => intervals.map((interval) => rowOf(name, interval, interval.clients[i]))),
    ...intervals.map((interval) => ({ ...rowOf(TOTAL, interval, interval.total), cpu_pct: interval.cpuPct })),
  ];
}

/** `rttsUs` are at each of `PERCENTILES`. */
export function percentileRows(client: string, rttsUs: readonly number[]): Row[] {
  return rttsUs.map((us, i) => ({ client, percentile: PERCENTILES[i], rtt_us: us }));
}

/** `rttsUs` are at each of `FRACTIONS`. */
export function distributionRows(client: string, rttsUs: readonly number[]): Row[] {
  return rttsUs.map((us, i) => ({ client, fraction: FRACTIONS[i], rtt_us: us }));
}

/** It is an idle client, as far as traffic goes. */
function neighbourRow(neighbour: NeighbourMeasurement): Row {
  const { name, periods, missedPeriods, medianUs, p99Us, maxUs } = neighbour;
  return {
    client: name,
    requested_mbps: 0,
    sent_mbps: 0,
    throughput_mbps: 0,
    samples: periods,
    response_median_us: medianUs,
    response_p99_us: p99Us,
    response_max_us: maxUs,
    missed_periods: missedPeriods,
    missed_pct: missedPct(neighbour),
  };
}

function trafficRow(traffic: TrafficMeasurement): Row {
  const { name, requestedMbps, sentMbps, throughputMbps, lossPct, rtt, latency } = traffic;
  return {
    client: name,
    requested_mbps: requestedMbps,
    sent_mbps: sentMbps,
    throughput_mbps: throughputMbps,
    loss_pct: lossPct,
    rtt_min_us: rtt?.minUs ?? null,
    rtt_mean_us: rtt?.meanUs ?? null,
    rtt_median_us: rtt?.medianUs ?? null,
    rtt_p99_us: rtt?.p99Us ?? null,
    rtt_max_us: rtt?.maxUs ?? null,
    rtt_stddev_us: rtt?.stddevUs ?? null,
    board_median_us: latency?.medianUs ?? null,
    board_p99_us: latency?.p99Us ?? null,
    board_p999_us: latency?.p999Us ?? null,
    samples: traffic.deliveredPackets,
    filtered_pct: traffic.filteredPct ?? (lossPct === null ? null : 0),
  };
}
