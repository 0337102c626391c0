import { TOTAL } from '../results/metrics.js';
import { type Cell, emptyTable, roundCell, type Row, type Table, type TableName } from '../results/table.js';
import type { Measurement, TrafficMeasurement } from '../sim/measurement.js';
import type { Case } from '../spec/spec.js';
import type { Outcome } from './executor.js';

type Values = Record<string, Cell | undefined>;

/** Lays measurements out as the result tables. A failed point has rows in `results` with nothing measured. */
export function tabulate(
  name: string,
  swept: readonly string[],
  cases: readonly Case[],
  outcomes: readonly Outcome[],
): Record<TableName, Table> {
  const tables = {
    results: emptyTable('results', swept),
    cores: emptyTable('cores', swept),
    components: emptyTable('components', swept),
    queues: emptyTable('queues', swept),
    rtt: emptyTable('rtt', swept),
  };
  // Copies of one object share its layout, and take a fifth of the memory of rows built key by key.
  const blanks = Object.fromEntries(
    Object.entries(tables).map(([table, { columns }]) => [
      table,
      Object.fromEntries(columns.map((column): [string, Cell] => [column, null])),
    ]),
  );
  cases.forEach((each, i) => {
    const labels: Row = {
      experiment: name,
      variant: each.variant,
      ...each.swept,
      repeat: each.repeat,
      seed: each.point.seed,
    };
    const { measurement } = outcomes[i];
    const unmeasured = [...each.point.system.clients, { name: TOTAL }].map((client) => ({ client: client.name }));
    const rows = measurement === undefined ? { results: unmeasured } : rowsOf(measurement);
    for (const [table, values] of Object.entries(rows) as [TableName, Values[]][]) {
      for (const own of values) {
        const row = { ...blanks[table] };
        for (const column of tables[table].columns) {
          row[column] = column in labels ? labels[column] : roundCell(own[column]);
        }
        tables[table].rows.push(row);
      }
    }
  });
  return tables;
}

/** A measurement's rows of `results`, less their labels. */
export function resultRows({ clients, total, cpuPct, cyclesPerPacket, converged }: Measurement): Row[] {
  const rows = [
    ...clients.map(trafficRow),
    { ...trafficRow(total), cpu_pct: cpuPct, cycles_per_packet: cyclesPerPacket },
  ];
  if (converged === null) return rows;
  return rows.map((row) => ({ ...row, converged: converged ? 'yes' : 'no' }));
}

function rowsOf(measurement: Measurement): Record<TableName, Values[]> {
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
    rtt: [...clients, total].flatMap(({ name, rtt }) =>
      Object.entries(rtt?.partsUs ?? {}).map(([stage, us]) => ({ client: name, stage, mean_us: us })),
    ),
  };
}

function trafficRow(traffic: TrafficMeasurement): Row {
  const { name, requestedMbps, sentMbps, throughputMbps, lossPct, rtt } = traffic;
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
    samples: traffic.deliveredPackets,
  };
}

/** The board's queues, and a row for each other place that drops packets. */
function queueRows({ queues, clients }: Measurement): Values[] {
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
