import { checkClaims } from '../analysis/expect.js';
import { plural, printable } from '../io/text.js';
import { accuracyOf } from '../results/caveats.js';
import type { Results } from '../results/store.js';
import { claimsSummary, claimsTable, resultsTable } from './results-table.js';
import { toTerminal } from './text-table.js';

const MAX_ROWS = 60;

/** One experiment gets its table; several get a line each. Either way, claims that do not hold are spelt out. */
export function describeRun(results: Results, alone: boolean): string {
  const title = printable(results.manifest?.spec.title ?? results.name);
  const source = results.manifest?.source ?? 'simulated';
  const claims = checkClaims(results);
  const missed = claims.filter(({ status }) => status === 'fails' || status === 'known miss');
  const verdicts = claimsTable(missed).rows.map(([status, claim, from, expected, found]) => {
    const named = from === '' ? claim : `${claim}, ${from}`;
    return printable(`  ${status}: ${named}: expected ${expected}, ${source} ${found}`);
  });
  if (!alone) {
    const score = claims.length === 0 ? '' : ` (${claimsSummary(claims)})`;
    return [`${printable(results.name).padEnd(18)} ${title}${score}`, ...verdicts].join('\n');
  }
  const table = resultsTable(results.tables.results, MAX_ROWS);
  const accuracy = accuracyOf(results);
  const more = table.omitted === 0 ? [] : [`… and ${plural(table.omitted, 'more row')}`];
  return [
    `${title} (${source})`,
    '',
    toTerminal(table),
    ...more,
    ...(accuracy === null ? [] : ['', accuracy]),
    ...(claims.length === 0 ? [] : ['', `${claimsSummary(claims)}.`, ...verdicts]),
  ].join('\n');
}
