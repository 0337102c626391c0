import { type Difference, worstFirst } from '../../analysis/compare/verdicts.js';
import { brief, capitalised, printable } from '../../io/text.js';
import { isCountMetric, isLatency, metricName, metricUnit, TOTAL } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import { yForTimes, yFromZero } from '../charts/axes.js';
import { scatterChart } from '../charts/scatter.js';
import { ALARM, type Chart, colourBy, figure, shapeBy, TOOLTIP } from '../charts/theme.js';
import type { Encoding, Titled, View } from '../charts/vega-lite.js';
import { movedFunctionsChart } from '../profile.js';
import { metricOrder } from './figures.js';
import type { NamedComparison } from './summary.js';
import { describeDifference } from './words.js';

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
const MAX_PANELS = 6;
const PANEL = { width: 340, height: 210 };

type Named = Difference & { readonly name: string };

/** Before and after as curves against load or, where no load is swept, against each other. Null where nothing was compared. */
export function comparisonChart({ experiments, base, current }: NamedComparison): Chart | null {
  const all = experiments.flatMap(({ name, differences }) =>
    differences.map((difference) => ({ name, ...difference })),
  );
  const sides = `Before is ${base ?? 'the base'}, and after is ${current ?? 'the current side'}.`;
  const counted = all.filter(({ metric }) => metric === 'instructions');
  const simulated = all.filter(({ metric }) => !isCountMetric(metric)).sort(worstFirst);
  if (counted.length > 0 && simulated.every(({ verdict }) => verdict === 'unchanged'))
    return (
      experiments.flatMap(({ counts }) => (counts && movedFunctionsChart(counts, sides)) ?? []).at(0) ??
      countsChart(counted, sides)
    );
  const curves = [
    ...groupBy(simulated, ({ name, series, client, metric }) =>
      JSON.stringify([name, series, client, metric]),
    ).values(),
  ];
  const moved = curves.filter(([worst]) => worst.verdict !== 'unchanged');
  const shown = (moved.length > 0 ? moved : curves.filter(([{ metric }]) => metric !== 'loss_pct')).filter(
    ({ length }) => length > 1,
  );
  if (shown.length === 0) return scatterOf(all, sides);
  const more = shown.length > MAX_PANELS ? [`Of ${shown.length} curves, these are each metric's that moved most.`] : [];
  // The worst of each metric, then the second worst of each, and so on.
  const rank = (curve: Named[]): number => shown.filter(([{ metric }]) => metric === curve[0].metric).indexOf(curve);
  const panels = shown
    .slice(0, 100 * MAX_PANELS)
    .sort((a, b) => rank(a) - rank(b) || metricOrder(a[0], b[0]))
    .slice(0, MAX_PANELS)
    .map((curve) => curvePanel(curve, experiments.length > 1));
  return figure('comparison', 'Before and after', [sides, ...more], panels, 2);
}

function curvePanel(curve: readonly Named[], several: boolean): Titled {
  const [{ name, series, client, metric }] = curve;
  const values = curve.flatMap(({ load, base, current }) =>
    [
      { series: 'before', value: base, size: 110 },
      { series: 'after', value: current, size: 40 },
    ].map((mark) => ({
      ...mark,
      x: load,
      note: `${mark.series}, at ${load} Mb/s: ${brief(mark.value)} ${metricUnit(metric)}`,
    })),
  );
  const figures = values.map(({ value }) => value);
  const title = { name: capitalised(metricName(metric)), unit: metricUnit(metric) };
  const encoding: Encoding = {
    x: {
      field: 'x',
      type: 'quantitative',
      scale: { zero: false, nice: false, padding: 14 },
      axis: { title: 'Requested load per client (Mb/s)', grid: false },
    },
    y: isLatency(metric) ? yForTimes(figures, [], title) : yFromZero(figures, title),
    color: colourBy(SIDES),
  };
  const marks: Encoding = {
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

/** How far the whole path moved under each kind of traffic. */
function countsChart(counted: readonly Named[], sides: string): Chart {
  const values = counted.map((each) => ({
    point: each.point,
    value: each.change,
    series: SERIES[each.verdict],
    note: describeDifference(each),
  }));
  const names = values.map(({ point }) => point).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const reach = Math.max(...counted.map(({ change, threshold }) => Math.max(Math.abs(change ?? 0), threshold)));
  const encoding: Encoding = {
    x: {
      field: 'value',
      type: 'quantitative',
      scale: { domain: [-reach, reach], nice: true },
      title: 'Change in instructions a packet (%)',
    },
    y: { field: 'point', type: 'nominal', scale: { domain: names }, title: null },
    color: { ...colourBy([...COLOURS.keys()]), scale: { domain: [...COLOURS.keys()], range: [...COLOURS.values()] } },
    ...TOOLTIP,
  };
  const panel: View = { ...PANEL, layer: [{ data: { values }, mark: 'bar', encoding }] };
  return {
    ...figure('comparison', 'The whole path, after against before', [`Counted in QEMU. ${sides}`], [panel]),
    zoom: [],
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
