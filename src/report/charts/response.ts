import { briefTime, brief } from '../../io/text.js';
import { onTheRight, yForTimes, yFromZero } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import { type Caption, chartOf, isOneDot, type Measure, measureLines, onOwnAxes, valuesOf } from './lines.js';
import type { Chart } from './theme.js';
import type { Layer } from './vega-lite.js';

const P99: Measure = { column: 'response_p99_us', tell: (us) => `p99 response time ${briefTime(us)}` };
const MISSED: Measure = { column: 'missed_pct', tell: (pct) => `${brief(pct)}% of periods missed`, second: true };

/** What the network does to each PD beside it. */
export function responseChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  const left = yForTimes(
    valuesOf(layout, P99.column),
    [],
    { name: 'p99 response time', unit: 'µs' },
    layout.asked('y'),
  );
  const shares = valuesOf(layout, MISSED.column).map((pct) => Math.min(pct, 97));
  const right = onTheRight(yFromZero([1, ...shares], { name: 'Periods missed', unit: '%' }));
  const draw = (panel: Panel): Layer =>
    onOwnAxes(measureLines(layout, panel, P99, left), measureLines(layout, panel, MISSED, right));
  const key = 'Solid: response time (left axis). Dashed: missed periods (right axis).';
  return { ...chartOf(layout, caption, draw, { key }), dull: isOneDot(layout) };
}
