import type { Judgement } from '../../analysis/compare/compare.js';
import { paragraphs, toTerminal } from '../text-table.js';
import { summariseComparison } from './summary.js';

const MAX_LINES = 20;

/** What is above the fold in Markdown, and then only the sentences that had no room there. */
export function comparisonText(comparison: Judgement): string {
  const { headline, lead, worst, overflow, figures } = summariseComparison(comparison);
  const blocks = [paragraphs([`${headline}.`, ...lead])];
  if (worst.rows.length > 0) blocks.push(toTerminal(worst));
  for (const { title, sentences } of overflow) {
    const more = sentences.length > MAX_LINES ? [`… and ${sentences.length - MAX_LINES} more.`] : [];
    blocks.push(paragraphs([`${title}:`, ...[...sentences.slice(0, MAX_LINES), ...more].map((text) => `  ${text}`)]));
  }
  const hint = figures.rows.length > worst.rows.length ? '\n--markdown, --out and --json give every figure.' : '';
  return blocks.join('\n\n') + hint;
}
