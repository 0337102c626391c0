import { setTimeout as sleep } from 'node:timers/promises';
import { execa, type ResultPromise } from 'execa';
import { reasonOf } from '../io/errors.js';
import { awaiting, deadline } from './deadline.js';
import type { CommandName, Lab } from './lab.js';
import { lastLines, type Log } from './log.js';

export type Environment = Readonly<Record<string, string>>;

const GRACE_MS = 3000;
const POLL_MS = 20;
const OPTIONS = { detached: true, extendEnv: false, buffer: false, reject: false } as const;

/**
 * One of the lab's commands. It has a process group of its own, so that all that it starts can be ended
 * together, and so that Ctrl-C cannot cut `release` short.
 */
export class Job {
  /** How it failed, or null once it has succeeded. */
  readonly ended: Promise<string | null>;
  /** Nothing more can come from it, or from anything that it started. */
  mute = false;
  private readonly child: ResultPromise<typeof OPTIONS>;
  private gone = false;

  constructor(command: string, folder: string, environment: Environment, output: (chunk: Buffer) => void) {
    // Its stdin stays open, as some consoles leave when theirs closes.
    const shell = process.env.SHELL || '/bin/sh';
    this.child = execa(shell, ['-c', command], { ...OPTIONS, cwd: folder, env: environment });
    this.child.stdout.on('data', output);
    this.child.stderr.on('data', output);
    this.child.on('close', () => (this.mute = true));
    this.ended = new Promise((resolve) => {
      if (this.child.pid === undefined)
        void this.child.then(({ cause }) => resolve(`could not be started in ${shell}: ${reasonOf(cause)}`));
      this.child.on('exit', (code, signal) => {
        this.signal(0);
        const failure = code === 0 ? null : code === null ? `was ended by ${signal}` : `exited with ${code}`;
        // Its last output may still be in the pipe, which something that it started may hold open.
        this.child.on('close', () => resolve(failure));
        setTimeout(resolve, 5 * POLL_MS, failure);
      });
    });
  }

  async stop(): Promise<void> {
    const untilMs = Date.now() + GRACE_MS;
    for (let alive = this.signal('SIGTERM'); alive && Date.now() < untilMs; alive = this.signal(0))
      await sleep(POLL_MS);
    this.signal('SIGKILL');
    await this.ended;
    this.gone = true;
    for (const stream of this.child.stdio) stream.destroy();
  }

  /** Whether any of its processes was there to get it. Once none is, the group's number may become another's. */
  signal(name: NodeJS.Signals | 0): boolean {
    if (this.gone || this.child.pid === undefined) return false;
    try {
      return process.kill(-this.child.pid, name);
    } catch {
      this.gone = true;
      return false;
    }
  }
}

/** Runs the lab's commands, which learn of the spec only through their environment. */
export class Shell {
  private readonly jobs: Job[] = [];

  constructor(
    private readonly lab: Lab,
    private readonly runKey: string,
  ) {}

  /** Null where the lab has no such command. */
  start(name: CommandName, environment: Environment, output: (chunk: Buffer) => void): Job | null {
    const command = this.lab.commands[name];
    if (command === undefined) return null;
    const inherited = Object.entries(process.env).filter(([key]) => !/^SDDF_BENCH_(CONFIG|SYSTEM|CORES)$/.test(key));
    const all = { ...(Object.fromEntries(inherited) as Environment), ...environment, SDDF_BENCH_RUN: this.runKey };
    const job = new Job(command, this.lab.folder, all, output);
    this.jobs.push(job);
    return job;
  }

  /** Runs a command to its end, and throws if it fails. What it leaves in the background lasts until `stopAll`. */
  async run(
    name: Exclude<CommandName, 'boot'>,
    environment: Environment,
    log: Log,
    signal: AbortSignal,
  ): Promise<void> {
    let output = '';
    const job = this.start(name, environment, (chunk) => {
      output = (output + chunk.toString()).slice(-10_000);
      log(chunk);
    });
    if (job === null) return;
    const limited = deadline(signal, this.lab.timeoutsS[name], `${name}_timeout_s`);
    const failure = await awaiting(`"${name}"`, limited, job.ended).then(
      (how) => how && `"${name}" ${how}`,
      async (error: unknown) => {
        await job.stop();
        return reasonOf(error);
      },
    );
    if (failure !== null) throw new Error(`${failure}.${lastLines('Its', output.split('\n'))}`);
  }

  async stopAll(): Promise<void> {
    await Promise.all(this.jobs.map((job) => job.stop()));
  }

  /** For when this process is exiting, and can wait for nothing. */
  killAll(): void {
    for (const job of this.jobs) job.signal('SIGKILL');
  }
}
