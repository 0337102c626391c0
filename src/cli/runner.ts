import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../io/errors.js';
import { duration, plural } from '../io/text.js';
import { Cache, defaultCacheFolder } from '../run/cache.js';
import type { Executor } from '../run/executor.js';
import { LocalExecutor } from '../run/local.js';
import { Runner } from '../run/runner.js';
import type { RunningFlags } from './flags.js';
import { onInterrupt } from './interrupt.js';
import { showProgress } from './progress.js';
import { notify } from './terminal.js';

export function openCache(folder: string | undefined): Cache {
  return new Cache(folder === undefined ? defaultCacheFolder() : resolve(folder));
}

/** Does some work with the runner that the flags describe, and then says what was simulated. */
export async function withRunner<Result>(
  flags: RunningFlags,
  outFolder: string,
  work: (runner: Runner) => Promise<Result>,
  quiet = false,
): Promise<Result> {
  const cache = flags['no-cache'] ? null : openCache(flags['cache-dir']);
  const runner = new Runner(
    await openExecutor(flags, outFolder, cache),
    cache,
    notify,
    quiet ? undefined : showProgress(),
  );
  if (!quiet)
    onInterrupt(
      cache === null
        ? 'With --no-cache nothing is kept: run the command without it to be able to continue another time.'
        : 'Finished points are cached: run the same command again to continue.',
    );
  const startedAt = Date.now();
  try {
    const result = await work(runner);
    if (!quiet)
      notify(
        `${plural(runner.simulated, 'point')} simulated and ${runner.cached} from the cache, in ${duration(Date.now() - startedAt)}.`,
      );
    return result;
  } finally {
    await runner.close();
  }
}

/** For a command that simulates a few points by the way, and says nothing of it. */
export function withLocalRunner<Result>(
  flags: Pick<RunningFlags, 'no-cache'> & { 'cache-dir'?: string },
  work: (runner: Runner) => Promise<Result>,
): Promise<Result> {
  return withRunner(
    { 'no-cache': flags['no-cache'], 'cache-dir': flags['cache-dir'], executor: 'local' } as RunningFlags,
    '.',
    work,
    true,
  );
}

export function refuseSlurmFlags(flags: Omit<RunningFlags, 'executor'>): void {
  const stray = (['partition', 'time-limit', 'points-per-task', 'file-wait', 'sbatch-arg'] as const).find(
    (flag) => flags[flag] !== undefined,
  );
  if (stray !== undefined) throw new InputError(`--${stray} would be ignored. Add --executor slurm, or remove it.`);
}

async function openExecutor(flags: RunningFlags, outFolder: string, cache: Cache | null): Promise<Executor> {
  if (flags.executor === 'local') {
    refuseSlurmFlags(flags);
    return new LocalExecutor(flags.jobs ?? availableParallelism());
  }
  const { SlurmExecutor } = await import('../run/slurm/executor.js');
  const options = {
    folder: join(outFolder, '.sddf-bench'),
    cacheFolder: cache?.folder ?? null,
    partition: flags.partition,
    timeLimit: flags['time-limit'],
    sbatchArgs: flags['sbatch-arg'] ?? [],
    pointsPerTask: flags['points-per-task'],
    fileWaitS: flags['file-wait'],
  };
  return SlurmExecutor.open(options, notify);
}
