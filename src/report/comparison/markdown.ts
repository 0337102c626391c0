import type { Comparison } from '../../analysis/compare/compare.js';
import { escapeMarkdown, toMarkdown } from '../text-table.js';
import { summariseComparison } from './summary.js';

/** What a pull-request comment may hold. It is counted in bytes here, which errs on the safe side. */
export const COMMENT_LIMIT = 65_536;
const LONGEST_TEXT = 300;

export function comparisonMarkdown(comparison: Comparison): string {
  const { headline, method, failures, table, remarks } = summariseComparison(comparison);
  const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);
  const bullets = (texts: readonly string[]): string[] =>
    texts.map((text) => `- ${escapeMarkdown(cut(text, LONGEST_TEXT))}`);
  const lost = fit(bullets(failures), COMMENT_LIMIT / 4);
  const notes = fit(bullets(remarks), COMMENT_LIMIT / 4);
  const rest = [`### ${headline}`, escapeMarkdown(cut(method, 4 * LONGEST_TEXT)), lost, notes];
  const rows =
    table.rows.length === 0
      ? []
      : toMarkdown({ ...table, rows: table.rows.map((row) => row.map((cell) => cut(cell, LONGEST_TEXT))) });
  const changes = fit(rows, COMMENT_LIMIT - Buffer.byteLength(rest.join('\n\n')) - 10);
  return `${rest
    .toSpliced(3, 0, changes)
    .filter((block) => block !== '')
    .join('\n\n')}\n`;
}

/** As many of the lines as fit, and a count of the others. */
function fit(lines: readonly string[], bytes: number): string {
  let room = bytes - 60;
  const over = lines.findIndex((line) => (room -= Buffer.byteLength(line) + 1) < 0);
  return over < 0
    ? lines.join('\n')
    : `${lines.slice(0, over).join('\n')}\n\n… and ${lines.length - over} more, left out for length.`;
}
