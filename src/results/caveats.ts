import { TOTAL } from './metrics.js';
import { describePoint, type Row, sweptColumns, type Table } from './table.js';

const MOST_NAMED = 5;

/** What a reader of these results must know, in a sentence each. */
export function caveatsOf(results: Table): string[] {
  const totals = results.rows.filter(({ client }) => client === TOTAL);
  const unconverged = totals.filter(({ converged }) => converged === 'no');
  if (unconverged.length === 0) return [];
  return [
    `${namePoints(unconverged, results)} did not converge: the figures are less exact than traffic.precision_pct. Raise it, or set traffic.samples.`,
  ];
}

function namePoints(rows: readonly Row[], table: Table): string {
  const swept = sweptColumns(table);
  const names = [...new Set(rows.map((row) => describePoint(row, swept)))];
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join('; ') + more;
}
