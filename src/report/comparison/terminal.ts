import type { Comparison } from '../../analysis/compare/compare.js';
import { printable } from '../../io/text.js';
import { summariseComparison } from './summary.js';

const MOST_LINES = 60;

export function comparisonText(comparison: Comparison): string {
  const { headline, causes, failures, findings, notJudged, table, remarks, method } = summariseComparison(comparison);
  const list = (lines: readonly string[], indent = ''): string[] =>
    [
      ...lines.slice(0, MOST_LINES),
      ...(lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more: --json has them all.`] : []),
    ].map((line) => indent + printable(line));
  const width = Math.max(0, ...findings.slice(0, MOST_LINES).map(({ verdict }) => verdict.length));
  const blocks = [
    [`${headline}.`, ...list(causes), ...list(failures)],
    list(
      findings.map(({ verdict, text }) => `${verdict.padEnd(width)}  ${text}`),
      '  ',
    ),
    notJudged.length === 0 ? [] : ['These were not judged:', ...list(notJudged, '  ')],
    [
      ...list(remarks),
      printable(method + (table.rows.length > findings.length ? ' --markdown, --out and --json give each one.' : '')),
    ],
  ];
  return blocks
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
