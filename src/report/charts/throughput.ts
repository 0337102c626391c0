import { isFigure } from '../../results/figures.js';
import { yFromZero } from './axes.js';
import { barsChart, throughputAxes } from './bars.js';
import { Layout, type Source } from './layout.js';
import { type Caption, CPU, measureLines, notesOf, THROUGHPUT, valuesOf } from './lines.js';
import { outages } from './outages.js';
import { type Chart, figure } from './theme.js';

const MOST_TWINNED = 4;

/** Throughput as solid lines on the left axis, and CPU as dashed ones of the same colour on the right. */
export function throughputChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  if (!layout.numeric) return barsChart(source, caption);
  const hasCpu = valuesOf(layout, CPU.column).length > 0;
  if (hasCpu && layout.series.length > MOST_TWINNED && !isFigure(caption.title)) return apart(layout, caption);
  const [left, right] = throughputAxes(layout);
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: [
      { layer: [...measureLines(layout, panel, THROUGHPUT, left), ...outages(layout, panel, layout.xChannel())] },
      ...(hasCpu ? [{ layer: measureLines(layout, panel, CPU, right) }] : []),
    ],
    resolve: { scale: { y: 'independent' } },
  }));
  const key = hasCpu ? 'Solid: throughput (left axis). Dashed: CPU (right axis).' : '';
  const notes = notesOf(layout, key, 'On the hardware: crosses for throughput, rings for CPU.');
  return figure(caption.name, caption.title, notes, panels);
}

/** Many series would be a tangle on twin axes. */
function apart(layout: Layout, caption: Caption): Chart {
  const throughput = yFromZero(valuesOf(layout, THROUGHPUT.column), 'Throughput (Mb/s)');
  const cpu = yFromZero(valuesOf(layout, CPU.column), 'CPU utilisation (% of one core)');
  const panels = layout.panels.flatMap((panel) => {
    const frame = { heading: panel.heading, ...layout.size };
    return [
      {
        ...frame,
        layer: [...measureLines(layout, panel, THROUGHPUT, throughput), ...outages(layout, panel, layout.xChannel())],
      },
      { ...frame, layer: measureLines(layout, panel, { ...CPU, second: false }, cpu) },
    ];
  });
  return figure(caption.name, caption.title, notesOf(layout), panels, 2);
}
