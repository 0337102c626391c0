import { checkClaims } from '../../analysis/expect.js';
import { escapeXml, plural } from '../../io/text.js';
import { extrapolationsOf } from '../../results/caveats.js';
import { byFigure } from '../../results/figures.js';
import type { Results } from '../../results/store.js';
import { aside, href, link, note, page, type Tone } from '../html.js';
import type { Drawn } from '../render.js';
import { claimsSummary } from '../results-table.js';
import { toneOf } from './findings.js';

export interface Card {
  readonly results: Results;
  readonly title: string;
  /** Its page's, beside the overview. */
  readonly folder: string;
  readonly chart?: Drawn;
}

/** Each experiment with its main chart and the status of its claims. */
export function overviewPage(cards: readonly Card[]): string {
  const claims = cards.flatMap(({ results }) => checkClaims(results));
  const measured = cards.filter(({ results }) => results.manifest?.source === 'measured').length;
  const source =
    measured === 0
      ? 'All results are simulated.'
      : `${measured} were measured on hardware, and any others are simulated.`;
  return page(plural(cards.length, 'experiment'), [
    ...(claims.length === 0 ? [] : [note(toneOf(claims.map(({ status }) => status)), `${claimsSummary(claims)}.`)]),
    aside(`${source} Open an experiment for its live charts, its spec and its data.`),
    `<div class="cards">${cards.toSorted(byFigure).map(cardHtml).join('\n')}</div>`,
  ]);
}

function cardHtml({ results, title, folder, chart }: Card): string {
  const claims = checkClaims(results);
  const failed = results.manifest?.failed.length ?? 0;
  const badges: [boolean, Tone, string][] = [
    [claims.length > 0, toneOf(claims.map(({ status }) => status)), claimsSummary(claims)],
    [failed > 0, 'bad', plural(failed, 'failed point')],
    [extrapolationsOf(results.tables.results).length > 0, 'doubt', 'extrapolation'],
  ];
  const shown = badges
    .filter(([applies]) => applies)
    .map(([, tone, text]) => `<span class="badge ${tone}">${escapeXml(text)}</span>`);
  const path = [folder, 'index.html'];
  const picture = chart === undefined ? '' : `<a class="chart" href="${href(path)}" tabindex="-1">${chart.svg}</a>`;
  return `<section class="card"><h2>${link(path, title)}</h2><p>${shown.join(' ')}</p>${picture}</section>`;
}
