// What a worker thread, or a task of a Slurm array, loads: the simulator, and a plug-in only where a point has one.
import { parentPort } from 'node:worker_threads';
import { pluginOf, type Point } from '../sim/config.js';

import type { Measurement } from '../sim/measurement.js';
import { measure } from '../sim/simulate.js';
import { World } from '../sim/world.js';
import type { Partway } from './executor.js';

export default async function simulateAnywhere({
  key = '',
  point,
}: {
  key?: string;
  point: Point;
}): Promise<Measurement> {
  const choice = pluginOf(point);
  if (choice === undefined) return measure(watched(new World(point), key));
  const { runPlugin } = await import('../spec/plugin.js');
  return runPlugin(choice, { kind: 'simulate', point });
}

/** Has a long point tell the main thread how far it has got. */
function watched(world: World, key: string): World {
  let toldMs = Date.now();
  world.onStep = (): void => {
    if (Date.now() < toldMs + 1000) return;
    toldMs = Date.now();
    parentPort?.postMessage({ key, share: world.progress } satisfies Partway);
  };
  return world;
}
