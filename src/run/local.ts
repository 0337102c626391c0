import type { Piscina } from 'piscina';
import { messageOf } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import type { Measurement } from '../sim/measurement.js';
import type { Executor, Outcome, Partway, Task } from './executor.js';

/** Runs points on a pool of worker threads, which replaces any that crash. */
export class LocalExecutor implements Executor {
  private pool: Piscina | undefined;

  constructor(private readonly jobs: number) {}

  async run(
    tasks: readonly Task[],
    finish: (task: Task, outcome: Outcome) => void,
    partway: (news: Partway) => void,
  ): Promise<void> {
    const { Piscina } = await import('piscina');
    const pool = (this.pool ??= new Piscina({
      filename: packagePath('dist', 'run', 'worker.js'),
      minThreads: Math.min(this.jobs, tasks.length),
      maxThreads: this.jobs,
      idleTimeout: 60_000,
    }));
    pool.removeAllListeners('message').on('message', partway);
    const queue = tasks.values();
    const work = async (): Promise<void> => {
      for (const task of queue) {
        const outcome = await pool.run(task).then(
          (measurement: Measurement) => ({ measurement }),
          (error: unknown) => ({ error: messageOf(error) }),
        );
        finish(task, outcome);
      }
    };
    // Twice as many as there are workers, so that none idles while a result is being stored.
    await Promise.all(Array.from({ length: 2 * this.jobs }, work));
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
    this.pool = undefined;
  }
}
