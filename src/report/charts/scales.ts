// What a chart's `range` and `log` ask for, and what becomes of the marks that they leave no place for.
import type { Cell } from '../../results/table.js';
import type { ChartSpec, ScaleName } from '../../spec/presentation-schema.js';
import { type Datum, type Layer, positionOf, styleOf, type Unit } from './vega-lite.js';

export type Scales = Pick<ChartSpec, 'range' | 'log'>;

/** What is asked of one scale. The chart chooses whatever is undefined. */
export interface Asked {
  readonly range?: readonly number[];
  readonly log?: boolean;
}

export const ZEROS_LEFT_OUT = 'Points at 0 are left out, as a log scale has no place for them.';
export const ALL_AT_ZERO = 'all its points are at 0, and a log scale has no place for them. Use a linear scale';
const CUT_OFF = 'Some points lie beyond the axes.';

/** A mark that overshoots by less than this share of its axis is still drawn whole. */
const LEEWAY = 0.02;

export function askedOf({ range, log }: Scales, scale: ScaleName): Asked {
  return { range: range?.[scale], log: log?.includes(scale) };
}

export function inRange(cell: Cell | undefined, { range }: Asked): boolean {
  return range === undefined || typeof cell !== 'number' || (cell >= range[0] && cell <= range[1]);
}

/** Clips the marks that leave their axes, and drops those that a log scale cannot place. It adds to `notes` what it did. */
export function confined(view: Layer, notes: Set<string>, inherited: readonly Datum[] = []): Layer {
  const given = (view.data as { values?: Datum[] } | undefined)?.values ?? inherited;
  if ('layer' in view) return { ...view, layer: view.layer.map((each) => confined(each, notes, given)) };
  const axes = (['x', 'y'] as const).flatMap((channel) => {
    const { type, field, scale } = positionOf(view, channel) ?? {};
    const ends = [field as string, ...(channel === 'y' && view.encoding?.y2 ? ['high'] : [])];
    return type === 'quantitative' && scale
      ? { ends, log: scale.type === 'log', domain: scale.domain as number[] | undefined }
      : [];
  });
  const values = given.filter((datum) => axes.every(({ ends, log }) => !log || Number(datum[ends[0]]) > 0));
  // A stack is higher than any of its values.
  const stacked = styleOf(view).type === 'bar';
  const beyond = axes.some(({ ends, log, domain: [low, high] = [] }) => {
    const along = log ? Math.log : Number;
    const share = (value: unknown): number => (along(Number(value)) - along(low)) / (along(high) - along(low));
    return values.some((datum) => ends.some((end) => Math.abs(share(datum[end]) - 0.5) > 0.5 + LEEWAY));
  });
  // Lines and error bars have no description, and only go with the marks that do.
  if (styleOf(view).aria !== false) {
    if (values.length < given.length) notes.add(ZEROS_LEFT_OUT);
    if (beyond) notes.add(CUT_OFF);
  }
  const own = { ...view, data: { values }, ...((beyond || stacked) && { mark: { ...styleOf(view), clip: true } }) };
  return beyond && styleOf(view).type === 'point' ? { layer: [own, arrowsFor(view, values)] } : own;
}

/** An arrow at the top of the panel for each marker that lies above it. */
function arrowsFor(markers: Unit, values: readonly Datum[]): Unit {
  const [, top = Infinity] = (positionOf(markers, 'y')?.scale?.domain ?? []) as number[];
  const { x, color, description, tooltip } = markers.encoding ?? {};
  return {
    data: { values: values.filter(({ value }) => Number(value) > top) },
    mark: { type: 'point', shape: 'arrow', filled: true, size: 260, opacity: 1 },
    encoding: { x, y: { value: 8 }, color, description, tooltip },
  };
}
