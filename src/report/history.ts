import { pointName } from '../analysis/compare/verdicts.js';
import { extent } from 'simple-statistics';
import { changeOf, describeChange } from '../analysis/compare/thresholds.js';
import { shortCommit } from '../analysis/history/ancestry.js';
import type { Review } from '../analysis/history/review.js';
import type { Trend } from '../analysis/history/trends.js';
import { brief, plural } from '../io/text.js';
import { metricName, metricUnit } from '../results/metrics.js';
import { groupBy } from '../results/table.js';
import { type Chart, colourBy, figure, label, namesAxis, TOOLTIP } from './charts/theme.js';
import type { Encoding, Position, Titled } from './charts/vega-lite.js';
import type { TextTable } from './text-table.js';

const BLOCKS = '▁▂▃▄▅▆▇█';
const MAX_COMMITS = 40;

/** For each experiment and metric, the point that has moved furthest. */
function leadingTrends(trends: readonly Trend[]): Trend[] {
  const reach = (trend: Trend): number => Math.abs(overall(trend) ?? Infinity);
  const groups = groupBy(trends, ({ experiment, metric }) => JSON.stringify([experiment, metric]));
  return [...groups.values()].map((same) => same.reduce((best, trend) => (reach(trend) > reach(best) ? trend : best)));
}

/** An axis that spans at least a fifth of the values, or a point of loss, so that a flat series looks flat. */
function domainOf({ values }: Trend): [number, number] {
  const [low, high] = extent([...values]);
  const margin = Math.max(0, Math.max(0.2 * high, 1) - (high - low)) / 2;
  return [Math.max(0, low - margin), high + margin];
}

/** What the history comes to, in a sentence. */
export function historyVerdict({ commits, subjects, trends, failures }: Review): string {
  const span = plural(commits, 'commit');
  const worse = trends
    .filter(({ regressed }) => regressed)
    .flatMap((trend) =>
      trend.shifts.filter((shift) => shift.worse && !shift.accepted).map((shift) => ({ trend, ...shift })),
    )
    .sort((a, b) => Math.abs(b.change ?? 1e9) - Math.abs(a.change ?? 1e9));
  if (worse.length > 0) {
    const [{ trend, kind, commit, change }] = worse;
    const how = `${describeChange(trend.metric, change)} in a ${kind === 'step' ? 'step at' : 'drift from'} ${shortCommit(commit)}`;
    const subject = subjects.has(commit) ? ` ("${subjects.get(commit)}")` : '';
    return `Worse over ${span}: most of all ${trend.experiment}'s ${metricName(trend.metric)} at ${pointName(trend)}, by ${how}${subject}.`;
  }
  if (failures.length > 0) return `Failed: ${plural(failures.length, 'point')} had no result at the last of ${span}.`;
  const moved = trends.some(({ shifts }) => shifts.length > 0);
  return `No worse over ${span}, with ${moved ? 'steps or drifts that are for the better, came back or were accepted' : 'no step or drift'}.`;
}

export function trendsTable(trends: readonly Trend[]): TextTable {
  return {
    head: ['experiment', 'metric', 'point that moved most', 'first', 'last', 'change', 'trend'],
    rows: leadingTrends(trends).map((trend) => {
      const { experiment, metric, values } = trend;
      const recent = values.slice(-MAX_COMMITS);
      const low = Math.min(...recent);
      const high = Math.max(...recent);
      // At least 5% of the value fills the height, so that a flat series looks flat.
      const spark = recent
        .map((value) => BLOCKS[Math.round((7 * (value - low)) / (Math.max(high - low, 0.05 * high) || 1))])
        .join('');
      return [
        experiment,
        metricName(metric),
        pointName(trend),
        brief(values[0]),
        brief(values.at(-1) ?? 0),
        describeChange(metric, overall(trend)),
        spark,
      ];
    }),
  };
}

/** Each step and drift once, with how many points it touches and the one that it touches most. */
export function shiftsTable({ trends, subjects }: Review): TextTable {
  const all = trends.flatMap((trend) => trend.shifts.map((shift) => ({ trend, ...shift })));
  const groups = groupBy(all, ({ trend, kind, commit, worse }) =>
    JSON.stringify([trend.experiment, trend.metric, kind, commit, worse]),
  );
  return {
    head: [
      'what',
      'commit',
      'experiment',
      'metric',
      'points',
      'most at',
      'change',
      ...(subjects.size > 0 ? ['subject'] : []),
    ],
    rows: [...groups.values()].map((same) => {
      const { trend, kind, commit, worse, accepted, change } = same.reduce((a, b) =>
        Math.abs(b.change ?? Infinity) > Math.abs(a.change ?? Infinity) ? b : a,
      );
      const way = worse ? 'worse' : 'better';
      const what = `${accepted ? 'accepted' : way}: ${kind === 'step' ? 'step at' : 'drift from'}`;
      return [
        what,
        shortCommit(commit),
        trend.experiment,
        metricName(trend.metric),
        String(same.length),
        pointName(trend),
        describeChange(trend.metric, change),
        ...(subjects.size > 0 ? [subjects.get(commit) ?? ''] : []),
      ];
    }),
  };
}

export function historyChart(trends: readonly Trend[]): Chart | null {
  if (trends.length === 0) return null;
  const shown = leadingTrends(trends)
    .sort((a, b) => b.shifts.length - a.shifts.length)
    .slice(0, 12);
  const series = ['commit', 'step', 'start of a drift'];
  const panels = shown.map((trend): Titled => {
    const values = trend.commits.map((commit, i) => {
      const kinds = trend.shifts.filter((shift) => shift.commit === commit).map(({ kind }) => kind);
      const kind = 1 + (['step', 'drift'] as const).findIndex((each) => kinds.includes(each));
      const x = label(shortCommit(commit));
      return {
        x,
        value: trend.values[i],
        series: series[kind],
        size: kind === 0 ? 24 : 130,
        note: `${x}: ${brief(trend.values[i])}`,
      };
    });
    const y: Position = {
      field: 'value',
      type: 'quantitative',
      scale: { domain: domainOf(trend), zero: false, nice: true },
      title: `${metricName(trend.metric)} (${metricUnit(trend.metric)})`,
    };
    const encoding = {
      x: namesAxis(
        values.map(({ x }) => x),
        380,
        'Commit',
      ),
      y,
    };
    const marks: Encoding = {
      ...encoding,
      color: colourBy(series),
      size: { field: 'size', type: 'quantitative', scale: null },
      ...TOOLTIP,
    };
    return {
      heading: `${trend.experiment}: ${pointName(trend)}`,
      width: 380,
      height: 180,
      data: { values },
      layer: [
        { mark: { type: 'line', color: '#999', aria: false }, encoding },
        { mark: { type: 'point', filled: true, opacity: 1 }, encoding: marks },
      ],
    };
  });
  return figure('history', 'Trends over commits', ['For each metric, the point that has moved most.'], panels, 2);
}

function overall({ metric, values }: Trend): number | null {
  return changeOf(metric, values[0], values.at(-1) ?? 0);
}
