import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type Notify } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { packagePath } from '../io/package.js';
import { plural, shellQuote } from '../io/text.js';
import type { Executor, Outcome, Task } from './executor.js';

export interface SlurmOptions {
  /** Where jobs keep their files. The nodes must see it, and this installation, at the same paths. */
  readonly folder: string;
  readonly cacheFolder: string | null;
  readonly partition?: string;
  readonly timeLimit?: string;
  readonly sbatchArgs: readonly string[];
  readonly pointsPerTask?: number;
}

/** What one task of the array is given. It answers with a line for each point, in order. */
export interface Chunk {
  readonly tasks: readonly Task[];
  readonly cacheFolder: string | null;
}

const DEFAULT_MAX_ARRAY_SIZE = 1001;
/** A point takes under a second, and starting a task takes a few. */
const DEFAULT_POINTS_PER_TASK = 20;
const POLL_MS = 500;
const MAX_ASK_MS = 10_000;
/** A networked file system may show a task's last lines a little after the task has gone. */
const SETTLE_MS = 2000;
const MAX_SILENCE_MS = 120_000;

/** Runs points as a job array over a shared file system. It needs no accounting database. */
export class SlurmExecutor implements Executor {
  private job: { readonly id: string; readonly folder: string } | null = null;

  private constructor(
    private readonly options: SlurmOptions,
    private readonly notify: Notify,
  ) {}

  static async open(options: SlurmOptions, notify: Notify): Promise<SlurmExecutor> {
    for (const command of ['sbatch', 'squeue', 'scancel']) {
      if ((await ask(command, '--help')).code !== 'ENOENT') continue;
      throw new InputError(
        `--executor slurm needs Slurm's "${command}", which is not on the PATH. Run this on a login node, or use --executor local.`,
      );
    }
    ensureWritable(options.folder);
    return new SlurmExecutor(options, notify);
  }

