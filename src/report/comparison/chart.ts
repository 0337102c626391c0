import { type Difference, worstFirst } from '../../analysis/compare/verdicts.js';
import { brief, capitalised, printable } from '../../io/text.js';
import { isLatency, metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import { yForTimes, yFromZero } from '../charts/axes.js';
import { scatterChart } from '../charts/scatter.js';
import { ALARM, type Chart, colourBy, figure, type Part, shapeBy, TOOLTIP } from '../charts/theme.js';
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

const SIDES = ['before', 'after'];
const MOST_PANELS = 6;
const PANEL = { width: 340, height: 210 };

type Named = Difference & { readonly name: string };

/** Before and after as curves against load or, where no load is swept, against each other. Null where nothing was compared. */
export function comparisonChart({ experiments, base, current }: NamedComparison): Chart | null {
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((difference) => ({ name, ...difference })),
  );
  const sides = `Before is ${base ?? 'the base'}, and after is ${current ?? 'the current side'}.`;
  const curves = [
    ...groupBy(all.sort(worstFirst), ({ name, series, client, metric }) =>
      JSON.stringify([name, series, client, metric]),
    ).values(),
  ];
  const moved = curves.filter(([worst]) => worst.verdict !== 'unchanged');
  const shown = (moved.length > 0 ? moved : curves.filter(([{ metric }]) => metric !== 'loss_pct')).filter(
    ({ length }) => length > 1,
  );
  if (shown.length === 0) return scatterOf(all, sides);
  const more =
    shown.length > MOST_PANELS ? [`These are the ${MOST_PANELS} of ${shown.length} curves that moved most.`] : [];
  const panels = shown.slice(0, MOST_PANELS).map((curve) => curvePanel(curve, experiments.length > 1));
  return figure('comparison', 'Before and after', [sides, ...more], panels, 2);
}

function curvePanel(curve: readonly Named[], several: boolean): Part {
  const [{ name, series, client, metric }] = curve;
  const values = curve.flatMap(({ load, base, current }) =>
    [base, current].map((value, i) => ({
      x: load,
      value,
      series: SIDES[i],
      size: i === 0 ? 110 : 40,
      note: `${SIDES[i]}, at ${load} Mb/s: ${brief(value)} ${metricUnit(metric)}`,
    })),
  );
  const [figures, title] = [
    values.map(({ value }) => value),
    `${capitalised(metricName(metric))} (${metricUnit(metric)})`,
  ];
  const encoding = {
    x: {
      field: 'x',
      type: 'quantitative',
      scale: { zero: false, nice: false, padding: 14 },
      axis: { title: 'Requested load per client (Mb/s)', grid: false },
    },
    y: isLatency(metric) ? yForTimes(figures, [], title) : yFromZero(figures, title),
    color: colourBy(SIDES),
  };
  const marks = {
    ...encoding,
    shape: shapeBy(SIDES),
    size: { field: 'size', type: 'quantitative', scale: null },
    ...TOOLTIP,
  };
  return {
    heading: [several && name, series !== 'default' && series, client !== TOTAL && client].filter(Boolean).join(', '),
    ...PANEL,
    data: { values },
    layer: [
      { mark: { type: 'line', strokeWidth: 1.8, aria: false }, encoding },
      { mark: { type: 'point', filled: true, opacity: 1 }, encoding: marks },
    ],
  };
}

function scatterOf(all: readonly Named[], sides: string): Chart | null {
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
  const notes = [sides, 'A point on the diagonal has not changed.'];
  return panels.length === 0 ? null : scatterChart('comparison', 'Before and after', notes, COLOURS, panels);
}
