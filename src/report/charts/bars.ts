import { TOTAL } from '../../results/metrics.js';
import { Layout, type Source } from './layout.js';
import { type Caption, crosses, dataOf, notesOf, valuesOf, yFromZero } from './lines.js';
import { type Chart, colourBy, figure, type Part, TOOLTIP } from './theme.js';

const THROUGHPUT = 'Throughput (left axis)';
const CPU = 'CPU (right axis)';

/** Grouped bars: each client's throughput, and the system's CPU. */
export function barsChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client', true);
  const clients = layout.series.filter((name) => name !== TOTAL).slice(0, 8);
  const several = clients.length > 0;
  const series = [...(several ? clients.map((name) => `${name}: throughput (left axis)`) : [THROUGHPUT]), CPU];
  const measures = [
    { column: 'throughput_mbps', what: '# Mb/s', title: 'Throughput (Mb/s)', axis: {} },
    {
      column: 'cpu_pct',
      what: '#% CPU',
      title: 'CPU utilisation (% of one core)',
      axis: { orient: 'right', grid: false },
    },
  ];
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    resolve: { scale: { y: 'independent' } },
    layer: measures.map(({ column, what, title, axis }) => {
      const rename = (datum: Part): Part[] => {
        const name = column === 'cpu_pct' ? CPU : several ? series[clients.indexOf(String(datum.series))] : THROUGHPUT;
        return series.includes(name) ? [{ ...datum, series: name }] : [];
      };
      const xOffset = { field: 'series', type: 'nominal', scale: { domain: series } };
      const encoding = {
        x: layout.xChannel(true),
        xOffset,
        y: yFromZero(valuesOf(layout, column), title, axis),
        color: colourBy(series),
      };
      const bars = {
        data: { values: dataOf(layout, panel.rows, column, what).flatMap(rename) },
        mark: 'bar',
        encoding: { ...encoding, ...TOOLTIP },
      };
      const hardware = crosses(layout, panel, column, what, { ...encoding, color: { value: 'white' } }).map((layer) => {
        return { ...layer, data: { values: (layer.data as { values: Part[] }).values.flatMap(rename) } };
      });
      return { layer: [bars, ...hardware] };
    }),
  }));
  return figure(caption.name, caption.title, notesOf(caption, layout), panels);
}
