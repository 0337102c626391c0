import { TOTAL } from '../../results/metrics.js';
import type { Row } from '../../results/table.js';
import { twinAxes } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import {
  type Caption,
  chartOf,
  CPU,
  cpuRange,
  CROSSES_AND_RINGS,
  dataOf,
  hardwareMarks,
  isOneDot,
  type Measure,
  THROUGHPUT,
  throughputRange,
} from './lines.js';
import { outages } from './outages.js';
import { type Chart, colourBy, COLOURS, TOOLTIP } from './theme.js';
import type { Datum, Encoding, Layer, Position } from './vega-lite.js';

const LONE_SERIES = 'Throughput (left axis)';
const CPU_SERIES = 'CPU (right axis)';

/** Grouped bars: each client's throughput, and the system's CPU. */
export function barsChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client', true);
  const clients = layout.series.filter((name) => name !== TOTAL);
  const names = new Map(
    clients.length > 0 ? clients.map((name) => [name, `${name}: throughput (left axis)`]) : [[TOTAL, LONE_SERIES]],
  );
  const series = [...names.values(), CPU_SERIES];
  const range = series.map((name, i) => (name === CPU_SERIES ? '#BBBBBB' : COLOURS[i % COLOURS.length]));
  const color = { ...colourBy(series), scale: { domain: series, range } };
  const { left, right } = twinAxes(throughputRange(layout), cpuRange(layout));
  const x = layout.xChannel(true);
  const bars = (panel: Panel, measure: Measure, y: Position): Layer => {
    const data = (rows: readonly Row[]): Datum[] =>
      dataOf(layout, rows, measure).flatMap((datum) => {
        const name = measure === CPU ? CPU_SERIES : names.get(String(datum.series));
        return name === undefined ? [] : [{ ...datum, series: name }];
      });
    const place: Encoding = { x, xOffset: { field: 'series', type: 'nominal', scale: { domain: series } }, y };
    return {
      layer: [
        { data: { values: data(panel.rows) }, mark: 'bar', encoding: { ...place, color, ...TOOLTIP } },
        ...hardwareMarks(data(panel.hardware), measure === CPU, { ...place, color: { value: 'white' } }),
      ],
    };
  };
  const draw = (panel: Panel): Layer => ({
    resolve: { scale: { y: 'independent' } },
    layer: [bars(panel, THROUGHPUT, left), bars(panel, CPU, right), ...outages(layout, panel, x)],
  });
  return {
    ...chartOf(layout, caption, draw, { hardwareKey: CROSSES_AND_RINGS }),
    dull: isOneDot(layout) && clients.length === 0,
  };
}
