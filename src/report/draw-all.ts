import { availableParallelism } from 'node:os';
import { InputError, messageOf } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import type { Drawn, DrawJob } from './render.js';

/** A thread must load Vega first, which takes as long as drawing about this many charts. */
const CHARTS_PER_THREAD = 8;

/** Draws charts: a few on this thread, and many on a thread for each core. */
export async function drawAll(jobs: readonly DrawJob[]): Promise<Drawn[]> {
  if (jobs.length === 0) return [];
  const threads = Math.min(availableParallelism(), Math.floor(jobs.length / CHARTS_PER_THREAD));
  if (threads < 2) return Promise.all(jobs.map((await import('./render.js')).draw));
  const { Piscina } = await import('piscina');
  const filename = packagePath('dist', 'report', 'render.js');
  const pool = new Piscina<DrawJob, Drawn>({
    filename,
    name: 'draw',
    minThreads: threads,
    maxThreads: threads,
  });
  try {
    return await Promise.all(jobs.map((job) => pool.run(job)));
  } catch (error) {
    // An error loses its class on its way from a thread.
    throw jobs.some(({ chart }) => chart.foreign) ? new InputError(messageOf(error)) : error;
  } finally {
    await pool.destroy();
  }
}
