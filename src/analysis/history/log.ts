import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, locate, type Notify } from '../../io/errors.js';
import { makeFolder, OutputError } from '../../io/files.js';
import { readText } from '../../io/text.js';
import { type Metric, RESULT_METRICS } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { describePoint, meanOf, numbersIn, round, sweptColumns } from '../../results/table.js';
import { repeatsOf } from '../compare/compare.js';
import type { Thresholds } from '../compare/thresholds.js';

const HISTORY_FORMAT = 1;

/** One line of the history: an experiment at a commit. Lines stand alone, so their order does not matter. */
export interface HistoryRecord {
  readonly format: number;
  readonly experiment: string;
  readonly commit: string;
  /** When the commit was made, which orders the history. */
  readonly time: string;
  /** How many commits lead up to it, which orders those made in the same second. */
  readonly depth: number;
  readonly recorded: string;
  readonly thresholds?: Thresholds;
  readonly rows: readonly HistoryRow[];
}

export interface HistoryRow {
  readonly point: string;
  readonly client: string;
  readonly repeats: number;
  readonly means: Partial<Readonly<Record<Metric, number>>>;
}

export type Stamp = Pick<HistoryRecord, 'commit' | 'time' | 'depth'>;

export function toRecord({ name, manifest, tables }: Results, stamp: Stamp): HistoryRecord {
  const swept = sweptColumns(tables.results).sort();
  const rows = [...repeatsOf(tables.results, ['variant', ...swept]).values()].map((repeats) => {
    const means = RESULT_METRICS.slice(2).map(
      (metric) => [metric, round(meanOf(numbersIn(repeats, metric))) ?? undefined] as const,
    );
    return {
      point: describePoint(repeats[0], swept),
      client: String(repeats[0].client),
      repeats: repeats.length,
      means: Object.fromEntries(means),
    };
  });
  return {
    format: HISTORY_FORMAT,
    experiment: name,
    ...stamp,
    recorded: new Date().toISOString(),
    thresholds: manifest?.spec.thresholds,
    rows,
  };
}

/** Appends in one write, on a line of its own even after a torn one. */
export function appendRecords(file: string, records: readonly HistoryRecord[]): void {
  if (existsSync(file)) readHistory(file, () => undefined);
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

/** Oldest first. Of two records of one experiment at one commit, the later counts. */
export function readHistory(file: string, notify: Notify): HistoryRecord[] {
  const latest = new Map<string, HistoryRecord>();
  const lines = readText(file, 500).split('\n');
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
      const key = JSON.stringify([record.experiment, record.commit]);
      if (record.recorded >= (latest.get(key)?.recorded ?? '')) latest.set(key, record);
    }
  });
  if (latest.size === 0 && lines.some((text) => /^[^{#\s]/.test(text)))
    throw new InputError(`${file}: this is not a history file. Name another with --file.`);
  return [...latest.values()].sort(
    (a, b) =>
      Date.parse(a.time) - Date.parse(b.time) || a.depth - b.depth || Date.parse(a.recorded) - Date.parse(b.recorded),
  );
}

function parseRecord(text: string): HistoryRecord | undefined {
  try {
    const record = JSON.parse(text) as HistoryRecord;
    const whole =
      [record.experiment, record.commit, record.time, record.recorded].every((field) => typeof field === 'string') &&
      record.rows.every(({ means }) => Object.values(means).every(Number.isFinite));
    return whole && typeof record.format === 'number' ? record : undefined;
  } catch {
    const format = Number(/^\{"format":(\d+)[,}]/.exec(text)?.[1]);
    return format > HISTORY_FORMAT ? ({ format } as HistoryRecord) : undefined;
  }
}
