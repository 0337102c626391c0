import { clearLine, cursorTo } from 'node:readline';
import { fit, widthOf } from '../io/columns.js';

export const interactive = process.stderr.isTTY && (process.env.CI ?? '') === '' && process.env.TERM !== 'dumb';
const said = new Set<string>();

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Says something once on stderr, clear of any progress bar. */
export function notify(message: string): void {
  if (said.has(message)) return;
  said.add(message);
  if (interactive) {
    cursorTo(process.stderr, 0);
    clearLine(process.stderr, 1);
  }
  process.stderr.write(`${fit(message.replace(/(?!\n)\p{Cc}/gu, ' '), widthOf(process.stderr))}\n`);
}
