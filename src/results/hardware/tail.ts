// What follows ipbench's nine fields in a row without a header. Their number alone does not always tell.
import { InputError, locate, type Notify } from '../../io/errors.js';
import type { TENTH_FIELDS } from '../metrics.js';
import type { RawRow } from './row.js';

export type Tenth = (typeof TENTH_FIELDS)[number];

/** No run is this short, and no board has the cores for a percentage this large. */
const FEWEST_CYCLES = 1000;
const REMEDY = 'Say which with --tenth cpu or --tenth bad-packets ("tenth" in a spec), or add a header.';

/** Two fields are idle and total cycles, or else bad packets and a CPU percentage. */
export function settlePair(row: RawRow): RawRow {
  const { idle = null, total = null, ...rest } = row.values;
  if (idle === null || !total || (total >= FEWEST_CYCLES && Number.isInteger(total))) return row;
  if (idle === 0 || !Number.isInteger(total))
    return { ...row, values: { ...rest, bad: idle, cpu: total }, percent: true };
  if (idle > total) return row;
  const message = `"${idle},${total}" could be idle and total cycles, or bad packets and a CPU percentage. Add a header.`;
  throw new InputError(locate(row.origin, message));
}

/** Takes rows whose lone tenth field was read as a CPU percentage, and makes it a count of bad packets where it is one. */
export function settleTenths(rows: readonly RawRow[], tenth: Tenth | undefined, notify: Notify): RawRow[] {
  const values = rows.map((row) => row.values.cpu ?? 0);
  const first = rows.find((row) => row.values.cpu);
  if (tenth === undefined && first !== undefined && values.every(Number.isInteger)) {
    const doubt = `the tenth field, ${first.values.cpu}, is ambiguous: it could be a count of bad packets or a CPU percentage`;
    // No board carries a load on no CPU, but a count is mostly 0.
    if (values.includes(0)) throw new InputError(locate(first.origin, `${doubt}. ${REMEDY}`));
    notify(locate(first.origin, `warning: ${doubt}. It is never 0, so it is read as CPU. ${REMEDY}`));
  }
  if (tenth !== 'bad-packets') return [...rows];
  return rows.map(({ values: { cpu, ...rest }, ...row }) => ({ ...row, values: { ...rest, bad: cpu } }));
}
