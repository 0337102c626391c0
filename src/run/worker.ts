// What a worker thread, or a task of a Slurm array, loads: the simulator, and a plug-in only where a point has one.
import { pluginOf, type Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';
import { simulate } from '../sim/simulate.js';

export default async function simulateAnywhere(point: Point): Promise<Measurement> {
  const choice = pluginOf(point);
  if (choice === undefined) return simulate(point);
  const { runPlugin } = await import('../spec/plugin.js');
  return runPlugin(choice, { kind: 'simulate', point });
}
