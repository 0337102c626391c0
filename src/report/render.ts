import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { renderAsync } from '@resvg/resvg-js';
import opentype from 'opentype.js';
import * as vega from 'vega';
import { compile } from 'vega-lite';
import type { Chart } from './charts/theme.js';

export interface Drawn extends Chart {
  readonly svg: string;
  readonly png: Uint8Array;
}

const FONT_FILES = ['400Regular/Arimo_400Regular.ttf', '700Bold/Arimo_700Bold.ttf'].map((file) =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${file}`),
);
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

export async function draw(chart: Chart): Promise<Drawn> {
  const view = new vega.View(vega.parse(compile(chart.spec, { logger: vega.logger(vega.Error) }).spec), {
    renderer: 'none',
  });
  const svg = await view.toSVG();
  view.finalize();
  // resvg draws no text, and says nothing, unless it is given the font's files.
  const font = { fontFiles: FONT_FILES, loadSystemFonts: false, defaultFontFamily: 'Arimo' };
  const png = (await renderAsync(svg, { font, fitTo: { mode: 'zoom', value: 2 } })).asPng();
  return { ...chart, svg, png };
}
