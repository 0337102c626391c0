import { expect, test } from 'vitest';
import { tableFiles, tablesOf } from '../../dist/report/tables.js';
import { TableBuilder } from '../../dist/results/builder.js';
import { summarise } from '../../dist/results/summary.js';
import { row } from './support.js';

/** Each variant has a list of repeats. */
function resultsOf(variants) {
  const builder = new TableBuilder([], () => false);
  for (const [variant, repeats] of Object.entries(variants))
    for (const [i, cells] of repeats.entries())
      builder.add({ experiment: 'e', variant, repeat: i + 1, seed: i }, { results: [row('total', 1, cells)] });
  return { name: 'e', tables: builder.build() };
}

function tableOf(variants, keys, labels) {
  const said = [];
  const tables = [{ name: 't', columns: ['variant', 'loss_pct'], ...keys }];
  const [table] = tablesOf({ ...resultsOf(variants), presentation: { tables, labels } }, (text) => said.push(text));
  return { ...table, said, cells: table.rows.map((cells) => cells[1]) };
}
const losses = (...all) =>
  Object.fromEntries(all.map((own, i) => [`v${i}`, [own].flat().map((loss_pct) => ({ loss_pct }))]));

test.each([
  [[100, 0.47, 0], undefined, ['100.00', '0.47', '0.00']],
  [[100, 0.00031], undefined, ['100.00', '0.00031']],
  [[957.14, 81.26], undefined, ['957', '81']],
  [[957.14, 81.26], 1, ['957.1', '81.3']],
  [[100, 0.47], 0, ['100', '0.47']],
])('%j with %s digits prints as %j', (values, digits, texts) => {
  expect(tableOf(losses(...values), { digits: { loss_pct: digits } }).cells).toEqual(texts);
});

test("intervals are Student's over the repeats, and are warned of where there are none", () => {
  // A standard error of 1, and one degree of freedom.
  expect(tableOf(losses([49, 51]), { intervals: true, digits: { loss_pct: 1 } }).cells).toEqual(['50.0 ± 12.7']);
  expect(tableOf(losses(50), { intervals: true }).said).toEqual([expect.stringContaining('Set "repeats"')]);
});

test('a ratio has the errors of both its sides, and the reference none', () => {
  const { head, cells } = tableOf(losses([99, 101], [198, 202]), { intervals: true, relative_to: { variant: 'v0' } });
  expect(head[1]).toBe('Loss relative to v0 (×)');
  expect(cells).toEqual(['1.00', '2.00 ± 0.36']);
});

test('extrapolation is marked in a table, and last in the summary', () => {
  const variants = { a: [{ loss_pct: 1 }], b: [{ loss_pct: 2, extrapolation: 'cores' }] };
  expect(tableOf(variants).rows).toEqual([
    ['a', '1', ''],
    ['b', '2', 'extrapolation'],
  ]);
  const { columns, rows } = summarise(resultsOf(variants).tables.results);
  expect(columns.at(-1)).toBe('extrapolation');
  expect(rows[1].extrapolation).toBe('cores');
});

test('LaTeX gets commands for Greek and mathematics, and a warning for the rest', () => {
  const known = tableOf(losses(1), {}, { loss_pct: 'Größe ≤ α' });
  expect(tableFiles([known]).get('t.tex')).toContain('Größe $\\le$ $\\alpha$');
  expect(known.said).toEqual([]);
  expect(tableOf(losses(1), {}, { loss_pct: 'Ж' }).said).toEqual([
    expect.stringContaining('has Ж, which pdflatex may refuse'),
  ]);
});
