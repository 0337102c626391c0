// A chart for a paper, by default one column wide. It is laid out in pixels as usual, and its files are then given their size in millimetres.
import { type Chart, COLOURS, wrap } from './theme.js';
import type { Axis, BySeries, Figure, Mark, Position } from './vega-lite.js';

const COLUMN_MM = 85;
/** What the column comes to. Text of 12 px is then 7.2 pt. */
const COLUMN_PX = 400;
export const PAPER_PANEL = { width: 275, height: 200 };
const FONT_PX = 12;

/** In place of `COLOURS`. Each differs from the next in lightness too, so they stay apart in grey. */
const GREY_SAFE = [
  '#1B4F9C',
  '#E69F00',
  '#0B8A5F',
  '#DD99BF',
  '#5C1F00',
  '#7FC4EE',
  '#A83268',
  '#D9D98C',
  '#8878C8',
  '#A0A0A0',
];

export function pixelsAcross(widthMm = COLUMN_MM): number {
  return Math.round((COLUMN_PX * widthMm) / COLUMN_MM);
}

/** `source` is what the figures are: simulated or measured. With no title to say so, the left axis does. */
export function forPaper(chart: Chart, source: string | undefined, caveat = ''): Chart {
  const { title, ...spec } = chart.spec;
  const dashed = JSON.stringify(spec).includes('"strokeDash"');
  const keys = [...(chart.essentials ?? []), caveat].filter(Boolean);
  const restyle = (key: string, value: unknown): unknown => {
    if (typeof value === 'string') return key === 'series' ? value : (GREY_SAFE[COLOURS.indexOf(value)] ?? value);
    if (/^(f|labelF|titleF)ontSize$/.test(key)) return FONT_PX;
    if (value === null || typeof value !== 'object') return value;
    if (key === 'mark' && (value as Mark).type === 'text') return { ...value, fontSize: FONT_PX };
    if (chart.foreign === true) return value;
    const { axis, legend, type } = value as Pick<Position, 'axis' | 'type'> & Pick<BySeries, 'legend'>;
    if (key === 'y' && axis) return { ...value, axis: yAxis(axis as Axis, source, dashed) };
    if (key === 'x' && axis) return { ...value, axis: xAxis(axis as Axis, axis.orient === 'top' ? [] : keys) };
    if ((key === 'color' || key === 'shape') && legend && type === 'nominal')
      return { ...value, legend: legendOf(value) };
    return value;
  };
  // A wider figure has a panel for each column that it spans.
  const across = pixelsAcross(chart.widthMm);
  const columns = Math.max(1, Math.min(spec.concat.length, Math.floor(across / COLUMN_PX)));
  const concat = spec.concat.map((panel) => ({ ...panel, width: panel.width + across / columns - COLUMN_PX }));
  const restyled = JSON.parse(JSON.stringify({ ...spec, concat, columns, spacing: 12, padding: 2 }), restyle) as Figure;
  return { ...chart, paper: true, spec: restyled };
}

function yAxis(axis: Axis, source: string | undefined, dashed: boolean): Axis {
  const { title } = axis;
  if (typeof title !== 'string') return axis;
  if (axis.orient === 'right') return { ...axis, titlePadding: 4, title: dashed ? `${title}, dashed` : title };
  const text =
    source === undefined ? title : `${source} ${title.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}`;
  return { ...axis, titlePadding: 4, title: wrap(text, 1.35 * PAPER_PANEL.height) };
}

function xAxis(axis: Axis, keys: readonly string[]): Axis {
  const lines = [typeof axis.title === 'string' ? [axis.title] : [], keys]
    .flat()
    .flatMap((line) => wrap(line, 1.5 * PAPER_PANEL.width));
  return {
    ...axis,
    title: lines.length === 0 ? null : lines,
    ...(axis.labelAngle === -45 && { labelAngle: -90, labelBaseline: 'middle', labelLimit: 160 }),
  };
}

function legendOf({ legend, scale }: BySeries): BySeries['legend'] {
  const names = scale?.domain as string[];
  const longest = Math.max(...names.map(({ length }) => length));
  const columns = Math.max(1, Math.min(names.length, Math.floor(330 / (6.2 * longest + 28))));
  return { ...legend, columns, columnPadding: 8, labelLimit: 300, offset: 8 };
}

const HATCHES = [
  '',
  'M0,6L6,0',
  'M2.5,3H3.5',
  'M0,0L6,6',
  'M0,3H6',
  'M3,0V6',
  'M0,6L6,0M0,0L6,6',
  'M0,3H6M3,0V6',
  'M1,3H4',
  'M3,2V4',
];

/** Gives an SVG its size on the page and, as there are few greys, hatches its bars. Vega-Lite can do neither. */
export function finishForPaper(svg: string, width: number, height: number, widthMm = COLUMN_MM): string {
  const span = Math.max(pixelsAcross(widthMm), width);
  const size = `width="${widthMm}mm" height="${((widthMm * height) / span).toFixed(2)}mm" viewBox="${(width - span) / 2} 0 ${span} ${height}"`;
  const hatched = svg.includes('aria-roledescription="bar"')
    ? GREY_SAFE.filter((colour, i) => HATCHES[i] && svg.includes(`fill="${colour}"`))
    : [];
  const patterns = hatched.map((colour) => {
    const ink = ['#0B8A5F', '#5C1F00', '#A83268'].includes(colour) ? 'white' : '#333';
    const strokes = `<path d="${HATCHES[GREY_SAFE.indexOf(colour)]}" stroke="${ink}" stroke-width="0.8"/>`;
    return `<pattern id="hatch-${colour.slice(1)}" width="6" height="6" patternUnits="userSpaceOnUse"><rect x="-1" y="-1" width="8" height="8" fill="${colour}"/>${strokes}</pattern>`;
  });
  const filled = hatched.reduce(
    (text, colour) => text.replaceAll(`fill="${colour}"`, `fill="url(#hatch-${colour.slice(1)})"`),
    svg,
  );
  return filled.replace(/width="\d+" height="\d+" viewBox="[^"]*">/, `${size}><defs>${patterns.join('')}</defs>`);
}
