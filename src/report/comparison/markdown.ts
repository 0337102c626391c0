import type { Comparison } from '../../analysis/compare/compare.js';
import { printable } from '../../io/text.js';
import { escapeMarkdown, toMarkdown } from '../text-table.js';
import { summariseComparison } from './summary.js';

/** What a pull-request comment may hold. It is counted in bytes here, which errs on the safe side. */
export const COMMENT_LIMIT = 65_536;
const LONGEST_TEXT = 400;

export function comparisonMarkdown(comparison: Comparison): string {
  const { headline, causes, failures, findings, notJudged, table, remarks, method } = summariseComparison(comparison);
  const cut = (text: string, most = LONGEST_TEXT): string => (text.length > most ? `${text.slice(0, most)}…` : text);
  const bullets = (texts: readonly string[], lead: (i: number) => string = () => ''): string =>
    fit(
      texts.map((text, i) => `- ${lead(i)}${escapeMarkdown(cut(text))}`),
      COMMENT_LIMIT / 8,
    );
  const top = [
    `### ${headline}`,
    // Each has room of its own, so that no number of changes can crowd out a failure.
    [bullets(causes), bullets(failures)].filter((block) => block !== '').join('\n'),
    findings.length === 0 ? '' : '**Figures that moved**',
    bullets(
      findings.map(({ text }) => text),
      (i) => `**${findings[i].verdict}** `,
    ),
    notJudged.length === 0 ? '' : '**These were not judged**',
    bullets(notJudged),
  ];
  const end = [
    remarks.length === 0 ? '' : '**Notes**',
    bullets(remarks),
    escapeMarkdown(cut(method, 4 * LONGEST_TEXT)),
  ];
  const rows = toMarkdown({ ...table, rows: table.rows.map((row) => row.map((cell) => cut(cell))) });
  const room = COMMENT_LIMIT - Buffer.byteLength([...top, ...end].join('\n\n')) - 100;
  const folded = `<details><summary>Every figure that moved</summary>\n\n${fit(rows, room)}\n\n</details>`;
  return `${[...top, table.rows.length === 0 ? '' : folded, ...end].filter((block) => block !== '').join('\n\n')}\n`;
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
  return `### Failed: there is no verdict\n\n${message
    .split('\n')
    .map((line) => `    ${printable(line)}`)
    .join('\n')}\n`;
}
