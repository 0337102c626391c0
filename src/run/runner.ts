import { messageOf, type Notify } from '../io/errors.js';
import { groupBy, sum } from '../results/table.js';
import { pluginOf, type Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';
import { type Cache, pointKey } from './cache.js';
import type { Executor, Outcome, Task } from './executor.js';

/** Hears how the points so far are getting on. A long one counts by its share, and one from the cache not at all. */
export type Progress = (done: number, total: number) => void;

/** Simulates points, each distinct one once, through the cache. */
export class Runner {
  simulated = 0;
  cached = 0;
  private cacheFailed = false;

  constructor(
    private readonly executor: Executor,
    private readonly cache: Cache | null,
    private readonly notify: Notify,
    private readonly progress: Progress = () => undefined,
  ) {}

  /** An outcome for each point, in order. One point's failure does not stop the rest. `early` hears of each as it comes. */
  async run(points: readonly Point[], early?: (index: number, outcome: Outcome) => void): Promise<Outcome[]> {
    const keys = points.map(pointKey);
    const alike = groupBy(points.keys(), (i) => keys[i]);
    const finish = (key: string, outcome: Outcome): void => {
      outcomes.set(key, outcome);
      for (const i of alike.get(key) ?? []) early?.(i, outcome);
    };
    const outcomes = new Map<string, Outcome>();
    const tasks: Task[] = [];
    for (const [key, [first]] of alike) {
      const point = points[first];
      // The key has a plug-in's hash, but nothing of what that imports.
      const measurement = pluginOf(point)?.selfContained === false ? undefined : this.cache?.get(key);
      if (measurement === undefined) tasks.push({ key, point });
      else finish(key, { measurement });
    }
    this.cached += outcomes.size;
    if (tasks.length > 0) {
      const total = this.simulated + tasks.length;
      const shares = new Map<string, number>();
      const tell = (): void => this.progress(this.simulated + sum([...shares.values()]), total);
      tell();
      await this.executor.run(
        tasks,
        ({ key }, outcome) => {
          if (outcome.measurement !== undefined) this.store(key, outcome.measurement);
          finish(key, outcome);
          shares.delete(key);
          this.simulated++;
          tell();
        },
        ({ key, share }) => {
          if (!outcomes.has(key)) shares.set(key, share);
          tell();
        },
      );
    }
    for (const { key } of tasks) if (!outcomes.has(key)) finish(key, { error: 'the executor returned no result' });
    return keys.flatMap((key) => outcomes.get(key) ?? []);
  }

  /** The same, for callers that cannot do without any of the points. */
  async measure(points: readonly Point[]): Promise<Measurement[]> {
    return (await this.run(points)).map(({ measurement, error }) => {
      if (measurement === undefined) throw new Error(`a point failed: ${error}`);
      return measurement;
    });
  }

  close(): Promise<void> {
    return this.executor.close();
  }

  private store(key: string, measurement: Measurement): void {
    try {
      this.cache?.set(key, measurement);
    } catch (error) {
      if (!this.cacheFailed) this.notify(`Points are not being cached. ${messageOf(error)}`);
      this.cacheFailed = true;
    }
  }
}
