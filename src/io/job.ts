import { setTimeout as sleep } from 'node:timers/promises';
import { execa, type ResultPromise } from 'execa';
import { reasonOf } from './errors.js';
import { awaiting } from './deadline.js';
import { lastLines, type Log, QuotingError } from './log.js';

export type Environment = Readonly<Record<string, string>>;

const GRACE_MS = 3000;
const POLL_MS = 20;
const OPTIONS = { detached: true, extendEnv: false, buffer: false, reject: false } as const;

/**
 * A command. It has a process group of its own, so that all that it starts can be ended
 * together, and so that Ctrl-C cannot cut a clean-up short.
 */
export class Job {
  /** How it failed, or null once it has succeeded. */
  readonly ended: Promise<string | null>;
  /** Null until it has exited, and where a signal ended it. */
  exitCode: number | null = null;
  /** Nothing more can come from it, or from anything that it started. */
  mute = false;
  private readonly child: ResultPromise<typeof OPTIONS>;
  private gone = false;
  private tail = '';

  /** `command` is text for the user's shell, or a program and its arguments. */
  constructor(
    command: string | readonly string[],
    folder: string,
    environment: Environment,
    output: Log,
    errors = output,
  ) {
    const [program, ...args] = typeof command === 'string' ? [process.env.SHELL || '/bin/sh', '-c', command] : command;
    // Its stdin stays open, as some consoles leave when theirs closes.
    this.child = execa(program, args, { ...OPTIONS, cwd: folder, env: environment });
    this.child.stdout.on('data', output);
    this.child.stderr.on('data', errors);
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.on('data', (chunk: Buffer) => (this.tail = (this.tail + chunk.toString()).slice(-10_000)));
    this.child.on('close', () => (this.mute = true));
    this.ended = new Promise((resolve) => {
      if (this.child.pid === undefined)
        void this.child.then(({ cause }) => resolve(`could not be started in ${program}: ${reasonOf(cause)}`));
      this.child.on('exit', (code, signal) => {
        this.signal(0);
        this.exitCode = code;
        const how = code === null ? `was ended by ${signal}` : `exited with ${code}`;
        const failure = code === 0 ? null : how;
        // Its last output may still be in the pipe, which something that it started may hold open.
        this.child.on('close', () => resolve(failure));
        setTimeout(resolve, 5 * POLL_MS, failure);
      });
    });
  }

  /** Waits for its end, and stops it if the signal aborts first. Throws, with the end of its output, unless it succeeded. */
  async succeed(name: string, signal: AbortSignal): Promise<void> {
    const failure = await awaiting(name, signal, this.ended).then(
      (how) => how && `${name} ${how}`,
      async (error: unknown) => {
        await this.stop();
        return reasonOf(error);
      },
    );
    if (failure !== null) throw new QuotingError(`${failure}.`, lastLines('Its', this.tail.split('\n')));
  }

  /** For a command that nobody will type into. */
  closeInput(): void {
    this.child.stdin.end();
  }

  /** `graceMs` is how long its processes get to end by themselves. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    const untilMs = Date.now() + graceMs;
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
