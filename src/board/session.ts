import { randomUUID } from 'node:crypto';
import { messageOf } from '../io/errors.js';
import type { Environment } from '../io/job.js';
import { QuotingError } from '../io/log.js';
import { duration, plural } from '../io/text.js';
import { describeCase } from '../run/experiment.js';
import { hasTraffic } from '../sim/config.js';
import type { Case } from '../spec/spec.js';
import { hashImages, type ImageHashes } from './lab/record.js';
import { LabBoard, type Clients } from './target/board.js';
import { NEVER } from '../io/deadline.js';
import { BusyError } from './load/ipbench.js';
import type { Journal, Kept } from './journal.js';
import { loadsOf } from './load/load.js';
import { type Boot, likelyPointS, type Plan, pointsPerBoot } from './plan.js';
import { type BoardOptions, measurePoint } from './point.js';
import { Shell } from './lab/shell.js';
import { COMMANDS_PER_POINT } from './target/utilisation.js';

/** One spec's part in a run, and what has come of it so far. */
export interface Sweep extends Plan {
  readonly journal: Journal;
  readonly kept: Map<Case, Kept>;
  readonly failures: Map<Case, QuotingError>;
}

/** Holds the lab's lock while it measures every case that has no rows yet. */
export class Session {
  /** Why the board may still be locked. */
  unreleased: string | null = null;
  private readonly shell: Shell;
  private board: LabBoard | null = null;
  private released = false;
  private images: ImageHashes = {};
  /** The points measured since the board last came up. */
  private sinceBoot: Case[] = [];
  /** The lab's console has been seen to show no sign of a boot, so none is waited for again. */
  private silentBoots = false;
  /** A point has failed on a board that nothing can boot. */
  private suspect = false;

  constructor(
    private readonly sweeps: readonly Sweep[],
    private readonly options: BoardOptions,
  ) {
    this.shell = new Shell(options.lab, `sddf-bench-${randomUUID().slice(0, 8)}`);
  }

  async run(): Promise<void> {
    const { lab, notify, signal } = this.options;
    if (this.waiting().length === 0 && !this.sweeps.some(knowsImages)) return;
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
    const open = (): Case[] => boot.cases.filter((each) => !sweep.kept.has(each) && !sweep.failures.has(each));
    // A system that is finished is still built, to see whether its image is the one that was measured.
    if (open().length === 0 && !knowsImages(sweep)) return;
    const number = sweep.boots.indexOf(boot) + 1;
    const environment = sweep.journal.describe(boot, number);
    const failRest = (error: unknown): null => {
      signal.throwIfAborted();
      for (const each of open()) sweep.failures.set(each, QuotingError.of(error));
      return null;
    };
    await this.shutDown();
    if (lab.commands.build !== undefined)
      notify(`${sweep.spec.name}: building system ${number} of ${sweep.boots.length}.`);
    const log = sweep.journal.log(`build-${number}`);
    if ((await this.shell.run('build', environment, log, signal).catch(failRest)) === null) return;
    for (;;) {
      const ready = await this.prepare(sweep, boot, environment, open).catch(failRest);
      if (ready === null) return;
      await this.measureCase(sweep, boot, open()[0], ready);
    }
  }

  /** A board that is up and fit for the next point. Null where there is no next point. */
  private async prepare(
    sweep: Sweep,
    boot: Boot,
    environment: Environment,
    open: () => Case[],
  ): Promise<LabBoard | null> {
    const { lab, notify, signal } = this.options;
    if (this.board?.wasStale === true) await this.followRestart(sweep, this.board).catch(() => this.shutDown());
    if (this.board?.console.signal.aborted === true) {
      notify(`warning: between points, ${this.board.explain(this.board.console.signal.reason).message}`);
      await this.shutDown();
    }
    const spent = (this.board?.commands ?? 0) >= COMMANDS_PER_POINT * pointsPerBoot(boot.cases[0].point);
    if (spent && lab.commands.boot !== undefined) await this.shutDown();
    if (this.board === null) this.dropOtherImages(sweep, boot);
    const next = open().at(0);
    if (next === undefined) return null;
    const board = this.board ?? (await this.boot(sweep, boot, environment));
    const [{ name, transport }] = loadsOf(next.point, lab);
    if (this.suspect && !(await board.echoes(name, transport, signal)))
      throw new Error(
        `the board no longer answers, and ${lab.file} has no "boot" to revive it. Reset it, and run again.`,
      );
    this.suspect = false;
    return board;
  }

