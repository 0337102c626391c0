// Chapter 7 of the thesis, on one page.
import { join, relative, sep } from 'node:path';
import { checkClaim, checkClaims } from '../../analysis/expect.js';
import { capitalised, escapeXml } from '../../io/text.js';
import { accuracyOf } from '../../results/caveats.js';
import { presentationOf, type Results } from '../../results/store.js';
import { aside, chartsHtml, link, note, paragraph } from '../html.js';
import type { Drawn } from '../render.js';
import { type Illustrated, writePage } from '../report.js';
import { claimsSummary } from '../results-table.js';
import { originOf } from './experiment.js';
import { toneOf } from './findings.js';

/** The same results, to be drawn as the thesis's figures alone. */
export function asFigures(results: Results): Results {
  const { charts = [] } = presentationOf(results);
  const figures = charts.flatMap((chart) =>
    chart.figure === undefined ? [] : { ...chart, name: `figure-${chart.figure}` },
  );
  return { ...results, presentation: { charts: figures, extra_charts: false } };
}

/** Returns the page to open. */
export async function writeChapter(folder: string, subjects: readonly Illustrated[]): Promise<string> {
  const claims = subjects.flatMap(({ results }) => checkClaims(results));
  const below = new Map(
    subjects.flatMap((subject) => subject.charts.map((chart, i) => [chart, under(chart, i === 0, subject, folder)])),
  );
  const { results } = subjects[0];
  await writePage(folder, 'Chapter 7 of High-performance Networking on seL4', [...below.keys()], () => [
    paragraph(
      "The figures of Lucy Parker's thesis, with its axes. Under each are the thesis's claims, and whether they hold here.",
    ),
    note(toneOf(claims.map(({ status }) => status)), `${claimsSummary(claims)}.`),
    aside(`${results.manifest ? originOf(results.manifest) : ''} ${accuracyOf(results) ?? ''}`.trim()),
    ...chartsHtml([...below.keys()], (chart) => below.get(chart) ?? []),
  ]);
  return join(folder, 'index.html');
}

/** What names no figure stands under the `first` of its experiment. */
function under(
  { figure }: Drawn,
  first: boolean,
  { results, departures, folder }: Illustrated,
  page: string,
): string[] {
  const { expect = [] } = results.manifest?.spec ?? {};
  const claims = expect
    .filter((claim) => (claim.figure === undefined ? first : claim.figure === figure))
    .map((claim) => checkClaim(claim, results.tables));
  const items = claims.map(({ status, claim, source, expected, simulated, note: why }) => {
    const badge = `<span class="badge ${toneOf([status])}">${status}</span>`;
    const stated = `${claim} (${source}).`;
    const evidence = [`Expected ${expected}; ${results.manifest?.source ?? 'simulated'} ${simulated}`, capitalised(why)]
      .filter(Boolean)
      .join('. ');
    return `<li>${badge} ${escapeXml(stated)} <span class="quiet">${escapeXml(evidence)}.</span></li>`;
  });
  const csv = link([...relative(page, folder).split(sep), 'results.csv'], 'results.csv');
  return [
    ...(first ? departures.map((text) => note('doubt', text)) : []),
    ...(results.manifest?.failed ?? []).map((failure) => note('bad', `Failed: ${failure}`)),
    `<ul class="claims">${items.join('')}</ul>`,
    `<p class="quiet">From the experiment <code>${escapeXml(results.name)}</code>: ${csv}</p>`,
  ];
}
