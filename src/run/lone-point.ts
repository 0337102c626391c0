import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import type { Point } from '../sim/config.js';
import type { Executor, Outcome, Task } from './executor.js';

/** How long Ctrl-C may have to wait. */
const SLICE_MS = 50;

/** This thread has one machine, so a second lone point at the same time goes to a worker. */
let busy = false;

/** Simulates a lone point on this thread, as starting a worker can take longer. Anything more goes to `others`. */
export class LonePointExecutor implements Executor {
  constructor(private readonly others: Executor) {}

  async run(tasks: readonly Task[], finish: (task: Task, outcome: Outcome) => void): Promise<void> {
    if (tasks.length !== 1 || busy) return this.others.run(tasks, finish);
    busy = true;
    const outcome = await simulateHere(tasks[0].point);
    busy = false;
    finish(tasks[0], outcome);
  }

  close(): Promise<void> {
    return this.others.close();
  }
}

async function simulateHere(point: Point): Promise<Outcome> {
  try {
    const worker = (await import(pathToFileURL(packagePath('dist', 'worker.js')).href)) as typeof import('./worker.js');
    const stretches = worker.inStretches(point);
    for (;;) {
      const pauseAt = process.uptime() + SLICE_MS / 1000;
      do {
        const next = stretches.next();
        if (next.done === true) return { measurement: next.value };
      } while (process.uptime() < pauseAt);
      await setImmediate();
    }
  } catch (error) {
    return { error: messageOf(error) };
  }
}
