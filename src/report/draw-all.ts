import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { packagePath } from '../io/package.js';
import { drawApart } from './draw-apart.js';
import type { Drawn, DrawJob } from './render.js';

/** A thread must load Vega and warm it up, which takes as long as drawing about this many charts. */
const CHARTS_PER_THREAD = 16;

/** Draws on worker threads, which leaves this one free to keep the simulators fed. */
export class Drawer {
  private lastForeign: Promise<unknown> = Promise.resolve();
  private pool: Promise<Piscina<DrawJob, Drawn>> | undefined;

  /** `charts` is about how many there will be. */
  constructor(private readonly charts: number) {}

  async draw(job: DrawJob): Promise<Drawn> {
    if (!job.chart.foreign) return (await (this.pool ??= this.open())).run(job);
    // One at a time, so that the limit on memory holds for all. After one has failed, no more are tried.
    const drawn = this.lastForeign.then(() => drawApart(job));
    this.lastForeign = drawn;
    return drawn;
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private async open(): Promise<Piscina<DrawJob, Drawn>> {
    const { Piscina } = await import('piscina');
    return new Piscina({
      filename: packagePath('dist', 'report', 'render.js'),
      name: 'draw',
      minThreads: 0,
      // A core is left for the PNGs, which are painted on threads of Node's own.
      maxThreads: Math.max(1, Math.min(availableParallelism() - 1, Math.floor(this.charts / CHARTS_PER_THREAD))),
      idleTimeout: 60_000,
      // One chart is laid out while another is turned into a PNG.
      concurrentTasksPerWorker: 2,
    });
  }
}

export async function drawAll(jobs: readonly DrawJob[]): Promise<Drawn[]> {
  const drawer = new Drawer(jobs.length);
  try {
    return await Promise.all(jobs.map((job) => drawer.draw(job)));
  } finally {
    await drawer.close();
  }
}
