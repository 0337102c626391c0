// Charts of any column against any other.
import { isLatency, LOAD, TOTAL } from '../../results/metrics.js';
import { groupBy, keyOf, numberAt, numbersIn, type Row } from '../../results/table.js';
import type { ChartSpec, ScaleName } from '../../spec/presentation-schema.js';
import { columnLabel, columnTitle, describeValue } from '../labels.js';
import { fitted } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import { type Caption, chartOf, CPU, hardwareMarks, hollowMarks, lines, lossCaveat } from './lines.js';
import { outages } from './outages.js';
import { ALL_AT_ZERO, ZEROS_LEFT_OUT } from './scales.js';
import { type Chart, label, RAMP, TOOLTIP } from './theme.js';
import type { Datum, Encoding, Layer, Mark, Place, Position, Unit } from './vega-lite.js';

/** Of the rows of one table. */
export interface TableSource extends Source {
  /** The column that tells a point's rows apart. */
  readonly inner: string;
  readonly metrics: readonly string[];
  /** When each event of a row's point happens, by its name. */
  readonly eventsOf: (row: Row) => ReadonlyMap<string, number>;
}

/** Why there is no chart. Null where no row has what it needs. */
export type Undrawn = string | null;

/** A line or a scatter chart. A line runs along x where that is a setting, and otherwise along the load. */
export function xyChart(source: TableSource, caption: Caption, spec: ChartSpec, caveat?: string): Chart | Undrawn {
  const { x, y = '', color, panel: panelBy, log = [] } = spec;
  const measured = (column: string | undefined): column is string =>
    column !== undefined && source.metrics.includes(column);
  const complete = rowsWith(source, [x, y, color].filter(measured));
  const onLogScales = [...(log.includes('x') && x ? [x] : []), ...(log.includes('y') ? [y] : [])];
  const rows = complete.filter((row) => onLogScales.every((column) => (numberAt(row, column) ?? 1) > 0));
  if (rows.length === 0) return complete.length === 0 ? null : ALL_AT_ZERO;
  const layout = new Layout(
    {
      ...source,
      rows,
      scales: spec,
      x: measured(x) ? undefined : x,
      color: measured(color) ? undefined : color,
      panel: panelBy,
      dense: true,
    },
    source.inner,
  );
  const all = layout.panels.flatMap((panel) => [...panel.rows, ...panel.hardware]);
  const axis = (column: string, field: string, scale: ScaleName): Position => {
    const asked = {
      ...layout.asked(scale),
      range: spec.range?.[scale] ?? (column === CPU.column ? spec.range?.cpu : undefined),
    };
    const values = all.flatMap((row) => intervalOf(row, column));
    if (values.length === 0) return { field, type: 'nominal', axis: { title: columnTitle(column, source.labels) } };
    return { ...fitted(values, columnLabel(column, source.labels), asked), field };
  };
  const place = {
    x: measured(x) ? axis(x, 'across', 'x') : layout.xChannel(),
    y: axis(y, 'value', 'y'),
  };
  const datumOf = (row: Row): Datum => {
    const told = [x, y, color].filter(measured).map((column) => describeValue(column, row[column], source.labels));
    const [low, high] = intervalOf(row, y);
    const value = typeof row[y] === 'string' ? label(row[y]) : row[y];
    return {
      ...layout.datum(row, 0, told.join(', ')),
      value,
      low,
      high,
      across: measured(x) ? row[x] : null,
      shade: measured(color) ? row[color] : null,
    };
  };
  const marks = (panel: Panel): Unit[] => {
    const data = panel.rows.map(datumOf);
    if (!measured(color))
      return lines(layout, data, panel.hardware.map(datumOf), place, { joined: spec.type !== 'scatter' });
    const shade: Encoding['color'] = {
      field: 'shade',
      type: 'quantitative',
      scale: {
        scheme: RAMP,
        type: log.includes('color') ? 'symlog' : 'linear',
        ...(spec.range?.color && { domain: spec.range.color, clamp: true }),
      },
      legend: { title: columnTitle(color, source.labels) },
    };
    const line: Unit = {
      data: { values: data },
      mark: { type: 'line', color: '#bbb', aria: false },
      encoding: { ...place, detail: { field: 'series' }, order: { field: 'x' } },
    };
    return [
      ...(spec.type === 'scatter' ? [] : [line]),
      {
        data: { values: data },
        mark: { type: 'circle', size: 70, opacity: 1 },
        encoding: { ...place, color: shade, ...TOOLTIP },
      },
      ...hollowMarks(data, place),
      ...hardwareMarks(panel.hardware.map(datumOf), false, { ...place, color: shade }),
    ];
  };
  const repeated = rows.some((row) => numberAt(row, `${y}_ci95`) !== null);
  const draw = (panel: Panel): Layer => ({
    layer: [
      ...marks(panel),
      ...(repeated
        ? [intervalBars(panel.rows.map(datumOf), place, measured(color) ? { value: '#555' } : layout.colour)]
        : []),
      ...(layout.x === 'time_ms' && !measured(x) ? eventMarks(source, panel.rows, place.x) : []),
      ...(measured(x) || layout.x === 'time_ms' ? [] : outages(layout, panel, place.x)),
    ],
  });
  const notes = [repeated && 'Bars: 95% intervals over the repeats.', rows.length < complete.length && ZEROS_LEFT_OUT];
  return chartOf(layout, caption, draw, { key: notes.filter(Boolean).join(' '), caveat });
}

