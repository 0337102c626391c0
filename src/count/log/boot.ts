// Counts one boot from QEMU's log.
import { setTimeout as sleep } from 'node:timers/promises';
import { trafficColumns, type Reading, type Traffic } from '../../results/count-files.js';
import type { MicrokitSystem } from '../../spec/microkit/system.js';
import type { Guest } from '../qemu/guest.js';
import { NO_TRAFFIC, TRAFFIC } from '../traffic.js';
import { isIdlePd } from './idle-pd.js';
import type { Programs } from './programs.js';
import { LogReader, type Piece } from './reader.js';
import { LogStream } from './stream.js';
import { hasTick, instructionsIn, ran, Tallier, type Executed } from './tally.js';

export interface LoggedBoot {
  readonly readings: readonly Reading[];
  /** One burst of each kind of `TRAFFIC`. */
  readonly tallies: readonly Executed[];
  /** The windows in which every burst met a tick of the timer. */
  readonly ticked: readonly number[];
}

/** A stray interrupt weighs most in a short burst, so more of those are sent. */
function burstsFor({ burst }: Traffic): number {
  if (burst === 1) return 6;
  return burst < 32 ? 3 : 2;
}
/** How many times as many may be sent, while the timer runs in them. */
const MAX_TRIES = 3;
const IDLE_MS = 250;
const REST_S = 10;

export class LogCounter {
  private readonly reader: LogReader;
  private readonly log: LogStream;
  private readonly tallier: Tallier;

  constructor(
    private readonly guest: Guest,
    private readonly microkit: MicrokitSystem,
    private readonly programs: Programs,
    private readonly boot: number,
  ) {
    this.reader = new LogReader(programs);
    this.log = new LogStream(guest.qemu.folder, this.reader, guest.qmp, guest.signal);
    this.tallier = new Tallier(programs, microkit);
  }

  async count(): Promise<LoggedBoot> {
    const { guest } = this;
    try {
      await guest.qmp.execute('stop');
      await this.log.begin();
      await guest.qmp.execute('cont');
      // Which of two ports echoes TCP has changed between versions of sDDF.
      (await guest.utilisationPort())?.close();
      const bursts: Piece[][] = [];
      for (const traffic of TRAFFIC) bursts.push(await this.typicalBurst(traffic));
      const tallies = bursts.map((pieces) => this.tallier.tally(pieces, true));
      const readings = [
        ...this.readingsOf(0, NO_TRAFFIC, this.tallier.tally([], false), 0),
        ...TRAFFIC.flatMap((traffic, i) =>
          this.readingsOf(i + 1, { ...traffic, packets: traffic.burst }, tallies[i], instructionsIn(bursts[i])),
        ),
        ...(await this.idleWork(TRAFFIC.length + 1)),
      ];
      const ticked = bursts.flatMap((pieces, i) =>
        pieces.some((piece) => hasTick(piece, this.microkit.roles.timer?.name)) ? [i + 1] : [],
      );
      return { readings, tallies, ticked };
    } catch (error) {
      throw this.crash() ?? error;
    } finally {
      this.log.close();
    }
  }

  /** Whatever disturbs UDP adds to it, so the quietest burst stands for all. TCP's ACK can share a wake-up, so there the median does. */
  private async typicalBurst(traffic: Traffic): Promise<Piece[]> {
    const { driver, timer } = this.microkit.roles;
    const sender = await this.guest.open(traffic);
    const clean: Piece[][] = [];
    const ticked: Piece[][] = [];
    try {
      await this.untilRest();
      const wanted = burstsFor(traffic);
      while (clean.length < wanted && clean.length + ticked.length < MAX_TRIES * wanted) {
        await sender.send();
        const pieces = withoutTicks(await this.untilRest(), driver.name, timer?.name);
        (pieces.some((piece) => hasTick(piece, timer?.name)) ? ticked : clean).push(pieces);
      }
    } finally {
      sender.close();
    }
    const bursts = (clean.length > 0 ? clean : ticked).sort((a, b) => instructionsIn(a) - instructionsIn(b));
    return bursts[traffic.transport === 'tcp' ? (bursts.length - 1) >> 1 : 0];
  }

  /** Lets the guest run until it is idle with no interrupt to take, and leaves it stopped. */
  private async untilRest(): Promise<Piece[]> {
    const { qmp } = this.guest;
    const pieces: Piece[] = [];
    const untilMs = Date.now() + 1000 * REST_S;
    for (;;) {
      await qmp.execute('cont');
      await sleep(1);
      await qmp.execute('stop');
      const more = await this.log.take();
      pieces.push(...more);
      const quiet = !more.some((piece) => ran(piece, this.microkit.roles.driver.name));
      if (quiet && this.reader.resting && !(await this.guest.hasInterrupt())) return pieces;
      if (Date.now() > untilMs)
        throw new Error(
          'it never comes to rest after a burst. Look for a PD that spins or polls, and do not strip the ELF file of the idle PD',
        );
    }
  }

  /** The log says who works. It slows the guest down, so how much they work is taken without it. */
  private async idleWork(window: number): Promise<Reading[]> {
    const { qmp } = this.guest;
    await this.untilRest();
    await qmp.execute('cont');
    await sleep(IDLE_MS);
    const pieces = await this.untilRest();
    await this.log.end();
    const before = await qmp.instructions();
    const startMs = performance.now();
    await qmp.execute('cont');
    await sleep(IDLE_MS);
    await qmp.execute('stop');
    // In QEMU an instruction takes a nanosecond.
    const busyShare = ((await qmp.instructions()) - before) / (1e6 * (performance.now() - startMs));
    const elapsed = Math.round(instructionsIn(pieces) / busyShare);
    return this.readingsOf(
      window,
      NO_TRAFFIC,
      this.tallier.tally(pieces, false),
      elapsed > 0 && elapsed < Infinity ? elapsed : 1e6 * IDLE_MS,
    );
  }

  private readingsOf(window: number, traffic: Traffic, { pds }: Executed, elapsed: number): Reading[] {
    const components = this.microkit.description.pds.filter((pd) => !isIdlePd(pd)).map(({ name }) => name);
    return components.map((component) => {
      const { user = 0, kernel = 0, entries = 0 } = pds.get(component) ?? {};
      return {
        boot: this.boot,
        window,
        ...trafficColumns(traffic),
        elapsed,
        component,
        user,
        kernel,
        entries,
        schedules: entries,
      };
    });
  }

  /** A release build says nothing of a crash, but its log does. */
  private crash(): CrashError | null {
    const { fault } = this.reader;
    if (fault === null || fault.owner.pds.length === 0) return null;
    const pd = this.tallier.nameOf(fault.owner, true);
    const name = this.programs.pds.get(pd)?.functionAt(fault.address);
    const place = name === undefined ? '' : ` in ${name}`;
    return new CrashError(`the PD ${pd} crashed${place}, at 0x${fault.address.toString(16)}`);
  }
}

export class CrashError extends Error {}

/** What the timer starts is idle work. A piece without the driver may still be the traffic's, as when a budget had run out. */
function withoutTicks(pieces: readonly Piece[], driver: string, timer: string | undefined): Piece[] {
  return pieces.filter((piece) => ran(piece, driver) || !hasTick(piece, timer));
}
