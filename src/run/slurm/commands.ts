// Slurm's commands, and what to make of their output.
import { execa, execaSync } from 'execa';
import { InputError } from '../../io/errors.js';

export interface JobId {
  readonly id: string;
  /** Set where the job went to one of several clusters. Elsewhere the same id is someone else's. */
  readonly cluster?: string;
}

const DEFAULT_MAX_ARRAY_SIZE = 1001;
/** Variables that would make squeue hide the job, scancel skip it, or sbatch wait for it. */
const MEDDLING = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;
const OPTIONS = {
  reject: false,
  extendEnv: false,
  env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !MEDDLING.test(name))),
} as const;
const ASKING = { ...OPTIONS, timeout: 60_000 };

export async function requireSlurm(): Promise<void> {
  for (const command of ['sbatch', 'squeue', 'scancel']) {
    if ((await execa(command, ['--help'], ASKING)).code !== 'ENOENT') continue;
    throw new InputError(
      `--executor slurm needs Slurm's "${command}", which is not on the PATH. Run this on a login node, or use --executor local.`,
    );
  }
}

export async function maxArraySize(): Promise<number> {
  const { stdout, failed } = await execa('scontrol', ['show', 'config'], ASKING);
  const limits = failed
    ? []
    : [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].flatMap((pattern) => pattern.exec(stdout)?.[1] ?? []);
  return limits.length === 0 ? DEFAULT_MAX_ARRAY_SIZE : Math.max(1, Math.min(...limits.map(Number)));
}

/** Synchronous, so that Ctrl-C cannot fall between submitting a job and knowing its id. */
export function submit(args: readonly string[]): JobId {
  const { stdout, stderr, failed } = execaSync('sbatch', ['--parsable', ...args], OPTIONS);
  // A site's banner comes before the id.
  const found = failed ? undefined : [...stdout.matchAll(/^(\d+)(?:;(\S+))?$/gm)].at(-1);
  if (found !== undefined) return { id: found[1], cluster: found.at(2) };
  const said = (stderr || stdout || 'no answer').trim();
  const remedy = /submit.?(job.?)?limit|MaxSubmit|array specification|temporarily unable/i.test(said)
    ? 'The array has more tasks than you may submit: raise --points-per-task, or wait for your other jobs.'
    : 'Check that Slurm is running, and --partition, --time-limit and --sbatch-arg; or use --executor local.';
  throw new InputError(`sbatch refused the job: ${said}\n${remedy}`);
}

/** `unknown` where the controller does not answer. */
export async function stateOf(job: JobId): Promise<'queued' | 'gone' | 'unknown'> {
  const args = [...clusterOf(job), '--noheader', `--jobs=${job.id}`, '--format=%i'];
  const { stdout, stderr, failed } = await execa('squeue', args, ASKING);
  if (failed) return /invalid job id/i.test(stderr) ? 'gone' : 'unknown';
  return new RegExp(`^\\s*${job.id}(_|\\s|$)`, 'm').test(stdout) ? 'queued' : 'gone';
}

export function cancel(job: JobId): void {
  execaSync('scancel', [...clusterOf(job), job.id], { ...OPTIONS, timeout: 10_000 });
}

function clusterOf({ cluster }: JobId): string[] {
  return cluster === undefined ? [] : [`--clusters=${cluster}`];
}
