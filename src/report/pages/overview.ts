import { checkClaims } from '../../analysis/expect.js';
import { byFigure, escapeXml, plural } from '../../io/text.js';
import { extrapolationsOf } from '../../results/caveats.js';
import type { Results } from '../../results/store.js';
import { aside, href, link, note, page, type Toned } from '../html.js';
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
  const badges: Toned[] = [];
  if (claims.length > 0) badges.push({ tone: toneOf(claims.map(({ status }) => status)), text: claimsSummary(claims) });
  if (failed > 0) badges.push({ tone: 'bad', text: plural(failed, 'failed point') });
  if (extrapolationsOf(results).length > 0) badges.push({ tone: 'doubt', text: 'extrapolation' });
  const shown = badges.map(({ tone, text }) => `<span class="badge ${tone}">${escapeXml(text)}</span>`);
  const path = [folder, 'index.html'];
  const picture = chart === undefined ? '' : `<a class="chart" href="${href(path)}" tabindex="-1">${chart.svg}</a>`;
  return `<section class="card"><h2>${link(path, title)}</h2><p>${shown.join(' ')}</p>${picture}</section>`;
}
