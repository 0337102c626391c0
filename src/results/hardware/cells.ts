import { parse } from 'csv-parse/sync';
import { InputError, locate, type Origin } from '../../io/errors.js';
import { plural, printable, stripEscapes } from '../../io/text.js';

export interface Line {
  readonly origin: Origin;
  readonly text: string;
  readonly commented: boolean;
  /** Trimmed, less the empty ones at the end. */
  readonly cells: readonly string[];
}

const DELIMITERS = [',', ';', '\t', '|', ' '];
/** Nothing longer is a row or a number, so no pattern is ever tried on more. */
const LONGEST_LINE = 4000;
const LONGEST_CELL = 64;
const MAX_LINES = 10_000;
const NUMERIC = /^[+-]?(\d[\d.,' ]*|[.,]\d+)(e[+-]?\d+)?\s*%?$/i;
const NOT_MEASURED = /^(|[-–—?]+|n\/?a|-?nan|null|none|#[a-z/0]+[!?]?)$/i;

export function isNumeric(cell: string): boolean {
  return cell.length <= LONGEST_CELL && NUMERIC.test(cell);
}

export function isBlank(cell: string): boolean {
  return NOT_MEASURED.test(cell);
}

/** The non-empty lines of a delimited file, split by whichever delimiter makes the most numbers of it. */
export class Sheet {
  readonly lines: readonly Line[];
  /** Null where nothing in the file tells. */
  private readonly decimalMark: '.' | ',' | null;

  constructor(file: string, content: string) {
    const raw = stripEscapes(content)
      .replace(/[\u00A0\u202F]/g, ' ')
      .replaceAll('\u2212', '-')
      .replace(/ {2,}/g, ' ')
      .split('\n')
      .flatMap((text, i) => (/[^\s,;"|]/.test(text) ? [{ origin: { file, line: i + 1 }, text: shorten(text) }] : []));
    if (raw.length > MAX_LINES) {
      const message = `a sweep has at most ${plural(MAX_LINES, 'line')}. Is it the right file?`;
      throw new InputError(locate(raw[MAX_LINES].origin, message));
    }
    const sample = raw.filter(({ text }) => /^[\s,;"|]*\d/.test(text) || /\d["\s]*$/.test(text)).slice(-200);
    const score = (delimiter: string): number =>
      sample.reduce((sum, { text }) => {
        const numbers = split(text, delimiter).filter(isNumeric).length;
        // Splitting at commas also breaks up numbers, so a delimiter that cannot be in one counts for more.
        return sum + (numbers < 2 ? 0 : numbers * (delimiter === ',' || delimiter === ' ' ? 1 : 4));
      }, 0);
    const scores = DELIMITERS.map(score);
    const delimiter = DELIMITERS[scores.indexOf(Math.max(...scores))];
    this.lines = raw.map(({ origin, text }) => {
      const comment = /^[\s"]*(#+|\/\/)\s*/.exec(text)?.[0];
      return {
        origin,
        text: text.trim(),
        commented: comment !== undefined,
        cells: split(text.slice(comment?.length), delimiter),
      };
    });
    const numbers = this.lines.flatMap(({ commented, cells }) => (commented ? [] : cells.filter(isNumeric)));
    const shows = (mark: string, other: string): boolean => {
      const evidence = new RegExp(
        `[${mark}](\\d{1,2}|\\d{4,})(e|\\s*%|$)|^(0|\\d{4,})[${mark}]|[${other}]\\d{3}[.,]`,
        'i',
      );
      return numbers.some((cell) => evidence.test(cell));
    };
    const point = shows('.', ',');
    const mark = point ? '.' : ',';
    this.decimalMark = point === shows(',', '.') ? null : mark;
  }

  /** A cell's number; null if it stands for "not measured". */
  number(cell: string | undefined, origin: Origin): number | null {
    if (cell === undefined || isBlank(cell)) return null;
    const bare = cell.slice(0, LONGEST_CELL).replace(/[%' ]/g, '');
    const unsure = /^[1-9]\d{0,2}[.,]\d{3}$/.test(bare) && this.decimalMark === null;
    if (unsure)
      throw new InputError(
        locate(
          origin,
          `"${cell}" could hold a decimal mark or a thousands separator. Save the file without separators.`,
        ),
      );
    const mark = this.decimalMark ?? (/,\d*$/.test(bare) && !/,.*,/.test(bare) ? ',' : '.');
    const [whole, ...fraction] = bare.split(mark);
    const ungrouped = /^\d{1,3}([.,]\d{3})+$/.test(whole) ? whole.replace(/[.,]/g, '') : whole;
    const value = isNumeric(cell) ? Number([ungrouped, ...fraction].join('.')) : NaN;
    if (!(value >= 0 && value < Infinity)) {
      throw new InputError(
        locate(
          origin,
          `"${cell.slice(0, LONGEST_CELL)}" is not a measurement. Correct it, or leave the cell empty if nothing was measured.`,
        ),
      );
    }
    return value;
  }
}

export function excerpt({ text }: Line): string {
  return printable(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Drops a spreadsheet's padding. What is still too long becomes a word that no reader takes for data. */
function shorten(text: string): string {
  if (text.length <= LONGEST_LINE) return text;
  if (/[^\s,;"|]/.test(text.slice(LONGEST_LINE))) return `(a-line-of-${text.length}-characters)`;
  return text.slice(0, LONGEST_LINE);
}

function split(text: string, delimiter: string): string[] {
  let cells = delimiter === ' ' ? text.trim().split(/\s+/) : text.split(delimiter);
  if (text.includes('"')) {
    try {
      cells =
        parse(delimiter === ' ' ? text.trim() : text, { delimiter, relax_quotes: true, trim: delimiter !== ' ' })[0] ??
        [];
    } catch {
      // A stray line with a lone quote in it: the plain split will do.
    }
  }
  cells = cells.map((cell) => cell.trim().replace(/^'(?=\d)|^="(.*)"$/, '$1'));
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}
