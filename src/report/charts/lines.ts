import { extent } from 'simple-statistics';
import { brief } from '../../io/text.js';
import { TOTAL } from '../../results/metrics.js';
import { groupBy, numberAt, numbersIn, type Row } from '../../results/table.js';
import { type AxisRange } from './axes.js';
import type { Layout, Panel, Source } from './layout.js';
import { confined } from './scales.js';
import { type Chart, figure, shapeBy, TOOLTIP } from './theme.js';
import {
  type Datum,
  type Encoding,
  type Layer,
  type Mark,
  marksOf,
  type Place,
  type Position,
  styleOf,
  type Unit,
} from './vega-lite.js';

/** What every chart of results is given besides its rows. */
export interface Caption {
  readonly name: string;
  readonly title: string;
}

/** A column to plot. `tell` words a value for its tooltip. A `second` measure is dashed, and goes on the right-hand axis. */
export interface Measure {
  readonly column: string;
  readonly tell: (value: number) => string;
  readonly second?: boolean;
}

export const THROUGHPUT: Measure = { column: 'throughput_mbps', tell: (mbps) => `${brief(mbps)} Mb/s` };
export const CPU: Measure = { column: 'cpu_pct', tell: (pct) => `${brief(pct)}% CPU`, second: true };

const HOLLOW: Mark = { type: 'circle', color: 'white', size: 12, opacity: 1 };
const CROSS = 'M-1,-0.7L-0.7,-1L0,-0.3L0.7,-1L1,-0.7L0.3,0L1,0.7L0.7,1L0,0.3L-0.7,1L-1,0.7L-0.3,0Z';
const RING = 'M-1,0A1,1 0 1 0 1,0A1,1 0 1 0 -1,0ZM-0.6,0A0.6,0.6 0 1 1 0.6,0A0.6,0.6 0 1 1 -0.6,0Z';

export function valuesOf(layout: Layout, column: string): number[] {
  return layout.panels.flatMap(({ rows, hardware }) =>
    [...rows, ...hardware].flatMap((row) => numberAt(row, column) ?? []),
  );
}

export function dataOf(layout: Layout, rows: readonly Row[], { column, tell }: Measure): Datum[] {
  return rows.flatMap((row) => {
    const value = numberAt(row, column);
    return value === null ? [] : [layout.datum(row, value, tell(value))];
  });
}

export function throughputRange(layout: Layout): AxisRange {
  return {
    values: valuesOf(layout, THROUGHPUT.column),
    title: { name: 'Throughput', unit: 'Mb/s' },
    asked: layout.asked('y'),
  };
}

export function cpuRange(layout: Layout): AxisRange {
  const name = layout.paper ? 'CPU' : 'CPU utilisation';
  return { values: valuesOf(layout, CPU.column), title: { name, unit: '% of one core' }, asked: layout.asked('cpu') };
}

export const CROSSES_AND_RINGS = 'On the hardware: crosses for throughput, rings for CPU';

interface ChartOptions {
  /** How to read the chart. */
  readonly key?: string;
  /** What the hardware's marks look like. */
  readonly hardwareKey?: string;
  readonly columns?: number;
  /** What no reader may miss, in any style. */
  readonly caveat?: string;
}

/** A chart that draws each of a layout's panels as one view, or as several side by side. */
export function chartOf(
  layout: Layout,
  { name, title }: Caption,
  draw: (panel: Panel, index: number) => Layer | Layer[],
  { key = '', hardwareKey = 'Crosses: hardware', columns, caveat }: ChartOptions = {},
): Chart {
  const caveats = new Set(caveat ? [caveat] : []);
  const { range, log = [] } = layout.scales;
  const views = layout.panels.flatMap((panel, i) =>
    [draw(panel, i)].flat().map((view) => ({
      heading: panel.heading,
      ...(range || log.length > 0 ? confined(view, caveats) : view),
      ...layout.size,
    })),
  );
  const measured = layout.panels.some(({ hardware }) => hardware.length > 0);
  const notes = [
    measured ? `${key} ${hardwareKey}.`.trim() : key,
    ...layout.thinned.map((text) => `${text}; the CSVs hold all.`),
    ...caveats,
  ];
  return {
    ...figure(name, title, notes, views, columns),
    essentials: [...(measured ? [hardwareKey] : []), ...layout.thinned, ...caveats],

    hollow: views.flatMap(marksOf).some((unit) => styleOf(unit).color === HOLLOW.color),
  };
}

/** Whether each series would be one dot, which a table tells better. */
export function isOneDot({ xValues, panels }: Layout): boolean {
  return xValues.length === 1 && panels.length === 1;
}

