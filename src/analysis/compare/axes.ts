import { type ResolvedVariant, variantsOf, type Results } from '../../results/store.js';
import { type Cell, type Row, sweptColumns, type Table } from '../../results/table.js';
import { covers } from '../../spec/assignments.js';

/**
 * One side's results, with each path that only the other side sweeps filled in with the value that it had,
 * so that a new axis which includes the old value matches the old points.
 */
export function withAxesOf(side: Results, other: Results): Results {
  const swept = sweptColumns(other.tables.results);
  const ours = firstRows(side.tables.results);
  const theirs = firstRows(other.tables.results);
  const fills = new Map(
    [...ours].map(([variant, own]) => {
      const lacking = swept.filter(
        (path) => (own[path] ?? null) === null && (theirs.get(variant)?.[path] ?? null) !== null,
      );
      return [variant, Object.fromEntries(lacking.map((path) => [path, valueIn(side, other, variant, path)]))];
    }),
  );
  const fill = ({ columns, rows }: Table): Table => ({
    columns,
    rows: rows.map((row) => ({ ...row, ...fills.get(String(row.variant)) })),
  });
  const tables = Object.entries(side.tables).map(([name, table]) => [name, fill(table)]);
  return { ...side, tables: Object.fromEntries(tables) as Results['tables'] };
}

function firstRows({ rows }: Table): Map<string, Row> {
  return new Map(rows.toReversed().map((row) => [String(row.variant), row]));
}

/** What the side's own manifest says; failing that, what the other's spec would give without the sweep. */
function valueIn(side: Results, other: Results, variant: string, path: string): Cell {
  const own = variantsOf(side.manifest?.spec)[variant] as ResolvedVariant | undefined;
  const set = Object.entries(own?.settings ?? {}).find(([each]) => covers(path, each))?.[1];
  if (typeof set === 'number' || typeof set === 'string') return set;
  if (typeof set === 'object') return 'present';
  return other.manifest?.spec.defaults?.[variant]?.[path] ?? null;
}
