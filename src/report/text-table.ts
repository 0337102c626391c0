import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { widthOf } from '../io/columns.js';
import { escapeXml, printable } from '../io/text.js';
import { sum } from '../results/table.js';

/** A table of text, which the terminal, Markdown and HTML each lay out in their own way. */
export interface TextTable {
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const GAP = '  ';

/**
 * A table that fits the terminal. Text wraps within its column, between words, and where that is not enough each
 * row becomes a paragraph. No table library does this: they are told the widths, and then cut or break numbers.
 */
export function toTerminal(table: TextTable, room = widthOf()): string {
  const lines = [table.head, ...table.rows].map((row) => row.map(printable));
  const widths = fitColumns(lines, room);
  if (widths === null) {
    const pairs = (row: readonly string[]): string[] =>
      row.flatMap((cell, i) => (cell === '' ? [] : `${lines[0][i]}: ${cell}`));
    return lines
      .slice(1)
      .map((row) => paragraphs(pairs(row)))
      .join('\n\n');
  }
  const right = numericColumns(table);
  const pad = (text: string, i: number): string => {
    const space = ' '.repeat(Math.max(0, widths[i] - stringWidth(text)));
    return right[i] ? space + text : text + space;
  };
  return lines
    .flatMap((row) => {
      const cells = row.map((cell, i) =>
        stringWidth(cell) > widths[i] ? wrapAnsi(cell, widths[i]).split('\n') : [cell],
      );
      const height = Math.max(...cells.map(({ length }) => length));
      return Array.from({ length: height }, (_, line) =>
        cells
          .map((cell, i) => pad(cell.at(line) ?? '', i))
          .join(GAP)
          .trimEnd(),
      );
    })
    .join('\n');
}

/** Sentences for the terminal, each starting on a line of its own. */
export function paragraphs(sentences: readonly string[]): string {
  return sentences.map(printable).join('\n');
}

/** Null where even the longest words do not fit side by side. */
function fitColumns(lines: readonly (readonly string[])[], room: number): number[] | null {
  const widest = (parts: (cell: string) => string[]): number[] =>
    lines[0].map((_, i) =>
      lines.flatMap((row) => parts(row[i])).reduce((most, part) => Math.max(most, stringWidth(part)), 0),
    );
  const widths = widest((cell) => [cell]);
  let excess = sum(widths) + GAP.length * (widths.length - 1) - room;
  const least = excess > 0 ? widest((cell) => cell.split(' ')) : widths;
  for (; excess > 0; excess--) {
    const slack = widths.map((width, i) => width - least[i]);
    if (Math.max(...slack) === 0) return null;
    widths[slack.indexOf(Math.max(...slack))]--;
  }
  return widths;
}

/** A line for the head, one for the rule, and one for each row. */
export function toMarkdown(table: TextTable): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const rule = line(numericColumns(table).map((right) => (right ? '---:' : '---')));
  return [line(table.head.map(escapeMarkdown)), rule, ...table.rows.map((row) => line(row.map(escapeMarkdown)))];
}

export function toHtml(
  table: TextTable,
  rowClass: (row: readonly string[], index: number) => string = () => '',
  /** For each row, the columns to stress. */
  strong: readonly (readonly number[])[] = [],
): string {
  const right = numericColumns(table);
  const cells = (tag: string, row: readonly string[], stressed: readonly number[] = []): string =>
    row
      .map((cell, i) => {
        const text = stressed.includes(i) ? `<strong>${escapeXml(cell)}</strong>` : escapeXml(cell);
        return right[i] ? `<${tag} class="number">${text}</${tag}>` : `<${tag}>${text}</${tag}>`;
      })
      .join('');
  const body = table.rows
    .map((row, i) => `<tr class="${rowClass(row, i)}">${cells('td', row, strong.at(i))}</tr>`)
    .join('\n');
  return `<div class="table"><table><thead><tr>${cells('th', table.head)}</tr></thead><tbody>\n${body}\n</tbody></table></div>`;
}

/** Text that stays text: no markup, link, mention or table cell comes of it. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;' })[character] ?? '&gt;')
    .replace(/[\\`*[\]|~#!$]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\./gi, '\\$&')
    .replaceAll('@', '@&#8203;');
}

export function numericColumns({ head, rows }: TextTable): boolean[] {
  return head.map(
    (_, i) =>
      rows.length > 0 &&
      rows.every((row) => /^([<+-]?\d[\d.,e+-]*( ± [\d.]+| ?%| points| [µm]s)?|from 0|–)?$/.test(row[i])),
  );
}
