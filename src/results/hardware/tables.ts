// Lays what a board measured out as rows of the result tables, for imports and board runs alike.
import { TOTAL } from '../metrics.js';
import { type Cell, meanOf, numberAt, numbersIn, type Row, sum, type TableRows } from '../table.js';
import { cpuPctOf, type HardwareRow } from './row.js';
import { type Counters, type LogBlock, shareOf } from './serial-log.js';

export type HardwareFigures = Omit<HardwareRow, 'origin' | 'trackedPct' | 'totalCycles' | 'transport' | 'others'>;

/** One run of one point. */
export interface HardwarePoint {
  /** A client that has no row was cut short. `more` holds further columns of its. */
  readonly clients: readonly { readonly client: string; readonly row?: HardwareFigures; readonly more?: Row }[];
  readonly block?: LogBlock;
  /** How many cores the rows' cycle counts cover. */
  readonly cores: number;
  readonly clockMhz?: number;
}

type PerPacket = (share: number | null) => number | null;

export function hardwareRows({ clients, block, cores, clockMhz }: HardwarePoint): TableRows {
  const present = clients.flatMap(({ row, ...rest }) => (row === undefined ? [] : [{ ...rest, row }]));
  const rows = present.map(({ client, row, more }) => ({ client, ...clientValues(row), ...more }));
  const packetsPerUs = sum(present.map(({ row }) => (row.throughputMbps ?? NaN) / (8 * (row.packetBytes ?? NaN))));
  // The counters run through the warm-up too, so they are read as a share of time.
  const perPacket: PerPacket = (share) =>
    share !== null && clockMhz !== undefined && packetsPerUs > 0 ? (share * clockMhz) / packetsPerUs : null;
  const cpuPct = meanOf(present.flatMap(({ row }) => cpuPctOf(row, cores) ?? []));
  const total = {
    ...(rows.length === clients.length ? totalValues(rows) : {}),
    client: TOTAL,
    cpu_pct: cpuPct,
    cycles_per_packet: present[0].row.cyclesPerPacket ?? perPacket(cpuPct === null ? null : cpuPct / 100),
  };
  return { results: [...rows, total], ...(block && blockRows(block, perPacket)) };
}

function clientValues({ requestedMbps, sentMbps, throughputMbps, rttUs, badPackets }: HardwareFigures): Row {
  return {
    requested_mbps: requestedMbps,
    sent_mbps: sentMbps,
    throughput_mbps: throughputMbps,
    loss_pct: lossPct(sentMbps, throughputMbps),
    rtt_min_us: rttUs.min,
    rtt_mean_us: rttUs.mean,
    rtt_median_us: rttUs.median,
    rtt_max_us: rttUs.max,
    rtt_stddev_us: rttUs.stddev,
    bad_packets: badPackets,
  };
}

/** The median of several clients together cannot be had from their own, and stays empty. */
function totalValues(rows: readonly Row[]): Record<string, Cell> {
  if (rows.length === 1) return rows[0];
  const all = (column: string, combine: (values: number[]) => number): number | null => {
    const values = numbersIn(rows, column);
    return values.length === rows.length ? combine(values) : null;
  };
  const sent = all('sent_mbps', sum);
  const received = all('throughput_mbps', sum);
  const weighted = (values: number[]): number =>
    sum(values.map((value, i) => value * (numberAt(rows[i], 'throughput_mbps') ?? 0))) / (received ?? 1);
  return {
    requested_mbps: all('requested_mbps', sum),
    sent_mbps: sent,
    throughput_mbps: received,
    loss_pct: lossPct(sent, received),
    rtt_min_us: all('rtt_min_us', (values) => Math.min(...values)),
    rtt_mean_us: received ? all('rtt_mean_us', weighted) : null,
    rtt_max_us: all('rtt_max_us', (values) => Math.max(...values)),
    samples: all('samples', sum),
    bad_packets: all('bad_packets', sum),
  };
}

function lossPct(sent: number | null, received: number | null): number | null {
  return sent === null || sent === 0 || received === null ? null : Math.max(0, 100 * (1 - received / sent));
}

function blockRows(block: LogBlock, perPacket: PerPacket): TableRows {
  const pct = (cycles: number | null, core: number): number | null => {
    const share = shareOf(cycles, block, core);
    return share === null ? null : 100 * share;
  };

  // seL4 charges an entry to the thread that it leaves to, so those that leave to the idle thread are no PD's.
  const toIdle = block.cores.flatMap(({ core, kernelCycles }) => {
    const own = busyOn(block, core).map((each) => each.kernelCycles ?? NaN);
    const cycles = Math.max(0, (kernelCycles ?? NaN) - sum(own));
    return own.length === 0 ? [] : [{ cycles, share: shareOf(cycles, block, core) ?? NaN }];
  });
  const idleCycles = sum(toIdle.map(({ cycles }) => cycles));
  const idleShare = sum(toIdle.map(({ share }) => share));
  const idleRow = {
    component: 'switch_to_idle',
    cpu_pct: 100 * idleShare,
    cycles: idleCycles,
    kernel_cycles: idleCycles,
    cycles_per_packet: perPacket(idleShare),
  };
  return {
    components: [
      ...block.components.map(({ name, core, totalCycles, kernelCycles, kernelEntries, schedules }) => ({
        component: name,
        core,
        cpu_pct: pct(totalCycles, core),
        cycles: totalCycles,
        kernel_cycles: kernelCycles,
        cycles_per_packet: perPacket(shareOf(totalCycles, block, core)),
        kernel_entries: kernelEntries,
        schedules,
      })),
      ...(toIdle.length > 0 && Number.isFinite(idleShare) ? [idleRow] : []),
    ],
    cores: block.cores.map(({ core, kernelCycles }) => {
      const busy = busyShareOf(block, core);
      const kernel = shareOf(kernelCycles, block, core);
      return {
        core,
        cpu_pct: busy === null ? null : 100 * busy,
        user_pct: busy === null || kernel === null ? null : 100 * (busy - kernel),
        kernel_pct: pct(kernelCycles, core),
      };
    }),
  };
}

function busyOn({ components }: LogBlock, core: number): Counters[] {
  return components.filter((each) => each.core === core && !/idle/i.test(each.name));
}

/** The share of a core's time in its PDs and the kernel. Null where a counter is missing. */
export function busyShareOf(block: LogBlock, core: number): number | null {
  const own = busyOn(block, core);
  const kernel = block.cores.find((each) => each.core === core)?.kernelCycles ?? NaN;
  const busy = kernel + sum(own.map((each) => (each.totalCycles ?? NaN) - (each.kernelCycles ?? NaN)));
  return own.length === 0 || Number.isNaN(busy) ? null : shareOf(busy, block, core);
}
