// The table at the top of a page: what each variant or setting achieves.
import { brief, briefTime, capitalised } from '../../io/text.js';
import { isIdle, sharedPoints } from '../../results/clients.js';
import { LOAD, TOTAL } from '../../results/metrics.js';
import {
  averaged,
  groupBy,
  keyOf,
  numberAt,
  numbersIn,
  type Row,
  sweptColumns,
  type Table,
} from '../../results/table.js';
import { columnTitle, type Labels } from '../labels.js';
import type { TextTable } from '../text-table.js';

export interface Lead extends TextTable {
  /** For each row, the columns in which it is the best. */
  readonly best: readonly (readonly number[])[];
  readonly omitted: number;
}

/** Null where it was not measured. */
interface Achievement {
  readonly losslessMbps: number | null;
  readonly peakMbps: number | null;
  readonly cpuPct: number | null;
  readonly rttUs: number | null;
  /** Whose RTT that is. */
  readonly slowest?: string;
}

const COLUMNS = [
  { key: 'losslessMbps', head: 'Highest load without loss (Mb/s)', best: Math.max, text: brief },
  { key: 'peakMbps', head: 'Peak throughput (Mb/s)', best: Math.max, text: brief },
  { key: 'cpuPct', head: 'CPU there (% of a core)', best: Math.min, text: brief },
  { key: 'rttUs', head: 'Median RTT there', best: Math.min, text: briefTime },
] as const;

const SUMMED_LOAD = 'Highest total load without loss (Mb/s)';

const MAX_ROWS = 24;
/** Less than this is the odd packet, or for a board the edge of the window. */
const LOSSLESS_PCT = 0.1;
/** The peak is the lowest load that comes this near to the most. */
const NEAR_PEAK = 0.998;

/** Figures that differ by less than this share, or that read the same, are equally good. */
const ALIKE = 0.005;

export function leadOf(results: Table, labels: Labels): Lead {
  const swept = sweptColumns(results);
  const rows = averaged(results, 'results').filter((row) => !isIdle(row) && !row.shortfall);
  const loads = swept.includes(LOAD) ? [LOAD] : swept.filter((path) => path.endsWith('.load_mbps'));
  const names: string[] = [];
  const count = (columns: readonly string[]): number => new Set(rows.map((row) => keyOf(row, columns))).size;
  for (const column of ['variant', ...swept])
    if (!loads.includes(column) && count([...names, column]) > count(names)) names.push(column);
  const groups = [...groupBy(rows, (row) => keyOf(row, names)).values()];
  const achieved = groups.slice(0, MAX_ROWS).map((own) => achievementOf(own, swept));
  const shown = COLUMNS.filter(({ key }) => achieved.some((each) => each[key] !== null));
  const texts = achieved.map((each) => shown.map(({ key, text }) => (each[key] === null ? '–' : text(each[key]))));
  const winners = shown.map((column) => winnersOf(achieved, column));
  const nameOf = (row: Row, column: string): string => labels(String(row[column])) ?? String(row[column] ?? '');
  // The charts give the load of each client, so a sum must say that it is one.
  const summed = sharedPoints(rows, ['variant', ...swept]).size > 0;
  const oneLoad = count(loads) === 1;
  const heads = shown.map(({ head, key }) => {
    if (summed && key === 'losslessMbps') return SUMMED_LOAD;
    return oneLoad ? capitalised(head.replace(/^Peak | there/, '')) : head;
  });
  const whose = summed && shown.some(({ key }) => key === 'rttUs');
  return {
    head: [
      ...names.map((column) => columnTitle(column, labels)),
      ...heads,
      ...(whose ? ['Of the slowest client'] : []),
    ],
    rows: texts.map((own, i) => {
      const { slowest = '–' } = achieved[i];
      return [
        ...names.map((column) => nameOf(groups[i][0], column)),
        ...own,
        ...(whose ? [labels(slowest) ?? slowest] : []),
      ];
    }),
    best: achieved.map((each) => winners.flatMap((own, i) => (own.includes(each) ? names.length + i : []))),
    omitted: groups.length - achieved.length,
  };
}

/** A system that delivers nothing wins no column, and where all are alike none does. */
function winnersOf(all: readonly Achievement[], { key, best, text }: (typeof COLUMNS)[number]): Achievement[] {
  const rivals = all.filter((each) => each.peakMbps && each[key] !== null);
  const target = best(...rivals.map((each) => Number(each[key])));
  const isAlike = (value: number): boolean =>
    Math.abs(value - target) <= ALIKE * target || text(value) === text(target);
  const winners = rivals.filter((each) => isAlike(Number(each[key])));
  return winners.length === all.length ? [] : winners;
}

/** Of several clients, the slowest one's RTT stands for all. */
function achievementOf(rows: readonly Row[], swept: readonly string[]): Achievement {
  const totals = rows
    .filter(({ client }) => client === TOTAL)
    .sort((a, b) => Number(a.requested_mbps) - Number(b.requested_mbps));
  const highest = (of: readonly Row[], column: string): number | null => {
    const values = numbersIn(of, column);
    return values.length === 0 ? null : values.reduce((a, b) => Math.max(a, b));
  };
  const peakMbps = highest(totals, 'throughput_mbps');
  const peak = totals.find((row) => Number(row.throughput_mbps) >= NEAR_PEAK * (peakMbps ?? 0));
  const there = rows.filter((row) => peak !== undefined && keyOf(row, swept) === keyOf(peak, swept));
  // TCP loses nothing, but delivers less than it is asked for.
  const keepsUp = (row: Row): boolean =>
    (numberAt(row, 'loss_pct') ?? 0) < LOSSLESS_PCT &&
    Number(row.sent_mbps ?? row.throughput_mbps) >= 0.97 * Number(row.requested_mbps) &&
    row.throughput_mbps !== null;
  const clients = there.filter(({ client }) => client !== TOTAL);
  const rttUs = highest(clients, 'rtt_median_us');
  return {
    // One load cannot tell the highest.
    losslessMbps: totals.length > 1 ? highest(totals.filter(keepsUp), 'requested_mbps') : null,
    peakMbps,
    cpuPct: numberAt(peak, 'cpu_pct'),
    rttUs: rttUs ?? numberAt(peak, 'rtt_median_us'),
    slowest: clients.find((row) => rttUs !== null && row.rtt_median_us === rttUs)?.client?.toString(),
  };
}
