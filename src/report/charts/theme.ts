import { printable } from '../../io/text.js';
import { TOTAL } from '../../results/metrics.js';
import type { BySeries, Figure, Position, Titled, View } from './vega-lite.js';

export interface Chart {
  /** Its files' stem. */
  readonly name: string;
  readonly title: string;
  /** What a page calls it, where that says the experiment's title already. */
  readonly heading?: string;
  /** How to read it. */
  readonly notes: readonly string[];
  /** What a paper's reader must still be told, once the notes are gone. */
  readonly essentials?: readonly string[];
  readonly spec: Figure;
  /** The axes that zoom in a browser; by default x, where it is a quantity. */
  readonly zoom?: readonly ('x' | 'y')[];
  /** It has hollow marks, which are extrapolation. */
  readonly hollow?: boolean;
  /** For the terminal. Each goes on from "the chart NAME". */
  readonly warnings?: readonly string[];
  /** What its spec says of it, for the page. */
  readonly remark?: string;
  /** Its number in the thesis. */
  readonly figure?: string;
  /** Of its PDF, and in the paper style of its SVG too. */
  readonly widthMm?: number;
  /** It is drawn for a paper. */
  readonly paper?: boolean;
  /** It says nothing that another does not, so it gets its files and no place on the page. */
  readonly dull?: boolean;
  /** Its spec is a user's, and is not trusted. */
  readonly foreign?: boolean;
}

/** Okabe and Ito's palette for colour-blind readers, then some of Paul Tol's. */
export const COLOURS = [
  '#0072B2',
  '#D55E00',
  '#009E73',
  '#CC79A7',
  '#E69F00',
  '#56B4E9',
  '#882255',
  '#999933',
  '#332288',
  '#999999',
];
/** There are seven to the ten colours, so seventy series all differ. */
const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'triangle-down', 'triangle-right', 'triangle-left'];
/** For the values of a number. It stops short of a yellow that white would hide. */
export const RAMP = { name: 'viridis' as const, extent: [0, 0.88] };
export const INK = '#222222';
export const ALARM = '#D00000';
export const FONT = 'Arimo, Arial, Helvetica, sans-serif';
/** Every mark's `note` is its tooltip. */
export const TOOLTIP = { description: { field: 'note' }, tooltip: { field: 'note' } };

const CHARACTER_PX = 7.6;
/** A series that sums up the others. */
const WHOLE = /^(total|throughput)$/;

export interface Size {
  readonly width: number;
  readonly height: number;
}

export function panelSize(panels: number): Size {
  if (panels === 1) return { width: 460, height: 300 };
  return [2, 4].includes(panels) ? { width: 420, height: 260 } : { width: 320, height: 210 };
}

/** A user's name as data. Vega keeps such names as the keys of plain objects, where a few are taken already. */
export function label(name: string): string {
  return name in Object.prototype ? `${name} ` : printable(name);
}

/** `colourOf` is for series that have a colour of their own, whatever else the chart holds. */
export function colourBy(series: readonly string[], colourOf?: (name: string) => string | undefined): BySeries {
  const legend = series.length > 1 || series[0] !== TOTAL;
  const longest = Math.max(...series.map(({ length }) => length));
  const columns = Math.max(1, Math.min(series.length, Math.floor(560 / (longest * 6.5 + 45))));
  return {
    field: 'series',
    type: 'nominal',
    scale: {
      domain: [...series],
      range: series.map(
        (name, i) => colourOf?.(name) ?? (i > 0 && WHOLE.test(name) ? INK : COLOURS[i % COLOURS.length]),
      ),
    },
    legend: legend ? { title: null, columns } : null,
  };
}

export function shapeBy(series: readonly string[]): BySeries {
  return { ...colourBy(series), scale: { domain: [...series], range: SHAPES } };
}

/** Lays out one panel or several under a title, and applies the house style. */
export function figure(
  name: string,
  title: string,
  notes: readonly string[],
  panels: readonly Titled[],
  columns?: number,
): Chart {
  const across = columns ?? ([1, 2, 4].includes(panels.length) ? 2 : 3);
  const width = panels[0].width * Math.min(across, panels.length);
  const views = panels.map(({ heading, ...panel }): View =>
    heading
      ? { ...panel, title: { text: wrap(heading, panel.width), fontSize: 12, anchor: 'middle', offset: 6 } }
      : panel,
  );
  const spec: Figure = {
    $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
    title: headingOf(title, notes, width),
    concat: views,
    columns: across,
    spacing: 28,
    background: 'white',
    padding: 14,
    config: {
      font: FONT,
      view: { stroke: null },
      title: { fontSize: 15, subtitleFontSize: 11, subtitleColor: '#555', subtitlePadding: 6 },
      axis: {
        labelFontSize: 11,
        titleFontSize: 12,
        titleFontWeight: 'normal',
        titlePadding: 8,
        gridColor: '#e8e8e8',
        labelLimit: 0,
        labelSeparation: 4,
      },
      legend: {
        orient: 'bottom',
        labelFontSize: 12,
        labelLimit: 0,
        columnPadding: 16,
        symbolSize: 110,
        symbolOpacity: 1,
        symbolStrokeWidth: 0,
      },
    },
  };
  return { name, title, notes, spec };
}

/** A chart's files are seen without their page, so they say where their figures came from, and any caveat. */
export function withSubtitle(chart: Chart, source: string | undefined, caveat: string): Chart {
  const { concat, columns = 1 } = chart.spec;
  const width = concat[0].width * Math.min(columns, concat.length);
  const [key = '', ...others] = chart.notes;
  const notes = [[source && `${source}.`, key].filter(Boolean).join(' '), caveat, ...others].filter(Boolean);
  return { ...chart, spec: { ...chart.spec, title: headingOf(chart.title, notes, width) } };
}

function headingOf(title: string, notes: readonly string[], width: number): Figure['title'] {
  return {
    text: wrap(title, width),
    subtitle: notes.flatMap((note) => wrap(note, width * 1.4)),
    anchor: 'start',
    offset: 14,
  };
}

/** An axis of names, slanted where they would collide. */
export function namesAxis(names: readonly (string | number)[], width: number, title: string | null): Position {
  const crowded = Math.max(...names.map((name) => String(name).length)) * 6.6 + 4 > width / names.length;
  return {
    field: 'x',
    type: 'ordinal',
    scale: { domain: [...names] },
    axis: { title, labelAngle: crowded ? -45 : 0, labelOverlap: names.length > width / 14 },
  };
}

export function wrap(text: string, widthPx: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && (last.length + word.length + 1) * CHARACTER_PX <= widthPx)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
