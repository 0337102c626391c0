import { renderAsync } from '@resvg/resvg-js';
import * as vega from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { compile, type TopLevelSpec } from 'vega-lite';
import { sha256 } from '../io/hash.js';
import { refersOutside } from '../io/vega-lite.js';
import { finishForPaper, pixelsAcross } from './charts/paper.js';
import type { Chart } from './charts/theme.js';
import { FONT_FILES, textWidth } from './fonts.js';

export interface Drawn extends Chart {
  readonly svg: string;
  readonly png: Uint8Array;
  readonly pdf?: Uint8Array;
}

export interface DrawJob {
  readonly chart: Chart;
  readonly pdf: boolean;
}

const LARGEST_PX = 5000;
/** Painting and packing a PNG cost by the pixel, so one that would be wider than this is drawn less finely. */
const SCREEN_PX = 1400;

const refuse = (): Promise<never> => Promise.reject(new Error('a chart can load nothing'));
const NO_LOADER: vega.Loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };

// Without a canvas Vega guesses at the width of text, badly.
(vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;

/**
 * Vega numbers clip paths and gradients by what its thread has drawn before. Named after the spec instead, they are
 * the same in every run, and no two charts on a page share one.
 */
function withOwnIds(svg: string, spec: TopLevelSpec): string {
  const owner = sha256(JSON.stringify(spec)).slice(0, 8);
  const ids: string[] = [];
  const rename = (id: string): string => {
    if (!ids.includes(id)) ids.push(id);
    return `def-${owner}-${ids.indexOf(id)}`;
  };
  return svg.replaceAll(/<[^>]*>/g, (tag) => tag.replaceAll(/(?<= id="|="url\(#)[\w-]+/g, rename));
}

/** Expressions are interpreted, and never compiled into code, as a spec may be a stranger's. */
async function toSvg(spec: TopLevelSpec): Promise<{ svg: string; width: number; height: number }> {
  const runtime = vega.parse(compile(spec, { logger: vega.logger(vega.Error) }).spec, undefined, { ast: true });
  const view = new vega.View(runtime, { renderer: 'none', expr: expressionInterpreter, loader: NO_LOADER });
  const svg = withOwnIds(await view.toSVG(), spec);
  view.finalize();
  const [, width, height] = (/width="(\d+)" height="(\d+)"/.exec(svg) ?? []).map(Number);
  return { svg, width, height };
}

/** Only drawing tells how much room the axes take. Where they leave too little, the panels give way, and not the text. */
async function toPaperSvg({ spec, widthMm }: Chart): Promise<string> {
  const first = await toSvg(spec);
  const excess = (first.width - pixelsAcross(widthMm)) / (spec.columns ?? 1);
  const concat = spec.concat.map((panel) => ({
    ...panel,
    width: panel.width - excess,
  }));
  const { svg, width, height } = excess > 0 ? await toSvg({ ...spec, concat }) : first;
  return finishForPaper(svg, width, height, widthMm);
}

async function svgOf(chart: Chart): Promise<string> {
  return chart.paper ? toPaperSvg(chart) : (await toSvg(chart.spec)).svg;
}

async function foreignSvgOf(chart: Chart): Promise<string> {
  const svg = await svgOf(chart);
  const size = (/viewBox="([^"]*)"/.exec(svg)?.[1] ?? '').split(' ').map(Number);
  if (!size.every((px) => px <= LARGEST_PX)) throw new Error(`it is over ${LARGEST_PX} pixels across`);
  if (refersOutside(svg)) throw new Error('it refers to a file or a URL');
  return svg;
}

export async function draw({ chart, pdf }: DrawJob): Promise<Drawn> {
  const svg = await (chart.foreign ? foreignSvgOf(chart) : svgOf(chart));
  // resvg draws no text, and says nothing, unless it is given the font's files.
  const font = { fontFiles: Object.values(FONT_FILES), loadSystemFonts: false, defaultFontFamily: 'Arimo' };
  const zoom = chart.paper ? 4 : Math.max(1.5, Math.min(2, SCREEN_PX / Number(/width="(\d+)"/.exec(svg)?.[1])));
  const png = (await renderAsync(svg, { font, background: 'white', fitTo: { mode: 'zoom', value: zoom } })).asPng();
  return { ...chart, svg, png, ...(pdf && { pdf: await (await import('./pdf.js')).toPdf(svg, chart.widthMm) }) };
}
