// Picks the rows that a chart is drawn from.
import type { HardwareRows } from '../../analysis/fidelity/overlay.js';
import { isDead, isFaulty, isIdle, isNeighbour, sharedPoints } from '../../results/clients.js';
import { componentKinds } from '../../results/components.js';
import { isNeighbourMetric, LOAD, TOTAL } from '../../results/metrics.js';
import { relativeTo } from '../../results/relative.js';
import { type ResolvedVariant, type Results, variantsOf } from '../../results/store.js';
import {
  averaged,
  keyOf,
  matches,
  round,
  type Row,
  sweptColumns,
  type Table,
  TABLE_COLUMNS,
  type TableName,
  TOTAL_LOAD,
} from '../../results/table.js';
import type { ChartSpec } from '../../spec/presentation-schema.js';
import { labelsOf } from '../labels.js';
import { keysOf, markedRows, relativeLabels } from '../rows.js';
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
  const swept = sweptColumns(table);
  const totals = wanted(tables.results.rows, { columns: ['variant', ...swept], rows: [] }).filter(
    ({ client }) => client === TOTAL,
  );
  const loadedClients = loadedClientsOf(totals);
  const { relative_to: other } = chart;
  const divided = [(chart.type === 'heatmap' ? chart.color : chart.y) ?? ''];
  const prepared = (rows: readonly Row[]): Row[] => {
    const own = wanted(other ? relativeTo(rows, other, keysOf(results, name), divided) : rows, table);
    return !general && chart.x === TOTAL_LOAD ? withTotalLoad(own, totals, swept, loadedClients) : own;
  };
  const all = prepared(general ? markedRows(results, name) : averaged(table, name));
  if (all.length === 0) return null;
  // A lone client is the total.
  const clients = new Set(all.map(({ client }) => client));
  const alone = (name === 'results' || general) && clients.size === 2 && clients.has(TOTAL);
  const keep = (rows: readonly Row[]): Row[] => rows.filter(({ client }) => !alone || client === TOTAL);
  const ofResults = name === 'results' ? all : wanted(averaged(tables.results, 'results'), tables.results);
  const { keys, metrics } = TABLE_COLUMNS[name];
  return {
    rows: keep(all),
    hardware: keep(prepared(hardware[name as keyof HardwareRows] ?? [])),
    results: !general && chart.x === TOTAL_LOAD ? withTotalLoad(ofResults, totals, swept, loadedClients) : ofResults,
    loadedClients,
    scales: chart,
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
    labels: other ? relativeLabels(labelsOf(results), other, divided) : labelsOf(results),
    paper,
    kindOf: componentKinds(results),
    eventsOf: (row) => eventsOf(row, results),
  };
}

/** How many clients get the swept load, where at every point they make up the whole of it. */
function loadedClientsOf(totals: readonly Row[]): number | undefined {
  const [count, ...others] = new Set(totals.map((row) => round(Number(row[TOTAL_LOAD]) / Number(row[LOAD]))));
  return others.length === 0 && Number.isInteger(count) ? Number(count) : undefined;
}

/** Gives each row its point's total load. The hardware may have had loads that were not simulated. */
function withTotalLoad(
  rows: readonly Row[],
  totals: readonly Row[],
  swept: readonly string[],
  clients?: number,
): Row[] {
  const keys = ['variant', ...swept];
  const loads = new Map(totals.map((row) => [keyOf(row, keys), row[TOTAL_LOAD]]));
  return rows.map((row) => ({
    ...row,
    [TOTAL_LOAD]: clients === undefined ? (loads.get(keyOf(row, keys)) ?? null) : clients * Number(row[LOAD]),
  }));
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
