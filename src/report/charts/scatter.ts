import { extent } from 'simple-statistics';
import { ALARM, type Chart, colourBy, figure, INK, shapeBy, type Size, TOOLTIP } from './theme.js';
import type { Place, Position, Unit } from './vega-lite.js';

export interface Dot {
  readonly x: number;
  readonly y: number;
  readonly series: string;
  readonly note: string;
  /** Written beside it, where there is room. */
  readonly label?: string;
}

export interface ScatterPanel {
  readonly heading?: string;
  readonly xTitle: string;
  readonly yTitle: string;
  readonly dots: readonly Dot[];
  /** Points to join with a line. Without one, both axes share a scale and the diagonal is drawn. */
  readonly line?: readonly Dot[];
  /** Each is drawn as a line across the panel. */
  readonly limits?: Readonly<Record<keyof Place, readonly number[]>>;
}

export interface Scale {
  readonly type: 'log' | 'linear';
  readonly domain: [number, number];
}

const MAX_DOTS = 2000;
const MAX_LABELS = 60;
const LOG_TICKS = Array.from({ length: 20 }, (_, i) => (i % 2 === 0 ? 1 : 3) * 10 ** (Math.floor(i / 2) - 2));

/** Dots by series, of which later ones are drawn on top, and are the last to be thinned out. */
export function scatterChart(
  name: string,
  title: string,
  notes: readonly string[],
  colours: ReadonlyMap<string, string>,
  panels: readonly ScatterPanel[],
): Chart {
  const series = [...colours.keys()];
  const size = panels.length === 1 ? { width: 560, height: 380 } : { width: 300, height: 300 };
  const views = panels.map(({ heading, xTitle, yTitle, dots, line, limits = { x: [], y: [] } }) => {
    const xs = [...dots.map(({ x }) => x), ...limits.x];
    const ys = [...dots.map(({ y }) => y), ...limits.y];
    const shared = scaleOf([...xs, ...ys], true);
    const scales = line ? { x: scaleOf(xs), y: scaleOf(ys) } : { x: shared, y: shared };
    const encoding = { x: dotAxis('x', xTitle, scales.x), y: dotAxis('y', yTitle, scales.y) };
    const ordered = dots.toSorted((a, b) => series.indexOf(a.series) - series.indexOf(b.series)).slice(-MAX_DOTS);
    const color = { ...colourBy(series), scale: { domain: series, range: [...colours.values()] } };
    const layer: (Unit & { data: { values: readonly object[] } })[] = [
      {
        data: { values: line?.slice() ?? scales.x.domain.map((at) => ({ x: at, y: at })) },
        mark: { type: 'line', color: line ? INK : '#999', strokeWidth: line ? 2 : 1, aria: false },
        encoding,
      },
      {
        data: { values: line?.slice() ?? [] },
        mark: { type: 'point', color: INK, size: 240, strokeWidth: 1.5, fill: 'white', opacity: 1, aria: false },
        encoding,
      },
      {
        data: { values: ordered },
        mark: { type: 'point', filled: true, size: line ? 80 : 48, opacity: 0.85 },
        encoding: { ...encoding, color, shape: shapeBy(series), ...TOOLTIP },
      },
      ...labelsOf(ordered.toReversed(), scales, size).map(({ values, align }): (typeof layer)[number] => ({
        data: { values },
        mark: { type: 'text', align, dx: align === 'left' ? 11 : -11, dy: -10, fontSize: 11, aria: false },
        encoding: { ...encoding, text: { field: 'label' } },
      })),
    ];
    const lines = [...limitLines('x', encoding.x, limits.x, true), ...limitLines('y', encoding.y, limits.y)];
    return { heading, ...size, layer: [...layer.filter(({ data }) => data.values.length > 0), ...lines] };
  });
  const thinned = panels.some(({ dots }) => dots.length > MAX_DOTS)
    ? [`Showing at most ${MAX_DOTS} points in a panel.`]
    : [];
  return { ...figure(name, title, [...notes, ...thinned], views, panels.length === 3 ? 3 : 2), zoom: ['x', 'y'] };
}

export function dotAxis(field: string, title: string, scale: Scale): Position {
  return {
    field,
    type: 'quantitative',
    scale: { ...scale, nice: false, zero: false },
    axis: { title, labelOverlap: true, ...(scale.type === 'log' && { values: LOG_TICKS, format: ',~f' }) },
  };
}

/** A dashed line, with the word "limit", at each of some values of one axis. */
export function limitLines(along: keyof Place, position: Position, limits: readonly number[], zooms = false): Unit[] {
  const data = { values: limits.map((at) => ({ at, note: `The limit of ${at}` })) };
  const at = { [along]: { ...position, field: 'at' } };
  // A panel that zooms clips what stands above it.
  const across = along === 'x' ? { y: { value: zooms ? 8 : -6 } } : { x: { value: 16 } };
  const marks: Unit[] = [
    {
      data,
      mark: { type: 'rule', color: ALARM, strokeDash: [5, 3], strokeWidth: 1.4 },
      encoding: { ...at, ...TOOLTIP },
    },
    {
      data,
      mark: { type: 'text', text: 'limit', color: ALARM, dx: zooms ? -14 : 0, dy: along === 'y' ? -7 : 0, aria: false },
      encoding: { ...at, ...across },
    },
  ];
  return limits.length === 0 ? [] : marks;
}

/** No figure here can be negative, and so no axis is. */
export function scaleOf(values: number[], fromZero = false): Scale {
  const [low, high] = extent(values);
  if (low > 0 && high > 30 * low) return { type: 'log', domain: [low / 1.3, high * 1.3] };
  const margin = 0.06 * (high - low) || 0.06 * high || 1;
  return { type: 'linear', domain: [fromZero ? 0 : Math.max(0, low - margin), high + margin] };
}

/** Labels that would collide become one, which counts the others. They point towards the middle. */
function labelsOf(
  dots: readonly Dot[],
  scales: Readonly<Record<'x' | 'y', Scale>>,
  { width, height }: Size,
): { align: 'left' | 'right'; values: Dot[] }[] {
  const share = (value: number, { type, domain: [low, high] }: Scale): number =>
    type === 'log' ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  const clusters: { first: Dot; x: number; y: number; labels: string[] }[] = [];
  for (const dot of dots) {
    if (dot.label === undefined) continue;
    const x = width * share(dot.x, scales.x);
    const y = height * share(dot.y, scales.y);
    const { length } = dot.label;
    // Two labels may point at each other.
    const near = clusters.find(
      (each) => Math.abs(each.x - x) < 6 * (each.labels[0].length + length + 8) && Math.abs(each.y - y) < 14,
    );
    if (near === undefined) clusters.push({ first: dot, x, y, labels: [dot.label] });
    else if (!near.labels.includes(dot.label)) near.labels.push(dot.label);
  }
  return (['left', 'right'] as const).map((align) => ({
    align,
    values: clusters
      .slice(0, MAX_LABELS)
      .filter(({ x }) => x < 0.7 * width === (align === 'left'))
      .map(({ first, labels }) => ({
        ...first,
        label: labels[0] + (labels.length > 1 ? ` (+${labels.length - 1})` : ''),
      })),
  }));
}
