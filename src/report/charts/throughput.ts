import { type AxisRange, twinAxes, yFromZero } from './axes.js';
import { barsChart } from './bars.js';
import { Layout, type Panel, type Source } from './layout.js';
import {
  type Caption,
  chartOf,
  CPU,
  cpuRange,
  CROSSES_AND_RINGS,
  measureLines,
  THROUGHPUT,
  throughputRange,
  valuesOf,
  withCpu,
} from './lines.js';
import { outages } from './outages.js';
import type { Chart } from './theme.js';
import type { Layer, Position, Unit } from './vega-lite.js';

const MAX_TWINNED = 4;

/** Throughput as solid lines on the left axis, and CPU as dashed ones of the same colour on the right. */
export function throughputChart(source: Source, caption: Caption): Chart {
  const layout = new Layout(source, 'client');
  if (!layout.numeric) return barsChart(source, caption);
  const hasCpu = valuesOf(layout, CPU.column).length > 0;
  if (hasCpu && layout.series.length > MAX_TWINNED && layout.asked('cpu').range === undefined)
    return apart(layout, caption);
  const { left, right } = twinAxes(throughputRange(layout), cpuRange(layout));
  const draw = (panel: Panel): Layer =>
    hasCpu
      ? withCpu(layout, panel, throughputLines(layout, panel, left), right)
      : { layer: throughputLines(layout, panel, left) };
  const key = hasCpu ? 'Solid: throughput (left axis). Dashed: CPU (right axis).' : '';
  return chartOf(layout, caption, draw, { key, hardwareKey: CROSSES_AND_RINGS });
}

/** Many series would be a tangle on twin axes. */
function apart(layout: Layout, caption: Caption): Chart {
  const axisOf = ({ values, title, asked }: AxisRange): Position => yFromZero(values, title, asked);
  const throughput = axisOf(throughputRange(layout));
  const cpu = axisOf(cpuRange(layout));
  const draw = (panel: Panel): Layer[] => [
    { layer: throughputLines(layout, panel, throughput) },
    { layer: measureLines(layout, panel, { ...CPU, second: false }, cpu) },
  ];
  return chartOf(layout, caption, draw, { columns: 2 });
}

function throughputLines(layout: Layout, panel: Panel, y: Position): Unit[] {
  return [...measureLines(layout, panel, THROUGHPUT, y), ...outages(layout, panel, layout.xChannel())];
}
