import { Presets, SingleBar } from 'cli-progress';
import { duration, plural } from '../io/text.js';
import type { Progress } from '../run/runner.js';
import { interactive } from './terminal.js';

const LOG_EVERY_MS = 5000;
const FEW_POINTS = 10;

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
  return (done, total) => (shown.isActive ? shown.update(soFar(done, total)) : shown.start(total, done));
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
    process.stderr.write(`Simulated ${soFar(done, total)} of ${plural(total, 'point')}${left}\n`);
  };
}

/** The part of a point is worth showing only where there are few. */
function soFar(done: number, total: number): number {
  return total > FEW_POINTS ? Math.floor(done) : Math.floor(100 * done) / 100;
}
