import { Layout, type Source } from './layout.js';
import { type Caption, lines, notesOf } from './lines.js';
import { type Chart, figure } from './theme.js';

/** A line for each core. */
export function coresChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'core');
  const y = {
    field: 'value',
    type: 'quantitative',
    scale: { domain: [0, 100] },
    axis: { title: 'Core utilisation (%)' },
  };
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: lines(layout, panel, 'cpu_pct', '#% busy', y),
  }));
  return figure(caption.name, caption.title, notesOf(caption, layout), panels);
}
