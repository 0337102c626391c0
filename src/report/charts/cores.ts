import { TOTAL } from '../../results/metrics.js';
import type { Row } from '../../results/table.js';
import { twinAxes } from './axes.js';
import { Layout, type Source } from './layout.js';
import { type Caption, measureLines, notesOf, THROUGHPUT, valuesOf } from './lines.js';
import { type Chart, figure } from './theme.js';

/** As everywhere, throughput is solid and on the left, and CPU dashed and on the right: here, each core's. */
export function coresChart(source: Source, caption: Caption): Chart {
  const totals = source.results
    .filter(({ client }) => client === TOTAL)
    .map((row): Row => ({ ...row, core: 'throughput', cpu_pct: null }));
  // With a single core the colours go to the variants, and the throughput chart already says it all.
  const several = new Set(source.rows.map(({ core }) => core)).size > 1;
  const layout = new Layout({ ...source, rows: [...source.rows, ...(several ? totals : [])] }, 'core');
  const busy = { values: valuesOf(layout, 'cpu_pct'), title: 'Core utilisation (%)' };
  const [left, right] = twinAxes(
    several ? { values: valuesOf(layout, THROUGHPUT.column), title: 'Throughput (Mb/s)' } : busy,
    busy,
  );
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    layer: [
      ...(several ? [{ layer: measureLines(layout, panel, THROUGHPUT, left) }] : []),
      {
        layer: measureLines(
          layout,
          panel,
          { column: 'cpu_pct', what: '#% busy', second: true },
          several ? right : left,
        ),
      },
    ],
    resolve: { scale: { y: 'independent' } },
  }));
  const chart = figure(
    caption.name,
    caption.title,
    notesOf(
      layout,
      several ? 'Solid: throughput (left axis). Dashed: each core (right axis).' : '',
      'Rings: hardware.',
    ),
    panels,
  );
  return { ...chart, dull: !several };
}
