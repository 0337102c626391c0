import { printable } from '../../io/text.js';
import { metricName, metricUnit } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import { scatterChart } from '../charts/scatter.js';
import { ALARM, type Chart } from '../charts/theme.js';
import { describeDifference, type NamedComparison } from './summary.js';

const SERIES = {
  unchanged: 'within threshold',
  regression: 'regression',
  improvement: 'improvement',
  noise: 'too noisy to call',
};

const COLOURS = new Map([
  [SERIES.unchanged, '#999999'],
  [SERIES.improvement, '#009E73'],
  [SERIES.noise, '#E69F00'],
  [SERIES.regression, ALARM],
]);

/** After against before, in a panel for each metric. Null where no figure could be compared. */
export function comparisonChart({ experiments, base, current }: NamedComparison): Chart | null {
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((difference) => ({ name, ...difference })),
  );
  const panels = [...groupBy(all, ({ metric }) => metric)].sort().map(([metric, own]) => ({
    heading: metricName(metric),
    xTitle: `Before (${metricUnit(metric)})`,
    yTitle: `After (${metricUnit(metric)})`,
    dots: own.map((each) => ({
      x: each.base,
      y: each.current,
      series: SERIES[each.verdict],
      note: printable(`${each.name}, ${describeDifference(each)}`),
    })),
  }));
  const notes = [
    `Before is ${base ?? 'the base'}, and after is ${current ?? 'the current side'}.`,
    'A point on the diagonal has not changed.',
  ];
  return panels.length === 0 ? null : scatterChart('comparison', 'Before and after', notes, COLOURS, panels);
}
