import { TOTAL } from '../../results/metrics.js';
import type { Row } from '../../results/table.js';
import { twinAxes } from './axes.js';
import { Layout, type Source } from './layout.js';
import { type Caption, CPU, dataOf, hardwareMarks, notesOf, THROUGHPUT, valuesOf } from './lines.js';
import { outages } from './outages.js';
import { type Chart, colourBy, COLOURS, figure, type Part, TOOLTIP } from './theme.js';

const LONE_SERIES = 'Throughput (left axis)';
const CPU_SERIES = 'CPU (right axis)';

export function throughputAxes(layout: Layout): [Part, Part] {
  return twinAxes(
    { values: valuesOf(layout, THROUGHPUT.column), title: 'Throughput (Mb/s)' },
    { values: valuesOf(layout, CPU.column), title: 'CPU utilisation (% of one core)' },
  );
}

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
  const axes = throughputAxes(layout);
  const x = layout.xChannel(true);
  const panels = layout.panels.map((panel) => {
    const measures = [THROUGHPUT, CPU].map((measure, i) => {
      const data = (rows: readonly Row[]): Part[] =>
        dataOf(layout, rows, measure).flatMap((datum) => {
          const name = measure === CPU ? CPU_SERIES : names.get(String(datum.series));
          return name === undefined ? [] : [{ ...datum, series: name }];
        });
      const place = { x, xOffset: { field: 'series', type: 'nominal', scale: { domain: series } }, y: axes[i] };
      const bars = {
        data: { values: data(panel.rows) },
        mark: 'bar',
        encoding: { ...place, color, ...TOOLTIP },
      };
      return {
        layer: [bars, ...hardwareMarks(data(panel.hardware), measure === CPU, { ...place, color: { value: 'white' } })],
      };
    });
    const layer = [...measures, ...outages(layout, panel, x)];
    return { heading: panel.heading, ...layout.size, resolve: { scale: { y: 'independent' } }, layer };
  });
  const notes = notesOf(layout, '', 'On the hardware: crosses for throughput, rings for CPU.');
  return figure(caption.name, caption.title, notes, panels);
}
