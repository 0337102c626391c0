// The figures that moved, as tables.
import { describeChange, isWorse } from '../../analysis/compare/thresholds.js';
import { type Difference, type Place, pointName, worstFirst } from '../../analysis/compare/verdicts.js';
import { brief, briefTime, LONG_US, plural, withUnit } from '../../io/text.js';
import { isCountMetric, metricName, metricUnit, RESULT_METRICS, TOTAL } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';
import type { TextTable } from '../text-table.js';

/** `experiment` is empty where there is only one. */
export type NamedDifference = Difference & { readonly experiment: string };

export function verdictName({ verdict, undecided, accepted, moot }: Difference): string {
  if (moot === true) return 'moot';
  if (accepted === true) return 'accepted';
  if (undecided) return 'undecided';
  return verdict === 'noise' ? 'maybe better' : verdict;
}

/** For each metric that moved, its worst change and its best gain. Those that fail come first. */
export function worstOfEach(all: readonly NamedDifference[]): TextTable {
  const moved = all.filter(
    ({ verdict, undecided }) => verdict === 'regression' || verdict === 'improvement' || undecided,
  );
  const metrics = [...groupBy(moved.toSorted(worstFirst), ({ metric }) => metric).values()].map((own) => {
    const worse = own.filter(({ metric, base, current }) => isWorse(metric, base, current));
    const worst = worse.find(({ accepted }) => accepted !== true) ?? worse.at(0);
    return { shown: worst ?? own[0], gain: worst && own.find(({ verdict }) => verdict === 'improvement') };
  });
  const fails = (each: Difference): number => Number(verdictName(each) === 'regression');
  metrics.sort((a, b) => fails(b.shown) - fails(a.shown) || metricOrder(a.shown, b.shown));
  return withoutEmptyColumns({
    head: ['verdict', 'metric', 'from → to', 'change', 'most at', 'best gain'],
    rows: metrics.map(({ shown, gain }) => [
      verdictName(shown),
      metricName(shown.metric),
      fromTo(shown),
      describeChange(shown.metric, shown.change),
      placeOf(shown),
      gain ? `${describeChange(gain.metric, gain.change)} at ${placeOf(gain)}` : '',
    ]),
  });
}

export function everyFigure(all: readonly NamedDifference[]): TextTable {
  return withoutEmptyColumns({
    head: ['verdict', 'experiment', 'point', 'metric', 'base', 'current', 'change', 'p'],
    rows: all
      .filter(({ verdict, moot }) => verdict !== 'unchanged' || moot)
      .sort(worstFirst)
      .map((each) => [
        verdictName(each),
        each.experiment,
        pointName(each),
        `${metricName(each.metric)} (${metricUnit(each.metric)})`,
        each.base.toFixed(1),
        each.current.toFixed(1),
        describeChange(each.metric, each.change),
        describeP(each.p),
      ]),
  });
}

function fromTo({ metric, base, current }: Difference): string {
  const unit = metricUnit(metric);
  if (unit === 'µs' && Math.max(base, current) >= LONG_US) return `${briefTime(base)} → ${briefTime(current)}`;
  return `${brief(base)} → ${withUnit(brief(current), unit)}`;
}

function describeP(p: number | null): string {
  if (p === null) return '';
  return p < 0.001 ? '<0.001' : p.toFixed(3);
}

function withoutEmptyColumns({ head, rows }: TextTable): TextTable {
  const keep = (cells: readonly string[]): string[] => cells.filter((_, i) => rows.some((row) => row[i] !== ''));
  return { head: keep(head), rows: rows.map(keep) };
}

function placeOf({ experiment, series, load, client, metric, point }: NamedDifference): string {
  if (isCountMetric(metric)) return point;
  const parts = [
    experiment,
    series !== 'default' && series,
    client !== TOTAL && client,
    load !== null && `${load} Mb/s`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** A sentence for each client that no longer delivers anything somewhere, out of `all` the places that were compared. */
export function describeOutages(outages: readonly Place[], all: readonly Place[]): string[] {
  const whole = new Set(outages.filter(({ client }) => client === TOTAL).map(({ point }) => point));
  const relevant = outages.filter(({ client, point }) => client === TOTAL || !whole.has(point));
  return [...groupBy(relevant, ({ variant, client }) => JSON.stringify([variant, client])).values()].map((same) => {
    const [{ load, point, variant }] = same;
    const subject = subjectOf(same[0]);
    if (load !== null || same.length > 1) return `${subject}${loadsOf(same, all)} nothing is delivered`;
    return point === variant ? `${subject}nothing is delivered` : `${subject}at ${point}, nothing is delivered`;
  });
}

/** Throughput first, as in results.csv. */
export function metricOrder(a: Difference, b: Difference): number {
  const place = ({ metric }: Difference): number => RESULT_METRICS.findIndex((each) => each === metric);
  return place(a) - place(b);
}

function subjectOf({ variant, client }: Place): string {
  const names = [...(variant === 'default' ? [] : [variant]), ...(client === TOTAL ? [] : [client])];
  return names.length === 0 ? '' : `${names.join(', ')}: `;
}

/** The loads of some places, out of all those of their variant. */
function loadsOf(places: readonly Place[], all: readonly Place[]): string {
  const sorted = (of: readonly Place[]): number[] =>
    [...new Set(of.flatMap(({ load }) => load ?? []))].sort((a, b) => a - b);
  const own = sorted(places);
  const every = sorted(all.filter(({ variant }) => variant === places[0].variant));
  if (own.length < places.length) return `at ${plural(places.length, 'point')}`;
  const low = own[0];
  const high = own[own.length - 1];
  const between = every.filter((load) => load >= low && load <= high).length;
  if (own.length === 1) return `at ${low} Mb/s`;
  if (own.length < between) return `at ${own.length} loads from ${low} to ${high} Mb/s`;
  if (own.length === every.length) return `at every load, ${low} to ${high} Mb/s`;
  return high === every.at(-1) ? `from ${low} Mb/s` : `at ${low} to ${high} Mb/s`;
}
