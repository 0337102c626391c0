// What a worker thread, or a task of a Slurm array, loads: the simulator, and a plug-in only where a point has one.
import { parentPort } from 'node:worker_threads';
import { pluginOf, type Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';
import { measure } from '../sim/simulate.js';
import { World } from '../sim/world.js';
import type { Partway } from './executor.js';
import { withProgress } from './progress.js';

export default async function simulateAnywhere({
  key = '',
  point,
}: {
  key?: string;
  point: Point;
}): Promise<Measurement> {
  const choice = pluginOf(point);
  const tell = (share: number): void => parentPort?.postMessage({ key, share } satisfies Partway);
  if (choice === undefined) return measure(withProgress(new World(point), tell));
  const { runPlugin } = await import('../spec/plugin.js');
  return runPlugin(choice, { kind: 'simulate', point }, tell);
}