  private async followRestart(sweep: Sweep, board: LabBoard): Promise<void> {
    const { notify, signal } = this.options;
    notify(
      'warning: the board restarted soon after its console opened, so what answered until then is taken for the image before. Set boot_marker.',
    );
    for (const each of this.sinceBoot.splice(0)) forget(sweep, each);
    await board.followRestart(signal);
  }

  private dropOtherImages(sweep: Sweep, boot: Boot): void {
    this.images = hashImages(this.options.lab);
    const others = boot.cases.filter((each) => {
      const { images = this.images } = sweep.kept.get(each) ?? {};
      return JSON.stringify(images) !== JSON.stringify(this.images);
    });
    for (const each of others) forget(sweep, each);
    if (others.length > 0)
      this.options.notify(
        `The image has changed, so ${plural(others.length, 'point')} of the one before will be measured again.`,
      );
  }

  /** Boots fail spuriously in real labs, so a failed one is tried once more. */
  private async boot(sweep: Sweep, boot: Boot, environment: Environment, again = true): Promise<LabBoard> {
    const { lab, notify, signal } = this.options;
    const number = sweep.boots.indexOf(boot) + 1;
    if (lab.commands.boot !== undefined)
      notify(`${sweep.spec.name}: booting system ${number} of ${sweep.boots.length}.`);
    const board = (this.board = new LabBoard(lab, clientsOf(boot), !this.silentBoots));
    this.sinceBoot = [];
    try {
      await board.boot(this.shell, environment, sweep.journal.log(`console-${number}`), signal);
      this.silentBoots ||= board.unproven;
      if (board.unproven)
        notify(
          `warning: the console showed no sign of a boot, so this may be the image before. Set boot_marker in ${lab.file}.`,
        );
      return board;
    } catch (error) {
      await this.shutDown();
      if (signal.aborted || !again || !board.hasConsole) throw board.explain(error, 'the board did not boot: ');
      notify(`warning: the boot failed, and is tried again: ${board.explain(error).message}`);
      return this.boot(sweep, boot, environment, false);
    }
  }

  private async measureCase(sweep: Sweep, boot: Boot, each: Case, board: LabBoard): Promise<void> {
    const { lab, notify, signal } = this.options;
    signal.throwIfAborted();
    const waiting = this.waiting();
    const leftS = waiting.reduce((sum, { point }) => sum + likelyPointS(loadsOf(point, lab), lab), 0);
    const left = `${plural(waiting.length, 'point')} and about ${duration(1000 * leftS)} left`;
    notify(`${sweep.spec.name}: measuring ${describeCase(sweep.spec, each)} (${left}).`);
    const measured = await measurePoint(each.point, board, this.options).catch(async (error: unknown) => {
      signal.throwIfAborted();
      if (
        board.wasStale &&
        (await this.followRestart(sweep, board).then(
          () => true,
          () => false,
        ))
      )
        return;
      signal.throwIfAborted();
      if (error instanceof BusyError) sweep.failures.set(each, new QuotingError(`${error.message}.`, ''));
      else {
        this.suspect = lab.commands.boot === undefined;
        await this.shutDown();
        sweep.failures.set(each, board.explain(error));
      }
      notify(`warning: ${describeCase(sweep.spec, each)} failed: ${messageOf(error)}.`);
    });
    if (measured === undefined) return;
    sweep.journal.store(boot, each, measured, this.images);
    sweep.kept.set(each, { rows: measured.rows, images: this.images });
    this.sinceBoot.push(each);
  }

  private async shutDown(): Promise<void> {
    await this.board?.stop();
    this.board = null;
  }

  private waiting(): Case[] {
    return this.sweeps.flatMap(({ spec, kept, failures }) =>
      spec.cases.filter((each) => !kept.has(each) && !failures.has(each)),
    );
  }
}

export function knowsImages({ kept }: Sweep): boolean {
  return [...kept.values()].some(({ images = {} }) => Object.keys(images).length > 0);
}

function forget({ kept, journal }: Sweep, each: Case): void {
  kept.delete(each);
  journal.drop(each);
}

function clientsOf({ cases }: Boot): Clients {
  const all = cases[0].point.system.clients.map(({ name }) => name);
  return { all, loaded: all.filter((_, i) => cases.some(({ point }) => hasTraffic(point.system.clients[i]))) };
}
