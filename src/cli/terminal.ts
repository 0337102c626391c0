import { plural } from '../io/text.js';

const BAR_WIDTH = 28;
const REDRAW_MS = 100;
const LOG_EVERY_MS = 5000;

const interactive = process.stderr.isTTY && (process.env.CI ?? '') === '' && process.env.TERM !== 'dumb';
const said = new Set<string>();
let barShowing = false;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Says something once on stderr, clear of any progress bar. */
export function notify(message: string): void {
  if (said.has(message)) return;
  said.add(message);
  clearBar();
  process.stderr.write(`${message.replace(/(?!\n)\p{Cc}/gu, ' ')}\n`);
}

/** A bar with the time left on a terminal; a plain line every few seconds elsewhere. */
export function showProgress(): (done: number, total: number) => void {
  let [startedAt, shownAt] = [0, 0];
  return (done, total) => {
    const now = Date.now();
    if (done === 0) startedAt = now;
    const left = done === 0 ? '' : `, ${duration(((now - startedAt) * (total - done)) / done)} left`;
    if (interactive && done === total) clearBar();
    else if (now - shownAt >= (interactive ? REDRAW_MS : LOG_EVERY_MS) && done < total) {
      shownAt = now;
      const filled = Math.round((BAR_WIDTH * done) / total);
      const line = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${done}/${total} points${left}`;
      barShowing = interactive;
      process.stderr.write(
        interactive
          ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`
          : `Simulated ${done} of ${plural(total, 'point')}${left}\n`,
      );
    }
  };
}

export function duration(ms: number): string {
  const seconds = ms / 1000;
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function clearBar(): void {
  if (barShowing) process.stderr.write('\r\x1b[K');
  barShowing = false;
}
