import type { Comparison } from '../../analysis/compare/compare.js';
import { printable } from '../../io/text.js';
import { metricName, metricUnit } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import { scatterChart } from '../charts/scatter.js';
import type { Chart } from '../charts/theme.js';
import { describeDifference } from './summary.js';

const SERIES = {
  unchanged: 'within threshold',
  regression: 'regression',
  improvement: 'improvement',
  noise: 'too noisy to call',
};

/** After against before, in a panel for each metric. Null where no figure could be compared. */
export function comparisonChart({ experiments }: Comparison): Chart | null {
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
  const note = 'A point on the diagonal has not changed.';
  return panels.length === 0
    ? null
    : scatterChart('comparison', 'Before and after', note, Object.values(SERIES), panels);
}
