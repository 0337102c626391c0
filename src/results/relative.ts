import { type Cell, keyOf, matches, numberAt, type Row } from './table.js';

/**
 * Divides some measures of each row by those of its reference: the row that matches `other`, and is alike in the rest
 * of the `keys`. A row that has no reference is left out, and a ratio to 0 is an empty cell.
 */
export function relativeTo(
  rows: readonly Row[],
  other: Readonly<Record<string, Cell | readonly Cell[]>>,
  keys: readonly string[],
  measures: readonly string[],
  among = rows,
): Row[] {
  const same = keys.filter((column) => !(column in other));
  const references = new Map(among.filter((row) => matches(row, other)).map((row) => [keyOf(row, same), row]));
  return rows.flatMap((row) => {
    const reference = references.get(keyOf(row, same));
    if (reference === undefined) return [];
    const ratios = Object.fromEntries(measures.flatMap((measure) => ratioOf(row, reference, measure)));
    return { ...row, ...ratios, extrapolation: row.extrapolation ?? reference.extrapolation ?? null };
  });
}

/** The cells of a ratio and of its interval, in which the two relative errors add in quadrature. */
function ratioOf(row: Row, reference: Row, measure: string): [string, Cell][] {
  const interval = `${measure}_ci95`;
  const value = numberAt(row, measure);
  const base = numberAt(reference, measure);
  const own = numberAt(row, interval);
  const others = numberAt(reference, interval);
  if (value === null || !base)
    return [
      [measure, null],
      [interval, null],
    ];
  const known = row !== reference && own !== null && others !== null;
  return [
    [measure, value / base],
    [interval, known ? Math.hypot(own, (others * value) / base) / base : null],
  ];
}
