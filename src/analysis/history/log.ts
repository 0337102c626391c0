import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, locate, type Notify } from '../../io/errors.js';
import { makeFolder, OutputError } from '../../io/files.js';
import { readText } from '../../io/read.js';
import { reportedRows } from '../../results/clients.js';
import { countsOf, methodOf } from '../../count/counts.js';
import { isCountMetric, JUDGED_METRICS, type JudgedMetric, TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { describePoint, groupBy, keyOf, meanOf, numbersIn, round, sweptColumns } from '../../results/table.js';
import { hasFailed } from '../compare/points.js';
import type { Thresholds } from '../compare/thresholds.js';

const HISTORY_FORMAT = 1;

/** One line of the history: an experiment at a commit. Lines stand alone, so their order does not matter. */
export interface HistoryRecord {
  readonly format: number;
  readonly experiment: string;
  readonly commit: string;
  /** When the commit was made, and how many commits lead up to it (0 if unknown). They order what git cannot. */
  readonly time: string;
  readonly depth: number;
  /** The results came from uncommitted changes on top of the commit. */
  readonly dirty?: boolean;
  readonly recorded: string;
  readonly thresholds?: Thresholds;
  /** The metrics whose step at this commit was meant. */
  readonly accepted?: readonly JudgedMetric[];
  /** The version that counted the instructions. */
  readonly qemu?: string;
  readonly rows: readonly HistoryRow[];
}

export interface HistoryRow {
  readonly point: string;
  readonly client: string;
  readonly repeats: number;
  /** A repeat failed, or had bad packets. */
  readonly failed?: boolean;
  readonly means: Partial<Readonly<Record<JudgedMetric, number>>>;
}

export type Stamp = Pick<HistoryRecord, 'commit' | 'time' | 'depth' | 'dirty'>;

export function toRecord(results: Results, stamp: Stamp): HistoryRecord {
  const { name, manifest, tables } = results;
  const swept = sweptColumns(tables.results).sort();
  const keys = ['variant', ...swept];
  const groups = groupBy(reportedRows(tables.results.rows, keys), (row) => keyOf(row, [...keys, 'client']));
  const rows = [...groups.values()].map((repeats) => {
    const means = JUDGED_METRICS.filter((metric) => !isCountMetric(metric)).map(
      (metric) => [metric, round(meanOf(numbersIn(repeats, metric))) ?? undefined] as const,
    );
    return {
      point: describePoint(repeats[0], swept),
      client: String(repeats[0].client),
      repeats: repeats.length,
      failed: repeats.some((row) => hasFailed(row) || row.bad_packets) || undefined,
      means: Object.fromEntries(means),
    };
  });
  return {
    format: HISTORY_FORMAT,
    experiment: name,
    ...stamp,
    recorded: new Date().toISOString(),
    thresholds: manifest?.spec.thresholds,
    qemu: manifest?.count?.qemu,
    rows: [...rows, ...countedRows(results)],
  };
}

/** A window that scatters has no figure, so that its noise cannot pass for a step. */
function countedRows(results: Results): HistoryRow[] {
  const counts = countsOf(results);
  if (counts === undefined) return [];
  // Another method or other traffic gives other figures, so each has points of its own.
  const traffic = results.manifest?.count?.traffic;
  const method = methodOf(results) === 'log' ? ', from the log' : '';
  const row = (point: string, means: HistoryRow['means']): HistoryRow => ({
    point: point + method + (traffic === undefined ? '' : `, ${traffic}`),
    client: TOTAL,
    repeats: counts.boots,
    failed: false,
    means,
  });
  return [
    ...counts.windows.map((window) =>
      row(window.name, counts.scatters(window) ? {} : { instructions: Math.round(counts.typicalPath(window)) }),
    ),
    row('no traffic', { idle_pct: round(counts.idlePct) ?? undefined }),
  ];
}

/** Appends in one write, on a line of its own even after a torn one. */
export function appendRecords(file: string, records: readonly HistoryRecord[], notify: Notify): void {
  const earlier = new Map(
    (existsSync(file) ? readHistory(file, () => undefined) : []).map((each) => [idOf(each), each]),
  );
  for (const record of records) {
    const remark = remarkOn(record, earlier.get(idOf(record)));
    if (remark !== undefined) notify(`warning: ${record.experiment}: ${remark}`);
  }
  try {
    makeFolder(dirname(file));
    const existing = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
    const text =
      (existing.length === 0 || existing.at(-1) === 0x0a ? '' : '\n') +
      records.map((record) => `${JSON.stringify(record)}\n`).join('');
    // Escapes keep the lines ASCII, so that a tear cannot fall inside a character.
    const ascii = text.replace(
      /[\u0080-\uffff]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    const bytes = Buffer.from(ascii, existing.subarray(0, 4).includes(0) ? 'utf16le' : 'utf8');
    appendFileSync(file, existing[0] === 0xfe ? bytes.swap16() : bytes);
  } catch (error) {
    throw new OutputError(file, error);
  }
}

function remarkOn(record: HistoryRecord, earlier: HistoryRecord | undefined): string | undefined {
  const dirty = 'these results come from uncommitted changes';
  if (earlier === undefined)
    return record.dirty ? `${dirty}, and stand for their commit only until it has its own.` : undefined;
  if (!supersedes(record, earlier))
    return `${dirty}, so their commit's own stay. Commit and run again, or give a label with --commit.`;
  if (record.dirty) return `${dirty}, and replace earlier ones that did too.`;
  return JSON.stringify(record.rows) === JSON.stringify(earlier.rows)
    ? undefined
    : 'this replaces other results of the same commit.';
}

function idOf({ experiment, commit }: HistoryRecord): string {
  return JSON.stringify([experiment, commit]);
}

function supersedes(record: HistoryRecord, other: HistoryRecord): boolean {
  return Boolean(record.dirty) === Boolean(other.dirty) ? record.recorded >= other.recorded : !record.dirty;
}

/** Of two records of one experiment at one commit, the later counts, unless it alone came from uncommitted changes. */
export function readHistory(file: string, notify: Notify): HistoryRecord[] {
  const latest = new Map<string, HistoryRecord>();
  const lines = readText(file, 256).split('\n');
  lines.forEach((text, i) => {
    if (text.trim() === '' || /^([<=>|]{7}|#)/.test(text)) return;
    const origin = { file, line: i + 1 };
    const record = parseRecord(text);
    if (record === undefined) notify(locate(origin, 'skipped a torn or damaged line.'));
    else if (record.format > HISTORY_FORMAT) {
      throw new InputError(
        locate(
          origin,
          `format ${record.format} is newer than this release reads (${HISTORY_FORMAT}). Upgrade sddf-bench.`,
        ),
      );
    } else {
      const other = latest.get(idOf(record));
      // What was accepted stays so, when CI records the same commit again.
      const accepted = [...(other?.accepted ?? []), ...(record.accepted ?? [])];
      latest.set(idOf(record), {
        ...(other === undefined || supersedes(record, other) ? record : other),
        ...(accepted.length > 0 && { accepted }),
      });
    }
  });
  if (latest.size === 0 && lines.some((text) => /^[^{#\s]/.test(text)))
    throw new InputError(`${file}: this is not a history file. Name another with --file.`);
  return [...latest.values()];
}

function parseRecord(text: string): HistoryRecord | undefined {
  try {
    const record = JSON.parse(text) as HistoryRecord;
    // Nothing is known of a later format's other fields.
    if (record.format > HISTORY_FORMAT) return record;
    const whole =
      [record.experiment, record.commit, record.time, record.recorded].every((field) => typeof field === 'string') &&
      Array.isArray(record.accepted ?? []) &&
      record.rows.every(({ means }) => Object.values(means).every(Number.isFinite));
    return whole && typeof record.format === 'number' ? record : undefined;
  } catch {
    const format = Number(/^\{"format":(\d+)[,}]/.exec(text)?.[1]);
    return format > HISTORY_FORMAT ? ({ format } as HistoryRecord) : undefined;
  }
}
