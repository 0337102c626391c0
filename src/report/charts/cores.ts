import { brief } from '../../io/text.js';
import { TOTAL } from '../../results/metrics.js';
import type { Row } from '../../results/table.js';
import { twinAxes } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import {
  type Caption,
  chartOf,
  type Measure,
  measureLines,
  onOwnAxes,
  THROUGHPUT,
  throughputRange,
  valuesOf,
} from './lines.js';
import type { Chart } from './theme.js';
import type { Layer } from './vega-lite.js';

const BUSY: Measure = { column: 'cpu_pct', tell: (pct) => `${brief(pct)}% busy`, second: true };

/** As everywhere, throughput is solid and on the left, and CPU dashed and on the right: here, each core's. */
export function coresChart(source: Source, caption: Caption): Chart {
  const totals = source.results
    .filter(({ client }) => client === TOTAL)
    .map((row): Row => ({ ...row, core: 'throughput', cpu_pct: null }));
  // With a single core the colours go to the variants, and the throughput chart already says it all.
  const several = new Set(source.rows.map(({ core }) => core)).size > 1;
  const layout = new Layout({ ...source, rows: [...source.rows, ...(several ? totals : [])] }, 'core');
  const asked = layout.asked(several || layout.asked('cpu').range ? 'cpu' : 'y');
  const busy = { values: valuesOf(layout, BUSY.column), title: { name: 'Core utilisation', unit: '%' }, asked };
  const { left, right } = twinAxes(several ? throughputRange(layout) : busy, busy);
  const draw = (panel: Panel): Layer =>
    several
      ? onOwnAxes(measureLines(layout, panel, THROUGHPUT, left), measureLines(layout, panel, BUSY, right))
      : onOwnAxes(measureLines(layout, panel, BUSY, left));
  const key = several ? 'Solid: throughput (left axis). Dashed: each core (right axis).' : '';
  return { ...chartOf(layout, caption, draw, { key, hardwareKey: 'Rings: hardware' }), dull: !several };
}
