import type { Judgement } from '../../analysis/compare/compare.js';
import { printable } from '../../io/text.js';
import { escapeMarkdown, type TextTable, toMarkdown } from '../text-table.js';
import { summariseComparison } from './summary.js';

/** What a pull-request comment may hold. It is counted in bytes here, which errs on the safe side. */
export const COMMENT_LIMIT = 65_536;
const LONGEST_TEXT = 1200;
const LONGEST_CELL = 200;

export function comparisonMarkdown(comparison: Judgement): string {
  const { headline, lead, worst, overflow, notes, figures, method } = summariseComparison(comparison);
  const top = [[`### ${headline}`, ...lead.map((line) => `- ${escapeMarkdown(line)}`)].join('\n')];
  if (worst.rows.length > 0) top.push(tableOf(worst).join('\n'));
  // Each section has room of its own, so that no number of changes can crowd out a failure.
  const sections = [...overflow, notes]
    .filter(({ sentences }) => sentences.length > 0)
    .map(({ title, sentences }) => {
      const bullets = sentences.map((text) => `- ${escapeMarkdown(cut(text))}`);
      return `**${title}**\n\n${fit(bullets, COMMENT_LIMIT / 8)}`;
    });
  const end = [escapeMarkdown(cut(method)), '</details>'];
  const start = [...top, '<details><summary>Details</summary>', ...sections];
  const room = COMMENT_LIMIT - Buffer.byteLength([...start, ...end].join('\n\n')) - 100;
  const table = figures.rows.length === 0 ? [] : [fit(tableOf(figures), room)];
  return `${[...start, ...table, ...end].join('\n\n')}\n`;
}

function tableOf({ head, rows }: TextTable): string[] {
  return toMarkdown({ head, rows: rows.map((row) => row.map((cell) => cut(cell, LONGEST_CELL))) });
}

function cut(text: string, most = LONGEST_TEXT): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** As many of the lines as fit, and a count of the others. */
function fit(lines: readonly string[], bytes: number): string {
  let room = bytes - 60;
  const over = lines.findIndex((line) => (room -= Buffer.byteLength(line) + 1) < 0);
  return over < 0
    ? lines.join('\n')
    : `${lines.slice(0, over).join('\n')}\n\n… and ${lines.length - over} more, left out for length.`;
}

/** In place of a verdict that could not be reached. */
export function errorMarkdown(message: string): string {
  const indented = message.split('\n').map((line) => `    ${printable(line)}\n`);
  return `### Failed: there is no verdict\n\n${indented.join('')}`;
}
