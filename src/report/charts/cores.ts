import { TOTAL } from '../../results/metrics.js';
import type { Row } from '../../results/table.js';
import { twinAxes } from './axes.js';
import { Layout, type Source } from './layout.js';
import { type Caption, lines, notesOf, THROUGHPUT, valuesOf } from './lines.js';
import { type Chart, figure } from './theme.js';

/** A line for each core, and a dashed one for the throughput that they achieve. */
export function coresChart(source: Source, caption: Caption): Chart {
  const totals = source.results
    .filter(({ client }) => client === TOTAL)
    .map((row): Row => ({ ...row, core: 'throughput (right axis)', cpu_pct: null }));
  // With a single core the colours go to the variants, and the throughput chart already says it all.
  const several = new Set(source.rows.map(({ core }) => core)).size > 1;
  const layout = new Layout({ ...source, rows: [...source.rows, ...(several ? totals : [])] }, 'core');
  const [left, right] = twinAxes(
    { values: [100], title: 'Core utilisation (%)' },
    { values: valuesOf(layout, THROUGHPUT.column), title: 'Throughput (Mb/s)' },
  );
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: [
      { layer: lines(layout, panel, { column: 'cpu_pct', what: '#% busy' }, left) },
      ...(several ? [{ layer: lines(layout, panel, { ...THROUGHPUT, second: true }, right) }] : []),
    ],
    resolve: { scale: { y: 'independent' } },
  }));
  return figure(caption.name, caption.title, notesOf(caption, layout), panels);
}
