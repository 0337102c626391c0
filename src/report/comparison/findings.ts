import type { ExperimentComparison } from '../../analysis/compare/compare.js';
import { describeChange } from '../../analysis/compare/thresholds.js';
import type { Difference, Place } from '../../analysis/compare/verdicts.js';
import { brief, capitalised, plural } from '../../io/text.js';
import { isCountMetric, metricName, metricUnit, RESULT_METRICS, TOTAL } from '../../results/metrics.js';
import { groupBy } from '../../results/table.js';

/** One line of a verdict. */
export interface Finding {
  readonly verdict: string;
  readonly text: string;
}

export function verdictName({ verdict, undecided }: Pick<Difference, 'verdict' | 'undecided'>): string {
  if (undecided) return 'undecided';
  return verdict === 'noise' ? 'maybe better' : verdict;
}

/** A line for each client and metric that moved, with its range of loads and its worst case. */
export function findingsOf({ differences }: ExperimentComparison): Finding[] {
  const moved = differences.filter(({ verdict, metric }) => verdict !== 'unchanged' && !isCountMetric(metric));
  const groups = groupBy(moved, (each) => JSON.stringify([each.variant, each.client, each.metric, verdictName(each)]));
  return [...groups.values()]
    .sort(([a], [b]) => metricOrder(a, b))
    .map((same) => {
      const [worst] = same;
      const { metric, base, current, change, load, series, variant, point } = worst;
      const unit = metricUnit(metric).replace(/^(?!%)/, ' ');
      const size =
        base > 0 && current > 3 * base && metric !== 'loss_pct'
          ? `${brief(current / base)} times`
          : describeChange(metric, change);
      const move = `${brief(base)} → ${brief(current)}${unit} (${size})`;
      const at = series === variant && load !== null ? `${load} Mb/s` : point;
      const range =
        same.length === 1 ? (at === variant ? '' : ` at ${at}:`) : ` ${loadsOf(same, differences)}; most at ${at}:`;
      return { verdict: verdictName(worst), text: `${subjectOf(worst)}${metricName(metric)}${range} ${move}` };
    });
}

/** A sentence for each client that no longer delivers anything somewhere. */
export function outagesOf({ outages, differences }: ExperimentComparison): string[] {
  const whole = new Set(outages.filter(({ client }) => client === TOTAL).map(({ point }) => point));
  const telling = outages.filter(({ client, point }) => client === TOTAL || !whole.has(point));
  return [...groupBy(telling, ({ variant, client }) => JSON.stringify([variant, client])).values()].map((same) => {
    const [{ load, point, variant }] = same;
    const where =
      load !== null || same.length > 1 ? `${loadsOf(same, differences)} ` : point === variant ? '' : `at ${point}, `;
    const [subject, rest] = [subjectOf(same[0]), `${where}nothing is delivered`];
    return subject === '' ? capitalised(rest) : subject + rest;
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
  const [own, every] = [sorted(places), sorted(all.filter(({ variant }) => variant === places[0].variant))];
  if (own.length < places.length) return `at ${plural(places.length, 'point')}`;
  const [low, high] = [own[0], own[own.length - 1]];
  const between = every.filter((load) => load >= low && load <= high).length;
  if (own.length === 1) return `at ${low} Mb/s`;
  if (own.length < between) return `at ${own.length} loads from ${low} to ${high} Mb/s`;
  if (own.length === every.length) return `at every load, ${low} to ${high} Mb/s`;
  return high === every.at(-1) ? `from ${low} Mb/s` : `at ${low} to ${high} Mb/s`;
}
