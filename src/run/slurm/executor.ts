import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, type Notify } from '../../io/errors.js';
import { ensureWritable, writeAtomically } from '../../io/files.js';
import { packagePath } from '../../io/package.js';
import { plural, shellQuote } from '../../io/text.js';
import type { Executor, Outcome, Task } from '../executor.js';
import { cancel, type JobId, maxArraySize, requireSlurm, stateOf, submit } from './commands.js';

export interface SlurmOptions {
  /** Where jobs keep their files. The nodes must see it, and this installation, at the same paths. */
  readonly folder: string;
  readonly cacheFolder: string | null;
  readonly partition?: string;
  readonly timeLimit?: string;
  readonly sbatchArgs: readonly string[];
  readonly pointsPerTask?: number;
  /** How long a networked file system may hide what a finished task wrote. */
  readonly fileWaitS?: number;
}

/** What one task of the array is given. It answers with a line for each point, in order. */
export interface Chunk {
  readonly tasks: readonly Task[];
  readonly cacheFolder: string | null;
}

/** A point takes under a second, and starting a task takes a few. */
const DEFAULT_POINTS_PER_TASK = 20;
const POLL_MS = 500;
const MAX_ASK_MS = 10_000;
/** NFS keeps a folder's attributes for up to a minute. */
const DEFAULT_FILE_WAIT_S = 75;
/** Tasks run on without their controller, so it is waited for. */
const MAX_SILENCE_MS = 3_600_000;

/** Runs points as a job array over a shared file system. It needs no accounting database. */
export class SlurmExecutor implements Executor {
  private job: (JobId & { readonly folder: string }) | null = null;

  private constructor(
    private readonly options: SlurmOptions,
    private readonly notify: Notify,
  ) {}

  static async open(options: SlurmOptions, notify: Notify): Promise<SlurmExecutor> {
    await requireSlurm();
    ensureWritable(options.folder);
    return new SlurmExecutor(options, notify);
  }

