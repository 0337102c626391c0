import { escapeXml } from '../../io/text.js';
import { aside, details, heading, note, type Tone } from '../html.js';
import { toHtml } from '../text-table.js';
import { type NamedComparison, summariseComparison } from './summary.js';

const MOST_ROWS = 500;
const TONES: Readonly<Record<string, Tone | undefined>> = {
  passed: 'good',
  improvement: 'good',
  failed: 'bad',
  regression: 'bad',
};

/** The body of a comparison's page, around its chart. */
export function comparisonHtml(comparison: NamedComparison, figures: readonly string[]): string[] {
  const { headline, causes, failures, findings, notJudged, table, remarks, method } = summariseComparison(comparison);
  const toneOf = (verdict: string): Tone => TONES[verdict] ?? 'doubt';
  const list = (items: readonly string[]): string[] =>
    items.length === 0
      ? []
      : [
          `<ul>${items
            .slice(0, MOST_ROWS)
            .map((item) => `<li>${item}</li>`)
            .join('')}</ul>`,
        ];
  const rows = toHtml({ ...table, rows: table.rows.slice(0, MOST_ROWS) }, ([verdict]) => toneOf(verdict));
  return [
    note(toneOf(comparison.outcome), `${headline}.`),
    ...list([...causes.map(escapeXml), ...failures.map((text) => `<strong>${escapeXml(text)}</strong>`)]),
    ...(findings.length === 0 ? [] : [heading('Figures that moved')]),
    ...list(
      findings.map(
        ({ verdict, text }) => `<span class="badge ${toneOf(verdict)}">${verdict}</span> ${escapeXml(text)}`,
      ),
    ),
    ...(notJudged.length === 0 ? [] : [heading('These were not judged'), ...list(notJudged.map(escapeXml))]),
    ...figures,
    ...(table.rows.length === 0 ? [] : [details('Every figure that moved', rows)]),
    ...[...remarks, method].map(aside),
  ];
}
