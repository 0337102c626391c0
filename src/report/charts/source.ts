// Picks the rows that a chart is drawn from.
import type { HardwareRows } from '../../analysis/fidelity/overlay.js';
import { isDead, isFaulty, isIdle, isNeighbour, sharedPoints } from '../../results/clients.js';
import { componentKinds } from '../../results/components.js';
import { isNeighbourMetric, TOTAL } from '../../results/metrics.js';
import { type ResolvedVariant, type Results, variantsOf } from '../../results/store.js';
import { withIntervals } from '../../results/summary.js';
import {
  averaged,
  keyOf,
  matches,
  type Row,
  sweptColumns,
  type Table,
  TABLE_COLUMNS,
  type TableName,
} from '../../results/table.js';
import type { ChartSpec } from '../../spec/presentation-schema.js';
import { labelsOf } from '../labels.js';
import type { TableSource } from './general.js';

/** Those that take any column of any table. */
const GENERAL_CHARTS: readonly ChartSpec['type'][] = ['line', 'scatter', 'heatmap', 'cdf', 'custom'];

/** Null where there are none. */
export function sourceFor(
  chart: ChartSpec,
  name: TableName,
  results: Results,
  hardware: HardwareRows,
  paper: boolean,
): TableSource | null {
  const { tables } = results;
  const table = tables[name];
  if (table === undefined) return null;
  const general = GENERAL_CHARTS.includes(chart.type);
  const ofNeighbours =
    chart.type === 'response' || [chart.x, chart.y, chart.color].some((column) => isNeighbourMetric(column ?? ''));
  const several = sharedPoints(tables.results.rows, ['variant']).size > 0;
  const wanted = (rows: readonly Row[], { columns }: Table): Row[] => {
    const where = Object.fromEntries(Object.entries(chart.where ?? {}).filter(([column]) => columns.includes(column)));
    const shown = rows.filter((row) => (ofNeighbours ? isNeighbour(row) : !isIdle(row)) && matches(row, where));
    return shown.map((row) => (isDead(row) && several && isFaulty(row, results) ? { ...row, faulty: 'yes' } : row));
  };
  const all = wanted(general ? withIntervals(table, name) : averaged(table, name), table);
  if (all.length === 0) return null;
  // A lone client is the total.
  const clients = new Set(all.map(({ client }) => client));
  const alone = (name === 'results' || general) && clients.size === 2 && clients.has(TOTAL);
  const keep = (rows: readonly Row[]): Row[] => rows.filter(({ client }) => !alone || client === TOTAL);
  const ofResults = name === 'results' ? all : wanted(averaged(tables.results, 'results'), tables.results);
  const swept = sweptColumns(table);
  const { keys, metrics } = TABLE_COLUMNS[name];
  return {
    rows: keep(general && name !== 'results' ? withExtrapolation(all, ofResults, swept) : all),
    hardware: keep(wanted(hardware[name as keyof HardwareRows] ?? [], table)),
    results: ofResults,
    swept: general
      ? [
          ...swept,
          ...keys
            .slice(1)
            .filter((key) => key !== 'core' || [chart.x, chart.y, chart.color, chart.panel].includes(key)),
        ]
      : swept,
    x: chart.x,
    inner: keys[0],
    metrics,
    labels: labelsOf(results),
    paper,
    kindOf: componentKinds(results),
    eventsOf: (row) => eventsOf(row, results),
  };
}

/** Only results.csv says which points are extrapolation. */
function withExtrapolation(rows: readonly Row[], results: readonly Row[], swept: readonly string[]): Row[] {
  const keys = ['variant', ...swept];
  const reasons = new Map(results.map((row) => [keyOf(row, keys), row.extrapolation]));
  return rows.map((row) => ({ ...row, extrapolation: reasons.get(keyOf(row, keys)) ?? null }));
}

function eventsOf(row: Row, { manifest }: Results): Map<string, number> {
  const variant = variantsOf(manifest?.spec)[String(row.variant)] as ResolvedVariant | undefined;
  const times = new Map<string, number>();
  for (const [path, value] of [...Object.entries(variant?.settings ?? {}), ...Object.entries(row)]) {
    const [section, name, key] = path.split('.');
    if (section === 'events' && key === 'at_ms' && typeof value === 'number') times.set(name, value);
  }
  return times;
}
