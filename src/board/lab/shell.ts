import { deadline } from '../../io/deadline.js';
import { type Environment, Job } from '../../io/job.js';
import type { Log } from '../../io/log.js';
import type { CommandName, Lab } from './lab.js';

/** Runs the lab's commands, which learn of the spec only through their environment. */
export class Shell {
  private readonly jobs: Job[] = [];

  constructor(
    private readonly lab: Lab,
    private readonly runKey: string,
  ) {}

  /** Null where the lab has no such command. */
  start(name: CommandName, environment: Environment, output: Log): Job | null {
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
    const job = this.start(name, environment, log);
    await job?.succeed(`"${name}"`, deadline(signal, this.lab.timeoutsS[name], `${name}_timeout_s`));
  }

  async stopAll(): Promise<void> {
    await Promise.all(this.jobs.map((job) => job.stop()));
  }

  /** For when this process is exiting, and can wait for nothing. */
  killAll(): void {
    for (const job of this.jobs) job.signal('SIGKILL');
  }
}
