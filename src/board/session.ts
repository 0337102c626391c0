import { randomUUID } from 'node:crypto';
import { messageOf } from '../io/errors.js';
import type { Environment } from '../io/job.js';
import { duration, plural } from '../io/text.js';
import type { TableRows } from '../results/table.js';
import { describeCase } from '../run/experiment.js';
import type { Case } from '../spec/spec.js';
import { Board, type Clients } from './target/board.js';
import { NEVER } from '../io/deadline.js';
import { BusyError } from './load/ipbench.js';
import type { Journal } from './journal.js';
import { loadsOf } from './load/load.js';
import { type Boot, likelyPointS, type Plan } from './plan.js';
import { type BoardOptions, measurePoint } from './point.js';
import { Shell } from './lab/shell.js';

/** One spec's part in a run, and what has come of it so far. */
export interface Sweep extends Plan {
  readonly journal: Journal;
  readonly rows: Map<Case, TableRows>;
  readonly failures: Map<Case, string>;
}

/** Holds the lab's lock while it measures every case that has no rows yet. */
export class Session {
  /** Why the board may still be locked. */
  unreleased: string | null = null;
  private readonly shell: Shell;
  private board: Board | null = null;
  private released = false;

  constructor(
    private readonly sweeps: readonly Sweep[],
    private readonly options: BoardOptions,
  ) {
    this.shell = new Shell(options.lab, `sddf-bench-${randomUUID().slice(0, 8)}`);
  }

  async run(): Promise<void> {
    const { lab, notify, signal } = this.options;
    if (this.waiting().length === 0) return;
    const log = this.sweeps[0].journal.log('lock');
    const lastResort = (): void => {
      this.shell.killAll();
      if (!this.released) this.shell.start('release', {}, () => undefined);
    };
    process.once('exit', lastResort);
    try {
      if (lab.commands.acquire !== undefined) notify('Waiting for the lock.');
      await this.shell.run('acquire', {}, log, signal);
      for (const sweep of this.sweeps) for (const boot of sweep.boots) await this.measureSystem(sweep, boot);
    } finally {
      await this.shutDown();
      // Also after an acquire that failed, which may have taken one lock of several.
      this.released = true;
      await this.shell.run('release', {}, log, NEVER).catch((error: unknown) => {
        this.unreleased = messageOf(error);
        notify(`error: the board may still be locked: ${this.unreleased}`);
      });
      await this.shell.stopAll();
      process.off('exit', lastResort);
    }
  }

  private async measureSystem(sweep: Sweep, boot: Boot): Promise<void> {
    const { lab, notify, signal } = this.options;
    const cases = boot.cases.filter((each) => !sweep.rows.has(each));
    if (cases.length === 0) return;
    const number = sweep.boots.indexOf(boot) + 1;
    const environment = sweep.journal.describe(boot, number);
    const failRest = (error: unknown): null => {
      signal.throwIfAborted();
      const rest = cases.filter((each) => !sweep.rows.has(each) && !sweep.failures.has(each));
      for (const each of rest) sweep.failures.set(each, messageOf(error));
      return null;
    };
    await this.shutDown();
    if (lab.commands.build !== undefined)
      notify(`${sweep.spec.name}: building system ${number} of ${sweep.boots.length}.`);
    const log = sweep.journal.log(`build-${number}`);
    if ((await this.shell.run('build', environment, log, signal).catch(failRest)) === null) return;
    for (const each of cases) {
      if (this.board?.console.signal.aborted === true) {
        notify(`warning: between points, ${this.board.explain(this.board.console.signal.reason)}`);
        await this.shutDown();
      }
      const board = this.board ?? (await this.boot(sweep, boot, environment).catch(failRest));
      if (board === null) return;
      await this.measureCase(sweep, boot, each, board);
    }
  }

  /** Boots fail spuriously in real labs, so a failed one is tried once more. */
  private async boot(sweep: Sweep, boot: Boot, environment: Environment, again = true): Promise<Board> {
    const { lab, notify, signal } = this.options;
    const number = sweep.boots.indexOf(boot) + 1;
    if (lab.commands.boot !== undefined)
      notify(`${sweep.spec.name}: booting system ${number} of ${sweep.boots.length}.`);
    const board = (this.board = new Board(lab, clientsOf(boot)));
    try {
      await board.boot(this.shell, environment, sweep.journal.log(`console-${number}`), signal);
      return board;
    } catch (error) {
      await this.shutDown();
      if (signal.aborted || !again || !board.hasConsole)
        throw new Error(`the board did not boot: ${board.explain(error)}`, { cause: error });
      notify(`warning: the boot failed, and is tried again: ${board.explain(error)}`);
      return this.boot(sweep, boot, environment, false);
    }
  }

  private async measureCase(sweep: Sweep, boot: Boot, each: Case, board: Board): Promise<void> {
    const { lab, notify, signal } = this.options;
    signal.throwIfAborted();
    const waiting = this.waiting();
    const leftS = waiting.reduce((sum, { point }) => sum + likelyPointS(loadsOf(point, lab), lab), 0);
    const left = `${plural(waiting.length, 'point')} and about ${duration(1000 * leftS)} left`;
    notify(`${sweep.spec.name}: measuring ${describeCase(sweep.spec, each)} (${left}).`);
    const measured = await measurePoint(each.point, board, this.options).catch(async (error: unknown) => {
      signal.throwIfAborted();
      if (error instanceof BusyError) sweep.failures.set(each, `${error.message}.`);
      else {
        await this.shutDown();
        sweep.failures.set(each, board.explain(error));
      }
      notify(`warning: ${describeCase(sweep.spec, each)} failed: ${messageOf(error)}.`);
    });
    if (measured === undefined) return;
    sweep.journal.store(boot, each, measured);
    sweep.rows.set(each, measured.rows);
  }

  private async shutDown(): Promise<void> {
    await this.board?.stop();
    this.board = null;
  }

  private waiting(): Case[] {
    return this.sweeps.flatMap(({ spec, rows, failures }) =>
      spec.cases.filter((each) => !rows.has(each) && !failures.has(each)),
    );
  }
}

function clientsOf({ cases }: Boot): Clients {
  const all = cases[0].point.system.clients.map(({ name }) => name);
  return { all, loaded: all.filter((_, i) => cases.some(({ point }) => point.system.clients[i].loadMbps !== 0)) };
}
