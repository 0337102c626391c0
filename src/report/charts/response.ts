import { briefTime, brief } from '../../io/text.js';
import { titleOf } from '../labels.js';
import { yForTimes, yFromZero } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import { type Caption, chartOf, type Measure, measureLines, onOwnAxes, valuesOf } from './lines.js';
import type { Chart } from './theme.js';
import type { Layer, Position } from './vega-lite.js';

const P99: Measure = { column: 'response_p99_us', tell: (us) => `p99 response time ${briefTime(us)}` };
const MISSED: Measure = { column: 'missed_pct', tell: (pct) => `${brief(pct)}% of periods missed`, second: true };

/** What the network does to each PD beside it. */
export function responseChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  const left = yForTimes(valuesOf(layout, P99.column), [], { name: 'p99 response time', unit: 'µs' });
  const shares = valuesOf(layout, MISSED.column).map((pct) => Math.min(pct, 97));
  const title = { name: 'Periods missed', unit: '%' };
  const right: Position = {
    ...yFromZero([1, ...shares], title),
    axis: { title: titleOf(title), orient: 'right', grid: false },
  };
  const draw = (panel: Panel): Layer =>
    onOwnAxes(measureLines(layout, panel, P99, left), measureLines(layout, panel, MISSED, right));
  return chartOf(layout, caption, draw, {
    key: 'Solid: response time (left axis). Dashed: missed periods (right axis).',
  });
}
