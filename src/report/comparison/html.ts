import { aside, heading, note, paragraph, type Tone } from '../html.js';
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
  const { headline, method, failures, table, remarks } = summariseComparison(comparison);
  const rows = table.rows.slice(0, MOST_ROWS);
  return [
    note(TONES[comparison.outcome] ?? 'doubt', `${headline}.`),
    aside(method),
    ...failures.slice(0, MOST_ROWS).map((failure) => note('bad', failure)),
    ...(rows.length === 0 ? [] : [toHtml({ ...table, rows }, ([verdict]) => TONES[verdict] ?? 'doubt')]),
    ...figures,
    ...(remarks.length === 0 ? [] : [heading('What differs'), ...remarks.map(paragraph)]),
  ];
}
