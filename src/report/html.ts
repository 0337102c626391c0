import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packagePath } from '../io/package.js';
import { escapeXml } from '../io/text.js';
import { liveChart } from './charts/live.js';
import type { Drawn } from './render.js';

/** How something is coloured: as good news, as doubtful or as bad. */
export type Tone = 'good' | 'doubt' | 'bad' | '';

export interface Toned {
  readonly tone: Tone;
  readonly text: string;
}

const NO_NETWORK =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

let scripts: string | undefined;

/** A page in one file, which needs no network. `body` and `nav` are HTML. A `live` page has the scripts for its charts. */
export function page(title: string, body: readonly string[], { nav = '', live = false } = {}): string {
  const header = nav === '' ? '' : `<nav>${nav}</nav>`;
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<meta http-equiv="Content-Security-Policy" content="${NO_NETWORK}">
<title>${escapeXml(title)}</title><style>${readFileSync(packagePath('assets', 'page.css'), 'utf8')}</style></head>
<body>
${header}
<h1>${escapeXml(title)}</h1>
${body.join('\n')}
${live ? (scripts ??= readScripts()) : ''}
</body>
</html>
`;
}

function readScripts(): string {
  const { resolve } = createRequire(import.meta.url);
  const libraries = ['vega', 'vega-lite', 'vega-embed'].map((name) => join(dirname(resolve(name)), `${name}.min.js`));
  return [...libraries, packagePath('assets', 'page.js')]
    .map((file) => readFileSync(file, 'utf8').replace(/^\/\/# sourceMappingURL.*/m, ''))
    .map((code) => `<script>${code.replace(/<(?=\/script|!--)/gi, '\\x3C')}</script>`)
    .join('\n');
}

export function paragraph(text: string): string {
  return `<p>${escapeXml(text)}</p>`;
}

export function aside(text: string): string {
  return `<p class="quiet">${escapeXml(text)}</p>`;
}

export function note(tone: Tone, text: string): string {
  return `<p class="note ${tone}">${escapeXml(text)}</p>`;
}

export function heading(text: string): string {
  return `<h2>${escapeXml(text)}</h2>`;
}

export function preformatted(text: string): string {
  return `<pre>${text.split('\n').map(escapeXml).join('\n')}</pre>`;
}

/** `html` shows when its summary is clicked. */
export function details(summary: string, html: string): string {
  return `<details><summary>${escapeXml(summary)}</summary>${html}</details>`;
}

export function href(path: readonly string[]): string {
  return escapeXml(path.map(encodeURIComponent).join('/'));
}

export function link(path: readonly string[], text: string): string {
  return `<a href="${href(path)}">${escapeXml(text)}</a>`;
}

/** Nothing where the files' folder is not known. */
export function linksTo(folder: readonly string[] | null, files: readonly string[]): string {
  return folder === null ? '' : `<p>${files.map((file) => link([...folder, file], file)).join(' · ')}</p>`;
}

const HINT =
  'Point at a mark for its value. Click a legend to isolate a series. Hold Ctrl or ⌘ and scroll to zoom, and double-click to go back.';
/** A chart that is wider than this takes a row of its own. */
const HALF_PAGE_PX = 680;

/** Charts side by side, as far as they fit. `below` gives the HTML that stands under each. */
export function chartsHtml(charts: readonly Drawn[], below: (chart: Drawn) => string[] = () => []): string[] {
  if (charts.length === 0) return [];
  const figures = charts.map((chart) => figureHtml(chart, below(chart)));
  return [`<div class="figures">${figures.join('\n')}</div>`, `<p class="quiet hint">${HINT}</p>`];
}

export function fileLinks({ name, pdf }: Drawn): string {
  const kinds = Object.entries({ svg: 'SVG', png: 'PNG', ...(pdf && { pdf: 'PDF' }), 'vl.json': 'Vega-Lite' });
  return kinds.map(([ending, text]) => link([`${name}.${ending}`], text)).join(' · ');
}

/** A chart as its SVG, with what the page's script needs to bring it to life. A user's own spec is never run by the page. */
function figureHtml(chart: Drawn, below: readonly string[]): string {
  const notes = [...chart.notes, ...(chart.hollow === true ? ['Hollow points are extrapolation.'] : [])];
  const wide = Number(/viewBox="\S+ \S+ (\d+)/.exec(chart.svg)?.[1]) > HALF_PAGE_PX;
  const live = chart.foreign === true ? null : JSON.stringify(liveChart(chart)).replaceAll('<', '\\u003c');
  return [
    wide ? '<figure class="wide">' : '<figure>',
    `<div class="when-live"><h3>${escapeXml(chart.heading ?? chart.title)}</h3>${aside(notes.join(' '))}</div>`,
    `<div class="chart">${chart.svg}</div>`,
    live === null ? '' : `<script type="application/json">${live}</script>`,
    chart.remark === undefined ? '' : note('doubt', chart.remark),
    ...below,
    `<figcaption>${fileLinks(chart)}</figcaption></figure>`,
  ].join('');
}
