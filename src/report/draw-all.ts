import { availableParallelism } from 'node:os';
import { packagePath } from '../io/package.js';
import type { Chart } from './charts/theme.js';
import type { Drawn } from './render.js';

/** A thread must load Vega first, which takes as long as drawing about this many charts. */
const CHARTS_PER_THREAD = 8;

/** Draws charts: a few on this thread, and many on a thread for each core. */
export async function drawAll(charts: readonly Chart[], pdf = false): Promise<Drawn[]> {
  if (charts.length === 0) return [];
  const jobs = charts.map((chart) => ({ chart, pdf }));
  const threads = Math.min(availableParallelism(), Math.floor(charts.length / CHARTS_PER_THREAD));
  if (threads < 2) return Promise.all(jobs.map((await import('./render.js')).draw));
  const { Piscina } = await import('piscina');
  const filename = packagePath('dist', 'report', 'render.js');
  const pool = new Piscina<(typeof jobs)[number], Drawn>({
    filename,
    name: 'draw',
    minThreads: threads,
    maxThreads: threads,
  });
  try {
    return await Promise.all(jobs.map((job) => pool.run(job)));
  } finally {
    await pool.destroy();
  }
}
