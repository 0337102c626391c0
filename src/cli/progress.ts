import { Presets, SingleBar } from 'cli-progress';
import { duration, plural } from '../io/text.js';
import type { Progress } from '../run/runner.js';
import { interactive } from './terminal.js';

const LOG_EVERY_MS = 5000;

/** A bar with the time left on a terminal; a plain line every few seconds elsewhere. */
export function showProgress(): Progress {
  return interactive ? bar() : lines();
}

function bar(): Progress {
  const format = '{bar} {value}/{total} points, {eta_formatted} left';
  const options = {
    format,
    barsize: 28,
    clearOnComplete: true,
    stopOnComplete: true,
    forceRedraw: true,
    linewrap: true,
  };
  const shown = new SingleBar({ ...options, etaBuffer: 100 }, Presets.shades_classic);
  return (done, total) => (shown.isActive ? shown.update(inHundredths(done)) : shown.start(total, done));
}

function lines(): Progress {
  let startedAt = 0;
  let shownAt = 0;
  return (done, total) => {
    const now = Date.now();
    if (done === 0) startedAt = now;
    if (done === total || now - shownAt < LOG_EVERY_MS) return;
    shownAt = now;
    const left = done === 0 ? '' : `, ${duration(((now - startedAt) * (total - done)) / done)} left`;
    process.stderr.write(`Simulated ${inHundredths(done)} of ${plural(total, 'point')}${left}\n`);
  };
}

function inHundredths(points: number): number {
  return Math.floor(100 * points) / 100;
}
