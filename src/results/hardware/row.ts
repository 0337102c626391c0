import { InputError, locate, type Origin } from '../../io/errors.js';
import type { Field, Header } from './columns.js';

/** One load of a hardware sweep. Null means not measured. */
export interface HardwareRow {
  readonly origin: Origin;
  readonly requestedMbps: number;
  readonly throughputMbps: number | null;
  readonly sentMbps: number | null;
  readonly packetBytes: number | null;
  readonly rttUs: Readonly<Record<'min' | 'mean' | 'max' | 'stddev' | 'median', number | null>>;
  /** A percentage in the file, which is already of one core. */
  readonly cpuPct: number | null;
  /** From cycles or a fraction: the share of all the cores counted. */
  readonly busyShare: number | null;
  readonly cyclesPerPacket: number | null;
  /** The kernel's own figure, which leaves out what it charges to the idle thread. */
  readonly trackedPct: number | null;
  readonly totalCycles: number | null;
  readonly badPackets: number | null;
  readonly transport: string | null;
  /** The columns that mean nothing here, by heading. */
  readonly others: ReadonlyMap<string, string>;
}

export interface RawRow extends Pick<HardwareRow, 'origin' | 'transport' | 'others'> {
  readonly values: Partial<Record<Field, number | null>>;
  readonly header: Header | null;
  /** The CPU figure is known to be a percentage. */
  readonly percent: boolean;
}

const MAX_CPU_PCT = 6400;
const PER_MBPS: Record<string, number | undefined> = { k: 1e3, m: 1, g: 1e-3 };

/** CPU use in percent of one core. */
export function cpuPctOf(row: Pick<HardwareRow, 'cpuPct' | 'busyShare'>, cores: number): number | null {
  return row.cpuPct ?? (row.busyShare === null ? null : 100 * row.busyShare * cores);
}

/** Settles the units, which only the whole column can tell, and checks that each row makes sense. */
export function settleUnits(rows: readonly RawRow[]): HardwareRow[] {
  const top = (field: Field): number => rows.reduce((most, { values }) => Math.max(most, values[field] ?? 0), 0);
  const inBits = top('requested') >= 1e5;
  const topCpu = top('cpu');
  return rows.map(({ origin, values, header, percent, transport, others }) => {
    const fail = (message: string): never => {
      throw new InputError(locate(origin, message));
    };
    const heading = (field: Field): string => header?.cells[header.candidates.get(field)?.[0] ?? -1] ?? '';
    const mbps = (field: Field): number | null => {
      const prefix = /([kmg])(?:b(?:it)?\/s|bps)/i.exec(heading(field))?.[1].toLowerCase();
      const perMbps = PER_MBPS[prefix ?? ''] ?? (inBits ? 1e6 : 1);
      return (values[field] ?? null) === null ? null : (values[field] ?? 0) / perMbps;
    };
    // ipbench prints zeros where no reply came.
    const noReplies = values.received === 0 || (values.mean ?? values.median) === 0;
    const us = (field: Field): number | null =>
      noReplies || (values[field] ?? null) === null
        ? null
        : (values[field] ?? 0) * (/(\b|_)ms\b/i.test(heading(field)) ? 1000 : 1);
    const rttUs = { min: us('min'), mean: us('mean'), max: us('max'), stddev: us('stddev'), median: us('median') };
    for (const middle of [rttUs.mean, rttUs.median]) {
      if (middle === null || (middle >= (rttUs.min ?? 0) && middle <= (rttUs.max ?? Infinity))) continue;
      fail(
        `an RTT of ${middle} lies outside the row's ${rttUs.min} to ${rttUs.max}, so the columns are not ipbench's. Add a header, and look for commas inside numbers.`,
      );
    }

    const { idle = null, total = null } = values;
    const cpu = values.cpu === 0 ? null : (values.cpu ?? null);
    const counted = idle !== null && total !== null && total > 0;
    if (counted && idle > total)
      fail(
        `${idle} idle cycles are more than the total of ${total}. Mend the row, or add a header if these are other columns.`,
      );
    if (!counted && cpu !== null && cpu > MAX_CPU_PCT)
      fail(`${cpu} is too large for a CPU percentage. Add a header, or the missing total cycles.`);
    if (!counted && cpu !== null && !percent && topCpu > 1 && topCpu <= 4) {
      fail(
        `"${heading('cpu')}" reaches ${topCpu}, which could be cores or a percentage. Write percentages, and put % in the heading.`,
      );
    }
    const fraction = !percent && topCpu <= 1;
    const share = fraction ? cpu : null;
    const requestedMbps = mbps('requested') ?? 0;
    return {
      origin,
      requestedMbps:
        requestedMbps > 0 ? requestedMbps : fail('the requested load is missing or 0. Fill it in, or remove the row.'),
      throughputMbps: mbps('received'),
      sentMbps: mbps('sent'),
      packetBytes: values.size ?? null,
      rttUs,
      cpuPct: counted || fraction ? null : cpu,
      busyShare: counted ? 1 - idle / total : share,
      trackedPct: values.tracked ?? null,
      totalCycles: counted ? total : null,
      badPackets: values.bad ?? null,
      transport,
      others,
      cyclesPerPacket: values.cycles === 0 ? null : (values.cycles ?? null),
    };
  });
}
