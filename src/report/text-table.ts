import { escapeXml, printable } from '../io/text.js';

/** A table of text, which the terminal, Markdown and HTML each lay out in their own way. */
export interface TextTable {
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export function toTerminal(table: TextTable): string {
  const lines = [table.head, ...table.rows].map((row) => row.map(printable));
  const widths = table.head.map((_, i) => lines.reduce((most, row) => Math.max(most, row[i].length), 0));
  const right = numericColumns(table);
  return lines
    .map((row) =>
      row
        .map((cell, i) => (right[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i])))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** A line for the head, one for the rule, and one for each row. */
export function toMarkdown(table: TextTable): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const rule = line(numericColumns(table).map((right) => (right ? '---:' : '---')));
  return [line(table.head.map(escapeMarkdown)), rule, ...table.rows.map((row) => line(row.map(escapeMarkdown)))];
}

export function toHtml(table: TextTable, rowClass: (row: readonly string[]) => string = () => ''): string {
  const right = numericColumns(table);
  const cells = (tag: string, row: readonly string[]): string =>
    row.map((cell, i) => `<${tag}${right[i] ? ' class="number"' : ''}>${escapeXml(cell)}</${tag}>`).join('');
  const body = table.rows.map((row) => `<tr class="${rowClass(row)}">${cells('td', row)}</tr>`).join('\n');
  return `<div class="table"><table><thead><tr>${cells('th', table.head)}</tr></thead><tbody>\n${body}\n</tbody></table></div>`;
}

/** Text that stays text: no markup, link, mention or table cell comes of it. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;' })[character] ?? '&gt;')
    .replace(/[\\`*[\]|~#!$]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\./gi, '\\$&')
    .replaceAll('@', '@&#8203;');
}

function numericColumns({ head, rows }: TextTable): boolean[] {
  return head.map(
    (_, i) => rows.length > 0 && rows.every((row) => /^([<+-]?\d[\d.,e+-]*( ?%| points)?|from 0)?$/.test(row[i])),
  );
}
