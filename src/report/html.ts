import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packagePath } from '../io/package.js';
import { escapeXml } from '../io/text.js';
import { liveChart } from './charts/live.js';
import type { Drawn } from './render.js';

/** How something is coloured: as good news, as doubtful or as bad. */
export type Tone = 'good' | 'doubt' | 'bad' | '';

let scripts: string | undefined;

/** A page in one file, which needs no network. `body` and `nav` are HTML. */
export function page(title: string, body: readonly string[], nav = ''): string {
  const live = body.some((part) => part.startsWith('<figure>'));
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>${escapeXml(title)}</title><style>${readFileSync(packagePath('assets', 'page.css'), 'utf8')}</style></head>
<body>
${nav === '' ? '' : `<nav>${nav}</nav>`}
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

/** A chart as its SVG, with what the page's script needs to bring it to life, and links to its files. */
export function figureHtml(chart: Drawn): string {
  const links = Object.entries({
    svg: 'SVG',
    png: 'PNG',
    ...(chart.pdf && { pdf: 'PDF' }),
    'vl.json': 'Vega-Lite',
  }).map(([ending, text]) => link([`${chart.name}.${ending}`], text));
  const { hint, ...live } = liveChart(chart);
  return [
    `<figure><div class="when-live"><h3>${escapeXml(chart.title)}</h3>${aside(chart.notes.join(' '))}</div>`,
    `<div class="chart">${chart.svg}</div>`,
    `<script type="application/json">${JSON.stringify(live).replaceAll('<', '\\u003c')}</script>`,
    `<figcaption>${links.join(' · ')}<span class="when-live"> · ${hint}</span></figcaption></figure>`,
  ].join('');
}
