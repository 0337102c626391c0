import { quantileSorted } from 'simple-statistics';
import { duration } from '../io/text.js';
import { type HardwareFigures, hardwareRows } from '../results/hardware/tables.js';
import { TOTAL } from '../results/metrics.js';
import { numbersIn, type Row, sum, type TableRows } from '../results/table.js';
import { distributionRows, percentileRows } from '../run/tabulate.js';
import { FRACTIONS, PERCENTILES, type Point } from '../sim/config.js';
import { coresUsed } from '../spec/components.js';
import type { BoardCounters } from './counters.js';
import type { Lab } from './lab/lab.js';
import type { Echoes, Load } from './load/load.js';

/** An RTT below this has not outlasted anything, however short the warm-up. */
const MIN_LONG_RTT_S = 0.1;

/** What a board measured at one point, as rows of the same tables as a simulation's. It sorts the RTTs in place. */
export function boardRows(
  { system, platform }: Point,
  loads: readonly Load[],
  echoes: readonly Echoes[],
  counters: BoardCounters,
  lab: Lab,
): TableRows {
  const sorted = echoes.map(({ rttsUs }) => rttsUs.sort());
  const clients = loads.map((load, i) => ({
    client: load.name,
    row: figuresOf(load, echoes[i], counters.busyShare),
    more: { ...tailOf(sorted[i]), ...(echoes[i].lossPct !== undefined && { loss_pct: echoes[i].lossPct }) },
  }));
  const { block, cores = coresUsed(system) } = counters;
  const { results = [], ...others } = hardwareRows({ clients, block, cores, clockMhz: platform.clockMhz });
  const doubts = [
    ...echoes.flatMap((each, i) =>
      doubtsAbout(each, lab).map((text) => (loads.length > 1 ? `${loads[i].name}: ${text}` : text)),
    ),
    ...counters.doubts,
  ];
  const rowOf = (client: string): Row => ({
    ...(results.find((row) => row.client === client) ?? {
      client,
      requested_mbps: 0,
      sent_mbps: 0,
      throughput_mbps: 0,
    }),
    shortfall: echoes.find(({ shortfall }) => shortfall)?.shortfall ?? null,
    doubt: doubts.join('; ') || null,
  });
  const rows = loads.map(({ name }) => rowOf(name));
  return {
    ...others,
    results: [
      ...system.clients.map(({ name }) => rowOf(name)),
      { ...rowOf(TOTAL), ...tailOf(pooled(sorted)), loss_pct: totalLoss(rows) },
    ],
    distribution: loads.flatMap(({ name }, i) =>
      distributionRows(
        name,
        FRACTIONS.map((fraction) => quantile(sorted[i], fraction)),
      ),
    ),
    percentiles: loads.flatMap(({ name }, i) =>
      percentileRows(
        name,
        PERCENTILES.map((pct) => quantile(sorted[i], pct / 100)),
      ),
    ),
  };
}

function doubtsAbout({ badPackets, duplicates, rttsUs, longestWaitS }: Echoes, { warmupS }: Lab): string[] {
  const rttS = quantile(rttsUs, 0.99) / 1e6;
  const long = `an RTT of ${duration(1000 * rttS)}`;
  return [
    badPackets && `${badPackets} of the replies came back damaged`,
    duplicates && `${duplicates} of the replies were duplicates`,
    rttS > Math.max(warmupS, MIN_LONG_RTT_S) &&
      `${long} outlasts the warm-up, so queues were still filling: raise warmup_s`,
    rttS > 0.9 * longestWaitS && `${long} reaches the wait for late replies, which then count as lost: raise drop_s`,
  ].filter((text) => typeof text === 'string');
}

function totalLoss(rows: readonly Row[]): number | null {
  if (rows.some((row) => row.loss_pct === null)) return null;
  return (
    sum(rows.map((row) => Number(row.loss_pct) * Number(row.sent_mbps))) / (sum(numbersIn(rows, 'sent_mbps')) || 1)
  );
}

function figuresOf({ loadMbps, packetBytes }: Load, echoes: Echoes, busyShare: number | null): HardwareFigures {
  const { rttsUs } = echoes;
  return {
    ...echoes,
    requestedMbps: loadMbps,
    packetBytes,
    rttUs: { min: quantile(rttsUs, 0), median: quantile(rttsUs, 0.5), max: quantile(rttsUs, 1), ...momentsOf(rttsUs) },
    busyShare,
    cpuPct: null,
    cyclesPerPacket: null,
  };
}

/** What only the RTTs themselves can give, and ipbench's summaries cannot. */
function tailOf(sorted: Float64Array): Row {
  return {
    rtt_median_us: quantile(sorted, 0.5),
    rtt_p99_us: quantile(sorted, 0.99),
    rtt_stddev_us: momentsOf(sorted).stddev,
    samples: sorted.length,
  };
}

/** simple-statistics only indexes what it is given, so millions of samples need not be copied into an array. */
function quantile(sorted: Float64Array, share: number): number {
  return quantileSorted(sorted as unknown as number[], share);
}

function momentsOf(values: Float64Array): { mean: number; stddev: number } {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  return { mean, stddev: Math.sqrt(values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length) };
}

function pooled(all: readonly Float64Array[]): Float64Array {
  if (all.length === 1) return all[0];
  const joined = new Float64Array(sum(all.map(({ length }) => length)));
  let at = 0;
  for (const values of all) {
    joined.set(values, at);
    at += values.length;
  }
  return joined.sort();
}
