import type { Comparison } from '../../analysis/compare/compare.js';
import { printable } from '../../io/text.js';
import { toTerminal } from '../text-table.js';
import { summariseComparison } from './summary.js';

const MOST_LINES = 60;

export function comparisonText(comparison: Comparison): string {
  const { headline, method, failures, table, remarks } = summariseComparison(comparison);
  const more = ({ length }: readonly unknown[]): string[] =>
    length > MOST_LINES ? [`… and ${length - MOST_LINES} more: --json has them all.`] : [];
  const blocks = [
    table.rows.length === 0
      ? []
      : [toTerminal({ ...table, rows: table.rows.slice(0, MOST_LINES) }), ...more(table.rows)],
    [...failures.slice(0, MOST_LINES).map(printable), ...more(failures)],
    remarks.map(printable),
    [`${headline}.`, method],
  ];
  return blocks
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
