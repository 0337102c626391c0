import { appendFileSync, statSync } from 'node:fs';
import { messageOf, type Notify } from './errors.js';
import { printable, stripEscapes } from './text.js';

/** Keeps raw output. */
export type Log = (chunk: Buffer) => void;

const SHOWN_LINES = 12;
const MAX_MIB = 16;

/** A full disk must not keep the board from being released, so a failure to write is only a warning. */
export function logTo(file: string, notify: Notify): Log {
  let room = MAX_MIB * 2 ** 20 - (statSync(file, { throwIfNoEntry: false })?.size ?? 0);
  return (chunk) => {
    try {
      if (room > 0) appendFileSync(file, chunk.subarray(0, room));
      if ((room -= chunk.length) < 0) notify(`warning: ${file} has reached ${MAX_MIB} MiB, and the rest is not kept.`);
    } catch (error) {
      notify(`warning: ${file} is incomplete: ${messageOf(error)}.`);
    }
  };
}

/** The end of some output, to follow a message. */
export function lastLines(whose: string, lines: readonly string[]): string {
  const shown = lines
    .slice(-10 * SHOWN_LINES)
    .map((line) => printable(stripEscapes(line.slice(-200)).trim()))
    .filter((line) => line !== '')
    .slice(-SHOWN_LINES);
  return shown.length === 0 ? '' : [` ${whose} last lines:`, ...shown].join('\n  | ');
}

/** A failure, with what a command or a console had printed. That may name hosts, so only the reason is ever stored. */
export class QuotingError extends Error {
  constructor(
    readonly reason: string,
    readonly quoted: string,
  ) {
    super(reason + quoted);
  }

  static of(error: unknown): QuotingError {
    return error instanceof QuotingError ? error : new QuotingError(messageOf(error), '');
  }
}