/** The rows that have these measures. A total's latency is pooled, so it gives way to the clients' own. */
export function rowsWith({ rows }: Source, measures: readonly string[]): Row[] {
  const complete = rows.filter((row) => measures.every((column) => row[column] !== null));
  const clients = complete.filter(({ client }) => client !== TOTAL);
  return measures.some(isLatency) && clients.length > 0 ? clients : complete;
}

function intervalOf(row: Row, column: string): number[] {
  const mean = numberAt(row, column);
  const halfWidth = numberAt(row, `${column}_ci95`) ?? 0;
  // No measure is below 0, and a log scale could not show that.
  return mean === null ? [] : [Math.max(mean - halfWidth, Math.min(mean, mean / 100)), mean + halfWidth];
}

function intervalBars(values: Datum[], place: Place, color: Encoding['color']): Unit {
  const encoding = { x: place.x, y: { ...place.y, field: 'low' }, y2: { field: 'high' }, color };
  return { data: { values }, mark: { type: 'rule', strokeWidth: 1.4, aria: false }, encoding };
}

/** The events of every point that some rows are of. */
function eventMarks({ swept, eventsOf }: TableSource, rows: readonly Row[], x: Position): Unit[] {
  const marks = new Map<string, Datum>();
  for (const [row] of groupBy(rows, (each) => keyOf(each, ['variant', ...swept])).values()) {
    for (const [name, atMs] of eventsOf(row)) {
      const note = `${name}, at ${atMs} ms`;
      marks.set(note, { x: atMs, name: label(name), note: label(note) });
    }
  }
  const values = [...marks.values()];
  if (values.length === 0) return [];
  const text: Mark = { type: 'text', align: 'left', baseline: 'bottom', dx: 3, fontSize: 11, color: '#555' };
  return [
    { data: { values }, mark: { type: 'rule', color: '#555', strokeDash: [2, 3] }, encoding: { x, ...TOOLTIP } },
    { data: { values }, mark: text, encoding: { x, y: { value: 12 }, text: { field: 'name' } } },
  ];
}

/** The share of the packets that came back within each time. */
export function cdfChart(source: TableSource, caption: Caption, spec: ChartSpec): Chart | Undrawn {
  const times = numbersIn(source.rows, 'rtt_us').sort((a, b) => a - b);
  const wide = times.length > 0 && times[times.length - 1] > 30 * times[0];
  // The loads are what a reader compares, unless there are clients or variants to compare.
  const varies = (column: string): boolean => source.rows.some((row) => row[column] !== source.rows[0][column]);
  const color = spec.color ?? ['client', 'variant', LOAD].find(varies);
  const line: ChartSpec = {
    ...spec,
    type: 'line',
    x: 'rtt_us',
    y: 'fraction',
    color,
    log: spec.log ?? (wide && !spec.range?.x ? ['x'] : []),
    range: { ...(!spec.log?.includes('y') && { y: [0, 1] }), ...spec.range },
  };
  return xyChart({ ...source, along: 'fraction' }, caption, line, lossCaveat(source));
}
