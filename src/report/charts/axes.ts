import { extent } from 'simple-statistics';
import { LONG_US } from '../../io/text.js';
import { type NameAndUnit } from '../../results/metrics.js';
import { titleOf } from '../labels.js';
import type { Asked } from './scales.js';
import type { Axis, Position } from './vega-lite.js';

const ROUND = [1, 2, 2.5, 5, 10];
/** The right-hand axis must make do with the left one's gridlines, so it has more steps to choose from. */
const FAIRLY_ROUND = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];
/** RTTs that span more than this ratio get a log scale. */
const LOG_RATIO = 12;

/** A linear y channel from 0 that is the same in every panel. */
export function yFromZero(values: readonly number[], title: NameAndUnit, { range, log }: Asked = {}): Position {
  if (log) return logarithmic(values, title, range);
  if (range) {
    const scale = { domain: [...range], nice: false, zero: false };
    return { field: 'value', type: 'quantitative', scale, axis: { title: titleOf(title), format: ',~f' } };
  }
  const most = 1.03 * Math.max(...values, 0) || 1;
  return {
    field: 'value',
    type: 'quantitative',
    scale: { domain: [0, most], nice: true },
    axis: inSuitableUnit(title, most),
  };
}

/** The same, or a log scale where the `middles` lie far apart. */
export function yForTimes(
  middles: readonly number[],
  ends: readonly number[],
  title: NameAndUnit,
  asked: Asked = {},
): Position {
  const values = [...middles, ...ends];
  const farApart = middles.length > 0 && Math.max(...middles) > LOG_RATIO * Math.min(...middles);
  return farApart && !isAsked(asked) && asked.log !== false
    ? logarithmic(
        values.map((value) => Math.max(value, 0.1)),
        title,
      )
    : yFromZero(values, title, asked);
}

/** A channel that fits its values. It starts from 0 unless they all lie far from it. */
export function fitted(values: readonly number[], title: NameAndUnit, asked: Asked): Position {
  const low = Math.min(...values);
  const high = Math.max(...values);
  if (isAsked(asked) || low < high / 2 || high - low < high / 50) return yFromZero(values, title, asked);
  const margin = (high - low) / 20;
  return { ...yFromZero(values, title), scale: { domain: [low - margin, high + margin], nice: true, zero: false } };
}

function isAsked({ range, log }: Asked = {}): boolean {
  return range !== undefined || log === true;
}

function logarithmic(values: readonly number[], title: NameAndUnit, range?: readonly number[]): Position {
  const positive = values.filter((value) => value > 0);
  const [low, high] = range ?? (positive.length > 0 ? extent(positive) : [1, 10]);
  const steps = high / low > 3000 ? [1] : [1, 2, 5];
  const ticks = Array.from({ length: 20 }, (_, i) => steps.map((step) => Number(`${step}e${i - 7}`))).flat();

  const domain = range
    ? [low, high]
    : [ticks.findLast((tick) => tick <= low) ?? low, ticks.find((tick) => tick >= high) ?? high];
  const shown = ticks.filter((tick) => tick >= domain[0] && tick <= domain[1]);

  const axis = {
    ...(shown.length > 1 && { values: shown }),
    format: ',~f',
    ...inSuitableUnit(title, high, 'log scale'),
  };
  return { field: 'value', type: 'quantitative', scale: { type: 'log', domain, nice: false }, axis, stack: null };
}

/** The data stay in µs, but long times are labelled in ms. */
function inSuitableUnit(title: NameAndUnit, most: number, remark = ''): Axis {
  if (title.unit !== 'µs' || most < LONG_US) return { title: titleOf(title, remark) };
  return { title: titleOf({ ...title, unit: 'ms' }, remark), labelExpr: "format(datum.value / 1000, ',~f')" };
}

export interface AxisRange {
  readonly values: readonly number[];
  readonly title: NameAndUnit;
  readonly asked?: Asked;
}

export interface TwinAxes {
  readonly left: Position;
  readonly right: Position;
}

/** Left and right y channels whose ticks share their gridlines, as 1000 Mb/s and 100% do in the thesis. */
export function twinAxes(left: AxisRange, right: AxisRange): TwinAxes {
  const step = ({ values }: AxisRange, count: number, round: readonly number[]): number => {
    const least = (Math.max(...values, 0) || 1) / count / 1.001;
    const power = 10 ** Math.floor(Math.log10(least));
    return power * (round.find((each) => each * power >= least) ?? 10);
  };
  const count = [5, 4, 6].reduce((a, b) => (b * step(left, b, ROUND) < a * step(left, a, ROUND) ? b : a));
  const channel = (range: AxisRange, round: readonly number[]): Position => {
    if (isAsked(range.asked)) return yFromZero(range.values, range.title, range.asked);
    const values = Array.from({ length: count + 1 }, (_, i) => Number((i * step(range, count, round)).toPrecision(6)));
    const scale = { domain: [0, values[count]], nice: false };
    return {
      field: 'value',
      type: 'quantitative',
      scale,
      axis: { title: titleOf(range.title), values, format: ',~f' },
    };
  };
  return { left: channel(left, ROUND), right: onTheRight(channel(right, FAIRLY_ROUND)) };
}

export function onTheRight(y: Position): Position {
  return { ...y, axis: { ...y.axis, orient: 'right', grid: false } };
}
