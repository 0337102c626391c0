import { escapeXml } from '../../io/text.js';
import { aside, details, heading, note, type Tone } from '../html.js';
import { type TextTable, toHtml } from '../text-table.js';
import { type NamedComparison, summariseComparison } from './summary.js';

const MAX_ROWS = 500;
const TONES: Readonly<Record<string, Tone | undefined>> = {
  passed: 'good',
  improvement: 'good',
  failed: 'bad',
  regression: 'bad',
};

/** The body of a comparison's page, around its chart. */
export function comparisonHtml(comparison: NamedComparison, figures: readonly string[]): string[] {
  const { headline, lead, worst, overflow, notes, figures: all, method } = summariseComparison(comparison);
  const toneOf = (verdict: string): Tone => TONES[verdict] ?? 'doubt';
  const list = (items: readonly string[]): string => {
    const shown = items.slice(0, MAX_ROWS).map((item) => `<li>${escapeXml(item)}</li>`);
    return `<ul>${shown.join('')}</ul>`;
  };
  const table = ({ head, rows }: TextTable): string =>
    toHtml({ head, rows: rows.slice(0, MAX_ROWS) }, ([verdict]) => toneOf(verdict));
  const sections = [...overflow, notes].filter(({ sentences }) => sentences.length > 0);
  return [
    note(toneOf(comparison.outcome), `${headline}.`),
    list(lead),
    ...(worst.rows.length === 0 ? [] : [table(worst)]),
    ...figures,
    ...sections.flatMap(({ title, sentences }) => [heading(title), list(sentences)]),
    ...(all.rows.length === 0 ? [] : [details('Every figure that moved', table(all))]),
    aside(method),
  ];
}
