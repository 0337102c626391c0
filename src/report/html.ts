import { escapeXml } from '../io/text.js';
import type { Drawn } from './render.js';

const STYLE = `
body { font: 15px/1.5 Arimo, Arial, Helvetica, sans-serif; color: #222; background: #fff; max-width: 1180px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin-bottom: .2rem; } h2 { font-size: 1.2rem; margin-top: 2.2rem; }
p, figcaption { color: #555; } figcaption { font-size: 13px; padding-left: 14px; } a { color: #0072B2; }
figure { display: inline-block; vertical-align: top; margin: .8rem 1rem .8rem 0; max-width: 100%; } svg { max-width: 100%; height: auto; }
.table { overflow-x: auto; } table { border-collapse: collapse; font-size: 14px; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top; }
.number { text-align: right; font-variant-numeric: tabular-nums; } td:first-child { white-space: nowrap; }
.fails { background: #fde3d3; } .known-miss { background: #fdf3d0; }
#tip { position: fixed; pointer-events: none; background: #222; color: #fff; padding: .3rem .5rem; border-radius: 4px; font-size: 13px; max-width: 26rem; }`;

/** Vega gives each mark its tooltip as an ARIA label, so the page needs no chart library. */
const SCRIPT = `
const tip = document.getElementById('tip');
document.addEventListener('mousemove', ({ target, clientX, clientY }) => {
  const text = target.matches?.('svg path[aria-label], svg line[aria-label]') && target.getAttribute('aria-label');
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = Math.max(0, Math.min(clientX + 12, innerWidth - tip.offsetWidth - 20)) + 'px';
  tip.style.top = clientY + 14 + 'px';
});`;

/** A page that needs no network. `body` is HTML. */
export function page(title: string, body: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>${escapeXml(title)}</title><style>${STYLE}</style></head>
<body>
<h1>${escapeXml(title)}</h1>
${body.join('\n')}
<div id="tip" role="tooltip" hidden></div><script>${SCRIPT}</script>
</body>
</html>
`;
}

export function paragraph(text: string): string {
  return `<p>${escapeXml(text)}</p>`;
}

export function link(path: readonly string[], text: string): string {
  return `<a href="${escapeXml(path.map(encodeURIComponent).join('/'))}">${escapeXml(text)}</a>`;
}

/** A chart, with links to its files in `folder`. */
export function figureHtml({ name, svg }: Drawn, ...folder: string[]): string {
  const links = Object.entries({ svg: 'SVG', png: 'PNG', 'vl.json': 'Vega-Lite' }).map(([ending, text]) =>
    link([...folder, `${name}.${ending}`], text),
  );
  return `<figure>${svg}<figcaption>${links.join(' · ')}</figcaption></figure>`;
}
