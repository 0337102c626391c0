import { join } from 'node:path';
import { checkClaims, type ClaimOutcome } from '../analysis/expect.js';
import { publish, writeAtomically } from '../io/files.js';
import { fileName, plural } from '../io/text.js';
import { byFigure } from '../results/figures.js';
import type { Results } from '../results/store.js';
import { chartsOf, type HardwareRows } from './charts/index.js';
import { drawAll } from './draw-all.js';
import { figureHtml, link, page, paragraph } from './html.js';
import type { Drawn } from './render.js';
import { claimsSummary, claimsTable, resultsTable } from './results-table.js';
import { toHtml } from './text-table.js';

const MOST_ROWS = 300;

interface Section {
  readonly folder: string;
  readonly title: string;
  readonly charts: readonly Drawn[];
  readonly claims: readonly ClaimOutcome[];
}

/** Writes each experiment's charts and page under `root` and, for several, an index. Returns the page to open. */
export async function writeReports(
  root: string,
  all: readonly Results[],
  hardware: (results: Results) => HardwareRows,
): Promise<string> {
  const sections: Section[] = [];
  const planned = all.map((results) => chartsOf(results, hardware(results)));
  const drawn = await drawAll(planned.flat());
  for (const [i, results] of all.entries()) {
    const { name, manifest, tables } = results;
    const charts = drawn.splice(0, planned[i].length);
    const [folder, title, claims] = [fileName(name), manifest?.spec.title ?? name, checkClaims(results)];
    const table = resultsTable(tables.results, MOST_ROWS);
    const source =
      manifest?.source === 'measured' ? 'Measured on hardware, and imported by' : 'These results are simulated, by';
    await writePage(join(root, folder), title, charts, (figures) => [
      ...(manifest === undefined
        ? []
        : [paragraph(`${source} sddf-bench ${manifest.tool_version}. Point at a mark for its value.`)]),
      ...(manifest?.failed ?? []).slice(0, 50).map((failure) => paragraph(`Failed: ${failure}`)),
      ...figures,
      ...(claims.length === 0 ? [] : ['<h2>Claims</h2>', paragraph(claimsSummary(claims)), claimsHtml(claims)]),
      '<h2>Results</h2>',
      toHtml(table),
      ...(table.omitted === 0 ? [] : [paragraph(`results.csv has ${plural(table.omitted, 'more row')}.`)]),
    ]);
    sections.push({
      folder,
      title,
      claims,
      charts: charts.filter((chart) => !['rtt-parts', 'cycles'].includes(chart.name)),
    });
  }
  if (sections.length === 1) return join(root, sections[0].folder, 'index.html');
  writeAtomically(join(root, 'index.html'), indexPage(sections));
  return join(root, 'index.html');
}

/** Writes charts and an `index.html` that shows them into a folder, and removes the charts that it held before. */
export async function writePage(
  folder: string,
  title: string,
  drawn: readonly Drawn[],
  body: (figures: string[]) => string[],
): Promise<void> {
  const files = chartFiles(drawn).set('index.html', page(title, body(drawn.map((chart) => figureHtml(chart)))));
  await publish(folder, files, (names) =>
    names
      .filter((name) => name.endsWith('.vl.json'))
      .flatMap((name) => ['vl.json', 'svg', 'png'].map((ending) => name.replace(/vl\.json$/, ending))),
  );
}

function chartFiles(charts: readonly Drawn[]): Map<string, string | Uint8Array> {
  return new Map(
    charts.flatMap(({ name, spec, svg, png }): [string, string | Uint8Array][] => [
      [`${name}.vl.json`, `${JSON.stringify(spec)}\n`],
      [`${name}.svg`, `${svg}\n`],
      [`${name}.png`, png],
    ]),
  );
}

function claimsHtml(claims: readonly ClaimOutcome[]): string {
  return toHtml(claimsTable(claims), ([status]) => status.replace(' ', '-'));
}

function indexPage(sections: readonly Section[]): string {
  const ordered = sections.toSorted(byFigure);
  const claims = ordered.flatMap((section) => section.claims);
  return page('sddf-bench', [
    ...(claims.length === 0 ? [] : [paragraph(`${claimsSummary(claims)}.`)]),
    `<ul>${ordered.map(({ folder, title }) => `<li>${link([folder, 'index.html'], title)}</li>`).join('')}</ul>`,
    ...ordered.flatMap(({ folder, title, charts, claims }) => [
      `<h2>${link([folder, 'index.html'], title)}</h2>`,
      ...charts.map((chart) => figureHtml(chart, folder)),
      ...(claims.length === 0 ? [] : [claimsHtml(claims)]),
    ]),
  ]);
}
