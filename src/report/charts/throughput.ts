import { barsChart, throughputAxes } from './bars.js';
import { Layout, type Source } from './layout.js';
import { type Caption, CPU, lines, notesOf, THROUGHPUT, valuesOf } from './lines.js';
import { outages } from './outages.js';
import { type Chart, figure } from './theme.js';

/** Throughput as solid lines on the left axis, and CPU as dashed ones of the same colour on the right. */
export function throughputChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  if (!layout.numeric) return barsChart(source, caption);
  const hasCpu = valuesOf(layout, CPU.column).length > 0;
  const [left, right] = throughputAxes(layout);
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: [
      { layer: [...lines(layout, panel, THROUGHPUT, left), ...outages(layout, panel, layout.xChannel())] },
      ...(hasCpu ? [{ layer: lines(layout, panel, CPU, right) }] : []),
    ],
    resolve: { scale: { y: 'independent' } },
  }));
  const key = hasCpu ? 'Solid: throughput (left axis). Dashed: CPU (right axis).' : '';
  const notes = notesOf(caption, layout, key, 'On the hardware: crosses for throughput, rings for CPU.');
  return figure(caption.name, caption.title, notes, panels);
}