/** For a chart of round trips, which knows nothing of the packets that made none. */
export function lossCaveat({ results }: Source): string | undefined {
  const losses = numbersIn(
    results.filter(({ client }) => client !== TOTAL),
    'loss_pct',
  );
  const [least, most] = losses.length > 0 ? extent(losses) : [0, 0];
  const lost = `${brief(least) === brief(most) ? '' : 'up to '}${brief(most)}%`;
  return most === 0 ? undefined : `Only packets that came back are counted: ${lost} were lost.`;
}

/** Some marks on the left axis, and the CPU on the right. Where several clients have the load, its total is along the top. */
export function withCpu(layout: Layout, panel: Panel, left: Unit[], y: Position): Layer {
  const top = layout.totalLoadChannel();
  const view = onOwnAxes(left, measureLines(layout, panel, CPU, y, top));
  return top ? { ...view, resolve: { scale: { y: 'independent' }, axis: { x: 'independent' } } } : view;
}

/** A view in which each group of layers has a y axis of its own. */
export function onOwnAxes(...groups: Unit[][]): Layer {
  const layer = groups.filter((group) => group.length > 0).map((group) => ({ layer: group }));
  return { layer, resolve: { scale: { y: 'independent' } } };
}

/** To lay over the markers whose points are extrapolation. */
export function hollowMarks(data: readonly Datum[], place: Place): Unit[] {
  const values = data.filter(({ guess }) => guess);
  return values.length === 0 ? [] : [{ data: { values }, mark: HOLLOW, encoding: { ...place, ...TOOLTIP } }];
}

/** The hardware's points, to lay over a chart: crosses, or rings for a second measure. */
export function hardwareMarks(values: readonly Datum[], second: boolean, encoding: Encoding): Unit[] {
  const mark: Mark = { type: 'point', filled: true, size: 120, opacity: 1, stroke: 'black', strokeWidth: 0.6 };
  const data = { values: values.map((datum) => ({ ...datum, note: `${String(datum.note)} on the hardware` })) };
  const layer = { data, mark: { ...mark, shape: second ? RING : CROSS }, encoding: { ...encoding, ...TOOLTIP } };
  return values.length === 0 ? [] : [layer];
}

/** For each series, how many of those drawn over it run along it for much of the way. */
function coveredBy(values: readonly Datum[]): Map<unknown, number> {
  const top = Math.max(...values.map(({ value }) => Number(value)));
  const all = [...groupBy(values, ({ series }) => String(series))].map(
    ([name, own]) => [name, new Map(own.map(({ x, value }) => [x, Number(value)]))] as const,
  );
  return new Map(
    all.map(([name, own], i) => {
      const hides = ([, other]: (typeof all)[number]): boolean =>
        [...own].filter(([x, value]) => Math.abs(value - (other.get(x) ?? NaN)) < Math.min(top / 60, value / 20))
          .length >=
        own.size / 2;
      return [name, Math.min(3, all.slice(i + 1).filter(hides).length)];
    }),
  );
}

/** One measure of a panel, against the layout's x. */
export function measureLines(
  layout: Layout,
  panel: Panel,
  measure: Measure,
  y: Position,
  x = layout.xChannel(),
): Unit[] {
  const data = dataOf(layout, panel.rows, measure);
  const hardware = dataOf(layout, panel.hardware, measure);
  return lines(layout, data, hardware, { x, y }, measure);
}

/** A line with markers for each series. One that others would hide has larger markers, which show around theirs. */
export function lines(
  layout: Layout,
  data: readonly Datum[],
  hardware: readonly Datum[],
  place: Place,
  { second = false, joined = true }: { readonly second?: boolean; readonly joined?: boolean },
): Unit[] {
  const crowded = layout.xValues.length > 25 && joined;
  const depths = coveredBy(data);
  const values = data.map((datum): Datum => {
    const depth = depths.get(datum.series) ?? 0;
    return { ...datum, size: crowded ? 10 : (second ? 30 : 45) * (1 + 1.1 * depth) };
  });
  const shared = { ...place, color: layout.colour };
  const line: Unit = {
    data: { values },
    mark: { type: 'line', aria: false, strokeWidth: 1.6, ...(second && { strokeDash: [6, 4] }) },
    encoding: { ...shared, ...(place.x.field !== 'x' && { order: { field: 'x' } }) },
  };
  const points: Unit = {
    data: { values },
    mark: { type: 'point', filled: true, opacity: 1, stroke: 'white', strokeWidth: crowded ? 0 : 0.5 },
    encoding: {
      ...shared,
      shape: shapeBy(layout.series),
      size: { field: 'size', type: 'quantitative', scale: null },
      ...TOOLTIP,
    },
  };

  return [
    ...(layout.numeric && joined ? [line] : []),
    points,
    ...(crowded ? [] : hollowMarks(values, place)),
    ...hardwareMarks(hardware, second, shared),
  ];
}
