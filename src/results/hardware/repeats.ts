// Which hardware rows are repeats of one point, which are other points, and which are the same row again.
import { InputError, locate, type Notify } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import { LOAD, PACKET_BYTES, TRANSPORT } from '../metrics.js';
import { type Cell, groupBy, round } from '../table.js';
import type { HardwareFile } from './files.js';
import type { HardwareRow } from './row.js';

/** Headings that number or date a run. */
const BOOKKEEPING = /^(#|no\.?|row|index|id|run|rep(eat|etition)?|iter(ation)?|trial|date|time(stamp)?)$/i;

/** What a row says of the point that it measured. */
export function settingsOf(row: HardwareRow): Record<string, Cell> {
  return { [LOAD]: round(row.requestedMbps), [PACKET_BYTES]: row.packetBytes, [TRANSPORT]: row.transport };
}

export function pointOf(row: HardwareRow): string {
  return JSON.stringify(settingsOf(row));
}

/** One client's files, less the rows and files that only say something again. Throws where rows are no repeats. */
export function distinctRuns<File extends HardwareFile>(
  files: readonly File[],
  notify: Notify,
  ignoreColumns: readonly string[] = [],
): File[] {
  const all = files.map((file) => ({
    file,
    rows: new Map(file.rows.toReversed().map((row) => [contentOf(row), row])),
  }));
  const kept = all.filter(({ file, rows }, i) => {
    const twin = all.find(
      (other, j) => (j < i || other.rows.size > rows.size) && [...rows.keys()].every((row) => other.rows.has(row)),
    );
    if (twin !== undefined)
      notify(`${file.file}: warning: ${twin.file.file} has the same rows, so it is not another repeat.`);
    return twin === undefined;
  });
  const runs = kept.map(({ file, rows }) => {
    const again = file.rows.length - rows.size;
    if (again > 0)
      notify(`${file.file}: ${plural(again, 'row')} printed a second time, as in a summary, counted once.`);
    return { ...file, rows: file.rows.filter((row) => rows.get(contentOf(row)) === row) };
  });
  const ignored = new Set(ignoreColumns.map((name) => name.toLowerCase()));
  const matters = (name: string): boolean => !BOOKKEEPING.test(name) && !ignored.has(name.toLowerCase());
  for (const { rows } of runs) {
    const [twice] = refuseUnlike(rows, matters);
    if (twice !== undefined)
      notify(locate(twice.origin, `warning: ${twice.requestedMbps} Mb/s is measured again, and taken for a repeat.`));
  }
  // Between files, a column of further measurements differs by nature. One that a file holds still is a setting.
  const varying = new Set(runs.flatMap(({ rows }) => rows.flatMap((row) => differences(rows[0], row))));
  refuseUnlike(
    runs.flatMap(({ rows }) => rows),
    (name) => matters(name) && !varying.has(name),
  );
  return runs;
}

function contentOf(row: HardwareRow): string {
  return JSON.stringify({ ...row, origin: null, others: [...row.others] });
}

function differences(a: HardwareRow, b: HardwareRow): string[] {
  return [...a.others].filter(([name, cell]) => (b.others.get(name) ?? cell) !== cell).map(([name]) => name);
}

/** Returns the rows that repeat a point. */
function refuseUnlike(rows: readonly HardwareRow[], matters: (column: string) => boolean): (HardwareRow | undefined)[] {
  return [...groupBy(rows, pointOf).values()].flatMap(([first, ...later]) =>
    later.map((row) => {
      const name = differences(first, row).find(matters);
      if (name === undefined) return row;
      const found = `the column "${name}" is "${row.others.get(name)}" here and "${first.others.get(name)}" at ${first.origin.file}:${first.origin.line}, at the same load`;
      const remedy = `Import each value's rows under a name of its own or, if they are repeats, pass --ignore-column ("ignore_columns" in a spec).`;
      throw new InputError(locate(row.origin, `${found}. ${remedy}`));
    }),
  );
}