  async run(tasks: readonly Task[], finish: (task: Task, outcome: Outcome) => void): Promise<void> {
    // Whatever ends this process, short of kill -9, takes the job with it.
    const giveUp = (): void => {
      this.cancel();
    };
    process.on('exit', giveUp);
    try {
      let { lost, log } = await this.attempt(tasks, finish);
      if (lost.length > 0) {
        this.notify(`Slurm lost ${plural(lost.length, 'point')}: trying them once more.`);
        // A refusal now must not cost the points that are finished.
        ({ lost, log } = await this.attempt(lost, finish).catch((error: unknown) => ({ lost, log: messageOf(error) })));
      }
      const hint =
        log === ''
          ? 'Check the time limit, and that the nodes share the output folder and this installation.'
          : `It said: ${log}`;
      for (const task of lost) finish(task, { error: `its Slurm task ended twice without a result. ${hint}` });
    } finally {
      process.off('exit', giveUp);
      giveUp();
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async attempt(
    tasks: readonly Task[],
    finish: (task: Task, outcome: Outcome) => void,
  ): Promise<{ lost: Task[]; log: string }> {
    const size = Math.max(
      this.options.pointsPerTask ?? DEFAULT_POINTS_PER_TASK,
      Math.ceil(tasks.length / (await maxArraySize())),
    );
    const count = Math.ceil(tasks.length / size);
    // Dealt like cards, as points that follow each other take about as long.
    const chunks = Array.from({ length: count }, () => ({ tasks: [] as Task[], done: 0 }));
    tasks.forEach((task, i) => chunks[i % count].tasks.push(task));
    const job = this.submit(chunks.map((chunk) => ({ tasks: chunk.tasks, cacheFolder: this.options.cacheFolder })));
    const { folder } = job;
    const cluster = job.cluster === undefined ? '' : ` on ${job.cluster}`;
    this.notify(
      `Submitted Slurm job ${job.id}${cluster}: ${plural(tasks.length, 'point')} in ${plural(count, 'task')}.`,
    );

    const collect = (): boolean => {
      // Listing the folder and opening the files makes NFS look again, where asking for their sizes would not.
      const present = new Set(readdirSync(folder));
      chunks.forEach((chunk, i) => {
        if (chunk.done === chunk.tasks.length || !present.has(`${i}.out`)) return;
        for (const line of readFileSync(join(folder, `${i}.out`), 'utf8')
          .split('\n')
          .slice(chunk.done, -1)) {
          const outcome = parseOutcome(line);
          if (outcome === undefined || chunk.done === chunk.tasks.length) break;
          finish(chunk.tasks[chunk.done++], outcome);
        }
      });
      return chunks.every((chunk) => chunk.done === chunk.tasks.length);
    };
    await this.waitFor(job, collect);
    const unfinished = chunks.findIndex((chunk) => chunk.done < chunk.tasks.length);
    const logFile = join(folder, `${unfinished}.log`);
    const log = existsSync(logFile) ? readFileSync(logFile, 'utf8').trim().slice(-300) : '';
    if (unfinished < 0) this.forget();
    else this.cancel();
    return { lost: chunks.flatMap((chunk) => chunk.tasks.slice(chunk.done)), log };
  }

  /** Collects until every result is in or the job has left the queue. The controller is asked ever less often. */
  private async waitFor(job: JobId, collect: () => boolean): Promise<void> {
    const { fileWaitS = DEFAULT_FILE_WAIT_S } = this.options;
    let askAt = 0;
    let askMs = POLL_MS;
    let giveUpAt = Date.now() + MAX_SILENCE_MS;
    while (!collect() && Date.now() < giveUpAt) {
      await sleep(POLL_MS);
      if (Date.now() < askAt) continue;
      askMs = Math.min(MAX_ASK_MS, askMs * 1.2);
      askAt = Date.now() + askMs;
      const state = await stateOf(job);
      if (state === 'queued') giveUpAt = Date.now() + MAX_SILENCE_MS;
      else if (state === 'unknown')
        this.notify("Slurm's controller does not answer. Its tasks run on, so waiting for up to an hour.");
      else if (!collect()) {
        this.notify(
          `Job ${job.id} has ended without all its results. Waiting up to ${fileWaitS} s for the file system.`,
        );
        askAt = Infinity;
        giveUpAt = Date.now() + 1000 * fileWaitS;
      }
    }
  }

  private submit(chunks: readonly Chunk[]): JobId & { folder: string } {
    const { partition, timeLimit, sbatchArgs } = this.options;
    const folder = mkdtempSync(resolve(this.options.folder, 'job-'));
    chunks.forEach((chunk, i) => {
      writeAtomically(join(folder, `${i}.json`), JSON.stringify(chunk));
    });
    const command = [process.execPath, packagePath('dist', 'run', 'slurm', 'task.js')].map(shellQuote).join(' ');
    // The script finds its own folder and log, since sbatch would read a % in their paths as a pattern.
    const script = `#!/bin/sh\ncd ${shellQuote(folder)} && exec ${command} "$SLURM_ARRAY_TASK_ID" >"$SLURM_ARRAY_TASK_ID.log" 2>&1\n`;
    writeAtomically(join(folder, 'task.sh'), script);
    const args = [
      '--job-name=sddf-bench',
      '--chdir=/',
      '--output=/dev/null',
      ...(partition === undefined ? [] : [`--partition=${partition}`]),
      ...(timeLimit === undefined ? [] : [`--time=${timeLimit}`]),
      ...sbatchArgs,
      '--no-requeue',
      `--array=0-${chunks.length - 1}`,
      join(folder, 'task.sh'),
    ];
    try {
      return (this.job = { ...submit(args), folder });
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
  }

  private cancel(): void {
    if (this.job !== null) cancel(this.job);
    this.forget();
  }

  private forget(): void {
    if (this.job !== null) rmSync(this.job.folder, { recursive: true, force: true, maxRetries: 3 });
    this.job = null;
  }
}

function parseOutcome(line: string): Outcome | undefined {
  try {
    return JSON.parse(line) as Outcome;
  } catch {
    return undefined;
  }
}