  async run(tasks: readonly Task[], finish: (task: Task, outcome: Outcome) => void): Promise<void> {
    // Whatever ends this process, short of kill -9, takes the job with it.
    const cancel = (): void => {
      this.cancel();
    };
    process.on('exit', cancel);
    try {
      let { lost, log } = await this.attempt(tasks, finish);
      if (lost.length > 0) {
        this.notify(`Slurm lost ${plural(lost.length, 'point')}: trying them once more.`);
        ({ lost, log } = await this.attempt(lost, finish));
      }
      const hint =
        log === ''
          ? 'Check the time limit, and that the nodes share the output folder and this installation.'
          : `It said: ${log}`;
      for (const task of lost) finish(task, { error: `its Slurm task ended twice without a result. ${hint}` });
    } finally {
      process.off('exit', cancel);
      cancel();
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
    // Dealt like cards, as neighbouring points take about as long as each other.
    const chunks = Array.from({ length: count }, () => ({ tasks: [] as Task[], done: 0, bytes: 0 }));
    tasks.forEach((task, i) => chunks[i % count].tasks.push(task));
    const { id, folder } = this.submit(
      chunks.map((chunk) => ({ tasks: chunk.tasks, cacheFolder: this.options.cacheFolder })),
    );
    this.notify(`Submitted Slurm job ${id}: ${plural(tasks.length, 'point')} in ${plural(count, 'task')}.`);

    const collect = (): boolean => {
      chunks.forEach((chunk, i) => {
        const file = join(folder, `${i}.out`);
        const bytes =
          chunk.done === chunk.tasks.length ? chunk.bytes : (statSync(file, { throwIfNoEntry: false })?.size ?? 0);
        if (bytes === chunk.bytes) return;
        chunk.bytes = bytes;
        for (const line of readFileSync(file, 'utf8').split('\n').slice(chunk.done, -1)) {
          const outcome = parseOutcome(line);
          if (outcome === undefined || chunk.done === chunk.tasks.length) break;
          finish(chunk.tasks[chunk.done++], outcome);
        }
      });
      return chunks.every((chunk) => chunk.done === chunk.tasks.length);
    };
    await waitFor(id, collect);
    const unfinished = chunks.findIndex((chunk) => chunk.done < chunk.tasks.length);
    const logFile = join(folder, `${unfinished}.log`);
    const log = existsSync(logFile) ? readFileSync(logFile, 'utf8').trim().slice(-300) : '';
    if (unfinished < 0) this.forget();
    else this.cancel();
    return { lost: chunks.flatMap((chunk) => chunk.tasks.slice(chunk.done)), log };
  }

  /** Synchronous, so that Ctrl-C cannot fall between submitting a job and knowing its id. */
  private submit(chunks: readonly Chunk[]): { id: string; folder: string } {
    const { partition, timeLimit, sbatchArgs } = this.options;
    const folder = mkdtempSync(resolve(this.options.folder, 'job-'));
    chunks.forEach((chunk, i) => {
      writeAtomically(join(folder, `${i}.json`), JSON.stringify(chunk));
    });
    const command = [process.execPath, packagePath('dist', 'run', 'slurm-task.js')].map(shellQuote).join(' ');
    // The script finds its own folder and log, since sbatch would read a % in their paths as a pattern.
    const script = `#!/bin/sh\ncd ${shellQuote(folder)} && exec ${command} "$SLURM_ARRAY_TASK_ID" >"$SLURM_ARRAY_TASK_ID.log" 2>&1\n`;
    writeAtomically(join(folder, 'task.sh'), script);
    const args = [
      ...['--job-name=sddf-bench', '--chdir=/', '--output=/dev/null'],
      ...(partition === undefined ? [] : [`--partition=${partition}`]),
      ...(timeLimit === undefined ? [] : [`--time=${timeLimit}`]),
      ...sbatchArgs,
      ...['--parsable', '--no-requeue', `--array=0-${chunks.length - 1}`, join(folder, 'task.sh')],
    ];
    const { stdout, stderr, status } = spawnSync('sbatch', args, { encoding: 'utf8' });
    const id = status === 0 ? /^(\d+)(;.*)?$/m.exec(stdout)?.[1] : undefined;
    if (id !== undefined) return (this.job = { id, folder });
    rmSync(folder, { recursive: true, force: true });
    const remedy =
      'Check that Slurm is running, and --partition, --time-limit and --sbatch-arg; or use --executor local.';
    throw new InputError(`sbatch refused the job: ${(stderr || stdout || 'no answer').trim()}\n${remedy}`);
  }

  private cancel(): void {
    if (this.job !== null) spawnSync('scancel', [this.job.id], { timeout: 10_000 });
    this.forget();
  }

  private forget(): void {
    if (this.job !== null) rmSync(this.job.folder, { recursive: true, force: true, maxRetries: 3 });
    this.job = null;
  }
}

async function ask(
  command: string,
  ...args: string[]
): Promise<{ stdout: string; stderr: string; failed: boolean; code?: string }> {
  const { execa } = await import('execa');
  return execa(command, args, { reject: false });
}

async function maxArraySize(): Promise<number> {
  const { stdout, failed } = await ask('scontrol', 'show', 'config');
  const limits = failed
    ? []
    : [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].flatMap((pattern) => pattern.exec(stdout)?.[1] ?? []);
  return limits.length === 0 ? DEFAULT_MAX_ARRAY_SIZE : Math.max(1, Math.min(...limits.map(Number)));
}

/** Collects until every result is in or the job has left the queue. The controller is asked ever less often. */
async function waitFor(id: string, collect: () => boolean): Promise<void> {
  let [askAt, askMs, heardAt] = [0, POLL_MS, Date.now()];
  while (!collect()) {
    await sleep(POLL_MS);
    if (Date.now() < askAt) continue;
    askMs = Math.min(MAX_ASK_MS, askMs * 1.2);
    askAt = Date.now() + askMs;
    const { stdout, stderr, failed } = await ask('squeue', '--noheader', `--jobs=${id}`, '--format=%i');
    if (!failed) heardAt = Date.now();
    const gone = failed
      ? /invalid job id/i.test(stderr) || Date.now() - heardAt > MAX_SILENCE_MS
      : stdout.trim() === '';
    if (!gone) continue;
    if (!collect()) await sleep(SETTLE_MS).then(collect);
    return;
  }
}

function parseOutcome(line: string): Outcome | undefined {
  try {
    return JSON.parse(line) as Outcome;
  } catch {
    return undefined;
  }
}
