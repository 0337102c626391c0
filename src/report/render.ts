import { readFileSync } from 'node:fs';
import { renderAsync } from '@resvg/resvg-js';
import opentype from 'opentype.js';
import * as vega from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { COLUMN_PX, finishForPaper } from './charts/paper.js';
import type { Chart } from './charts/theme.js';
import { FONT_FILES } from './fonts.js';

export interface Drawn extends Chart {
  readonly svg: string;
  readonly png: Uint8Array;
  readonly pdf?: Uint8Array;
}

const [REGULAR, BOLD] = FONT_FILES.map((file) => opentype.parse(new Uint8Array(readFileSync(file)).buffer));

interface TextItem {
  readonly fontSize?: number;
  readonly fontWeight?: string | number;
}

function textWidth(item: TextItem, text: unknown): number {
  const font = item.fontWeight === 'bold' ? BOLD : REGULAR;
  const units = Array.from(String(text), (character) => font.charToGlyph(character).advanceWidth ?? font.unitsPerEm);
  return (units.reduce((sum, width) => sum + width, 0) * (item.fontSize ?? 11)) / font.unitsPerEm;
}

// Without a canvas Vega guesses at the width of text, badly.
(vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;

async function toSvg(spec: TopLevelSpec): Promise<{ svg: string; width: number; height: number }> {
  const view = new vega.View(vega.parse(compile(spec, { logger: vega.logger(vega.Error) }).spec), { renderer: 'none' });
  const svg = await view.toSVG();
  view.finalize();
  const [, width, height] = (/width="(\d+)" height="(\d+)"/.exec(svg) ?? []).map(Number);
  return { svg, width, height };
}

/** Only drawing tells how much room the axes take. Where they leave too little, the panels give way, and not the text. */
async function toPaperSvg(spec: TopLevelSpec): Promise<string> {
  const first = await toSvg(spec);
  const excess = first.width - COLUMN_PX;
  const concat = (spec as { concat: { width: number }[] }).concat.map((panel) => ({
    ...panel,
    width: panel.width - excess,
  }));
  const { svg, width, height } = excess > 0 ? await toSvg({ ...spec, concat } as TopLevelSpec) : first;
  return finishForPaper(svg, width, height);
}

export async function draw({ chart, pdf }: { chart: Chart; pdf: boolean }): Promise<Drawn> {
  const svg = chart.paper ? await toPaperSvg(chart.spec) : (await toSvg(chart.spec)).svg;
  // resvg draws no text, and says nothing, unless it is given the font's files.
  const font = { fontFiles: FONT_FILES, loadSystemFonts: false, defaultFontFamily: 'Arimo' };
  const png = (
    await renderAsync(svg, { font, background: 'white', fitTo: { mode: 'zoom', value: chart.paper ? 4 : 2 } })
  ).asPng();
  return { ...chart, svg, png, ...(pdf && { pdf: await (await import('./pdf.js')).toPdf(svg) }) };
}
