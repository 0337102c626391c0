import { barsChart } from './bars.js';
import { Layout, type Source } from './layout.js';
import { type Caption, lines, notesOf, valuesOf, yFromZero } from './lines.js';
import { type Chart, figure } from './theme.js';

/** Throughput as solid lines on the left axis, and CPU as dashed ones of the same colour on the right. */
export function throughputChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  if (!layout.numeric) return barsChart(source, caption);
  const cpu = valuesOf(layout, 'cpu_pct');
  const left = yFromZero(valuesOf(layout, 'throughput_mbps'), 'Throughput (Mb/s)');
  // With room above, the dashed lines keep clear of the solid ones.
  const right = yFromZero([1.15 * Math.max(...cpu, 0)], 'CPU utilisation (% of one core)', {
    orient: 'right',
    grid: false,
  });
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: [
      { layer: lines(layout, panel, 'throughput_mbps', '# Mb/s', left) },
      ...(cpu.length === 0 ? [] : [{ layer: lines(layout, panel, 'cpu_pct', '#% CPU', right, true) }]),
    ],
    resolve: { scale: { y: 'independent' } },
  }));
  const key = cpu.length === 0 ? [] : ['Solid: throughput (left axis). Dashed: CPU (right axis).'];
  return figure(caption.name, caption.title, notesOf(caption, layout, ...key), panels);
}
