import { emptyTable } from '../../dist/results/table.js';

/** Results of these rows, each of which is by default another repeat of one point's total. */
export function results(rows, { name = 'e', spec } = {}) {
  const { columns } = emptyTable('results', ['x']);
  const filled = rows.map((row, i) => ({
    ...Object.fromEntries(columns.map((column) => [column, null])),
    variant: 'v',
    x: 1,
    client: 'total',
    repeat: i + 1,
    throughput_mbps: 100,
    ...row,
  }));
  return {
    name,
    manifest: spec && { spec, source: 'simulated', failed: [] },
    tables: { results: { columns, rows: filled } },
  };
}
