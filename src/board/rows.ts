import { mean, quantileSorted, standardDeviation } from 'simple-statistics';
import { SENT_SHARE } from '../results/caveats.js';
import type { LogBlock } from '../results/hardware/serial-log.js';
import { type Figures, hardwareRows } from '../results/hardware/tables.js';
import { TOTAL } from '../results/metrics.js';
import type { Row, TableRows } from '../results/table.js';
import { percentileRows } from '../run/tabulate.js';
import { PERCENTILES, type Point } from '../sim/config.js';
import { coresUsed } from '../spec/components.js';
import type { Echoes, Load } from './load/load.js';
import type { Cycles } from './target/utilisation.js';

/** What a board measured at one point, as rows of the same tables as a simulation's. */
export function boardRows(
  { system, platform }: Point,
  loads: readonly Load[],
  echoes: readonly Echoes[],
  cycles: Cycles | null,
  block: LogBlock | undefined,
): TableRows {
  const sorted = echoes.map(({ rttsUs }) => ascending(rttsUs));
  const clients = loads.map((load, i) => ({
    client: load.name,
    row: figuresOf(load, echoes[i], sorted[i], cycles),
    more: { ...tailOf(sorted[i]), ...(echoes[i].lossPct !== undefined && { loss_pct: echoes[i].lossPct }) },
  }));
  const cores = block?.cores.length ?? coresUsed(system);
  const { results = [], ...others } = hardwareRows({ clients, block, cores, clockMhz: platform.clockMhz });
  const offered = Math.min(...echoes.map(({ offeredShare }) => offeredShare));
  const rowOf = (client: string): Row => ({
    ...(results.find((row) => row.client === client) ?? {
      client,
      requested_mbps: 0,
      sent_mbps: 0,
      throughput_mbps: 0,
    }),
    shortfall: offered < SENT_SHARE ? `only ${Math.floor(100 * offered)}% of the load was sent` : null,
  });
  return {
    ...others,
    results: [
      ...system.clients.map(({ name }) => rowOf(name)),
      { ...rowOf(TOTAL), ...tailOf(ascending(sorted.flat())) },
    ],
    percentiles: loads.flatMap(({ name }, i) =>
      percentileRows(
        name,
        PERCENTILES.map((pct) => quantileSorted(sorted[i], pct / 100)),
      ),
    ),
  };
}

function figuresOf({ loadMbps, packetBytes }: Load, echoes: Echoes, sorted: number[], cycles: Cycles | null): Figures {
  const [min, median, max] = [0, 0.5, 1].map((share) => quantileSorted(sorted, share));
  return {
    ...echoes,
    requestedMbps: loadMbps,
    packetBytes,
    rttUs: { min, median, max, mean: mean(sorted), stddev: standardDeviation(sorted) },
    busyShare: cycles && 1 - cycles.idle / cycles.total,
    cpuPct: null,
    cyclesPerPacket: null,
  };
}

/** What only the RTTs themselves can give, and ipbench's summaries cannot. */
function tailOf(sorted: number[]): Row {
  return {
    rtt_median_us: quantileSorted(sorted, 0.5),
    rtt_p99_us: quantileSorted(sorted, 0.99),
    rtt_stddev_us: standardDeviation(sorted),
    samples: sorted.length,
  };
}

function ascending(values: readonly number[]): number[] {
  return [...Float64Array.from(values).sort()];
}
