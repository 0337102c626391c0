import { yForTimes, yFromZero } from './axes.js';
import { Layout, type Source } from './layout.js';
import { type Caption, measureLines, notesOf, valuesOf } from './lines.js';
import { type Chart, figure } from './theme.js';

const P99 = { column: 'response_p99_us', what: 'p99 response time # µs' };
const MISSED = { column: 'missed_pct', what: '#% of periods missed', second: true };

/** What the network does to each PD beside it. */
export function responseChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  const left = yForTimes(valuesOf(layout, P99.column), [], 'p99 response time (µs)');
  const right = {
    ...yFromZero([1, ...valuesOf(layout, MISSED.column).map((pct) => Math.min(pct, 97))], ''),
    axis: { title: 'Periods missed (%)', orient: 'right', grid: false },
  };
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: [{ layer: measureLines(layout, panel, P99, left) }, { layer: measureLines(layout, panel, MISSED, right) }],
    resolve: { scale: { y: 'independent' } },
  }));
  const key = 'Solid: response time (left axis). Dashed: missed periods (right axis).';
  return figure(caption.name, caption.title, notesOf(layout, key), panels);
}
