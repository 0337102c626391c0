import { TableBuilder } from '../results/builder.js';
import { isLivelocked, LIVELOCK_DOUBT } from '../results/livelock.js';
import { TOTAL } from '../results/metrics.js';
import type { Manifest, Results } from '../results/store.js';
import type { Row, TableRows } from '../results/table.js';
import { neighboursOf, PERCENTILES } from '../sim/config.js';
import { type Measurement, missedPct, type NeighbourMeasurement, type TrafficMeasurement } from '../sim/measurement.js';
import type { Spec } from '../spec/spec.js';

/** Lays out each case's rows. One without any has failed, and gets rows in `results` with nothing measured. */
export function tabulate(
  spec: Spec,
  source: Manifest['source'],
  rowsAt: (index: number) => TableRows | undefined,
): Results['tables'] {
  const builder = new TableBuilder(
    spec.columns,
    spec.cases.some(({ point }) => neighboursOf(point.system).length > 0),
  );
  spec.cases.forEach(({ variant, swept, repeat, point, extrapolation }, i) => {
    const unmeasured = [...point.system.clients, ...neighboursOf(point.system), { name: TOTAL }].map(({ name }) => ({
      client: name,
    }));
    builder.add(
      {
        experiment: spec.name,
        variant,
        ...swept,
        repeat,
        seed: point.seed,
        ...(source === 'simulated' && { extrapolation }),
      },
      rowsAt(i) ?? { results: unmeasured },
    );
  });
  return builder.build();
}

/** A measurement's rows of `results`, less their labels. */
export function resultRows(measurement: Measurement): Row[] {
  const { clients, others = [], total, cpuPct, cyclesPerPacket, converged } = measurement;
  const doubt = isLivelocked(measurement) ? LIVELOCK_DOUBT : null;
  const rows = [
    ...clients.map(trafficRow),
    ...others.map(neighbourRow),
    { ...trafficRow(total), cpu_pct: cpuPct, cycles_per_packet: cyclesPerPacket, doubt },
  ];
  if (converged === null) return rows;
  return rows.map((row) => ({ ...row, converged: converged ? 'yes' : 'no' }));
}

export function simulatedRows(measurement: Measurement): TableRows {
  const { clients, total, cores, components } = measurement;
  return {
    results: resultRows(measurement),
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
    queues: queueRows(measurement),
    percentiles: clients.flatMap(({ name, rtt }) => percentileRows(name, rtt?.percentilesUs ?? [])),
    rtt: [...clients, total].flatMap(({ name, rtt }) =>
      Object.entries(rtt?.partsUs ?? {}).map(([stage, us]) => ({ client: name, stage, mean_us: us })),
    ),
  };
}

/** `rttsUs` are at each of `PERCENTILES`. */
export function percentileRows(client: string, rttsUs: readonly number[]): Row[] {
  return rttsUs.map((us, i) => ({ client, percentile: PERCENTILES[i], rtt_us: us }));
}

/** It is an idle client, as far as traffic goes. */
function neighbourRow(neighbour: NeighbourMeasurement): Row {
  const { name, periods, missedPeriods, medianUs, p99Us, maxUs } = neighbour;
  return {
    ...{ client: name, requested_mbps: 0, sent_mbps: 0, throughput_mbps: 0, samples: periods },
    ...{ response_median_us: medianUs, response_p99_us: p99Us, response_max_us: maxUs },
    ...{ missed_periods: missedPeriods, missed_pct: missedPct(neighbour) },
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
  };
}

/** The board's queues, and a row for each other place that drops packets. */
function queueRows({ queues, clients }: Measurement): Row[] {
  const drops = new Map([
    ['switch', 0],
    ['corrupt_on_wire', 0],
  ]);
  for (const client of clients) {
    for (const [place, count] of Object.entries(client.drops)) {
      const name = ['switch', 'nic_rx', 'corrupt_on_wire'].includes(place) ? place : `${client.name}.${place}`;
      drops.set(name, (drops.get(name) ?? 0) + count);
    }
  }
  return [
    ...queues.map(({ name, capacity, meanLength, maxLength }) => {
      return {
        queue: name,
        capacity,
        occupancy_mean: meanLength,
        occupancy_max: maxLength,
        drops: drops.get(name) ?? 0,
      };
    }),
    ...[...drops]
      .filter(([place]) => !queues.some(({ name }) => name === place))
      .map(([queue, count]) => ({ queue, drops: count })),
  ];
}
