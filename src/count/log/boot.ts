// Counts one boot from QEMU's log.
import { setTimeout as sleep } from 'node:timers/promises';
import { trafficColumns, type Reading, type Traffic } from '../../results/count-files.js';
import { clientToLoad, type MicrokitSystem } from '../../spec/microkit/system.js';
import { type Guest, NoAnswerError } from '../qemu/guest.js';
import { findServer } from '../server.js';
import { isStream, NO_TRAFFIC, trafficFor } from '../traffic.js';
import { isIdlePd } from './idle-pd.js';
import type { Programs } from './programs.js';
import { LogReader, type Piece } from './reader.js';
import { LogStream } from './stream.js';
import { type Executed, hasTick, instructionsIn, ran, type Reached, Tallier } from './tally.js';

export interface LoggedBoot {
  /** The PD that answered. */
  readonly server: string;
  readonly readings: readonly Reading[];
  /** One burst of each kind of traffic. A stream, which is the last, may be lacking. */
  readonly tallies: readonly Executed[];
  /** All that ran in those, or without traffic. */
  readonly reached: readonly Reached[];
}

/** A stray interrupt weighs most in a short burst, so more of those are sent. */
function burstsFor(traffic: Traffic): number {
  const { burst } = traffic;
  if (isStream(traffic)) return 1;
  if (burst === 1) return 6;
  return burst < 32 ? 3 : 2;
}
/** How many times as many may be sent, while the timer runs in them. */
const MAX_TRIES = 2;
/** Bursts that took the same path differ by a few instructions, in the kernel's sums of time. */
const ALIKE = 20;
const IDLE_MS = 250;
const REST_S = 20;

export class LogCounter {
  private readonly reader: LogReader;
  private readonly log: LogStream;
  private tallier: Tallier;
  /** What has run since this was last emptied. */
  private pieces: Piece[] = [];

  constructor(
    private readonly guest: Guest,
    private readonly microkit: MicrokitSystem,
    private readonly programs: Programs,
    private readonly boot: number,
  ) {
    this.reader = new LogReader(programs);
    this.log = new LogStream(guest.qemu.folder, this.reader, guest.qmp, guest.signal);
    this.tallier = new Tallier(programs, clientToLoad(microkit.roles));
  }

  async count(): Promise<LoggedBoot> {
    const { guest } = this;
    try {
      await guest.qmp.execute('stop');
      await this.log.begin();
      guest.settle = (): Promise<void> => this.untilRest();
      // With the log on, a crash at the very first request can be placed.
      const client = await findServer(guest, this.microkit, this.programs);
      this.tallier = new Tallier(this.programs, client);
      const all = trafficFor(guest.service);
      if (all.some(({ transport }) => transport === 'tcp')) await guest.startTcpClock();
      // Which of two ports echoes TCP has changed between versions of sDDF.
      if ((guest.service.udpPort ?? guest.service.tcpPort) === undefined)
        await guest.close(await guest.utilisationPort(0));
      const bursts: Piece[][] = [];
      for (const traffic of all) {
        try {
          bursts.push(await this.typicalBurst(traffic));
        } catch (error) {
          if (!(error instanceof NoAnswerError && isStream(traffic)) || this.crash()) throw error;
        }
      }
      const tallies = bursts.map((pieces) => this.tallier.tally(pieces, true));
      const { idle, elapsed } = await this.idleWork();
      const readings = [
        ...this.readingsOf(0, NO_TRAFFIC, this.tallier.tally([], false), 0),
        ...bursts.flatMap((pieces, i) =>
          this.readingsOf(i + 1, { ...all[i], packets: all[i].burst }, tallies[i], instructionsIn(pieces)),
        ),
        ...this.readingsOf(all.length + 1, NO_TRAFFIC, idle, elapsed),
      ];
      return {
        server: client.pd.name,
        readings,
        tallies,
        reached: [...tallies, idle].flatMap(({ reached }) => reached),
      };
    } catch (error) {
      throw this.crash() ?? error;
    } finally {
      this.log.close();
    }
  }

  /** An interrupt at an odd moment can add to a burst, or save it a wake-up. So the commonest count stands for all. */
  private async typicalBurst(traffic: Traffic): Promise<Piece[]> {
    const { driver, timer } = this.microkit.roles;
    const sender = this.guest.open(traffic);
    const clean: Piece[][] = [];
    const ticked: Piece[][] = [];
    const wanted = burstsFor(traffic);
    // This pays for what is done only once, and leaves the FPU with the PD that any burst leaves it with.
    if (traffic.burst === 1) await sender.send();
    while (clean.length < wanted && clean.length + ticked.length < MAX_TRIES * wanted) {
      await sender.prepare?.();
      if (isStream(traffic)) await this.untilTick();
      this.pieces = [];
      await sender.send();
      const pieces = withoutTicks(this.pieces, driver.name, timer?.name);
      (pieces.some((piece) => hasTick(piece, timer?.name)) ? ticked : clean).push(pieces);
    }
    await sender.close?.();
    return commonest(clean.length > 0 ? clean : ticked, instructionsIn);
  }

  /** A stream is long, and is likeliest to fit between two of the timer's ticks if it starts at one. */
  private async untilTick(): Promise<void> {
    this.pieces = [];
    const ticked = (): boolean => this.pieces.some((piece) => hasTick(piece, this.microkit.roles.timer?.name));
    for (const untilMs = Date.now() + IDLE_MS; !ticked() && Date.now() < untilMs;) await this.untilRest();
  }

  /** Lets the guest run until it is idle with no interrupt to take, and leaves it stopped. */
  private async untilRest(): Promise<void> {
    const { qmp } = this.guest;
    const untilMs = Date.now() + 1000 * REST_S;
    for (;;) {
      await qmp.execute('cont');
      await sleep(1);
      await qmp.execute('stop');
      const more = await this.log.take();
      this.pieces.push(...more);
      const quiet = !more.some((piece) => ran(piece, this.microkit.roles.driver.name));
      if (quiet && this.reader.resting && !(await this.guest.hasInterrupt())) return;
      if (Date.now() > untilMs)
        throw new Error(
          'it never comes to rest after a burst. Look for a PD that spins or polls, and do not strip the ELF file of the idle PD',
        );
    }
  }

  /** The log says who works. It slows the guest down, so how much they work is taken without it. */
  private async idleWork(): Promise<{ idle: Executed; elapsed: number }> {
    const { qmp } = this.guest;
    await this.untilRest();
    const pieces: Piece[] = (this.pieces = []);
    await qmp.execute('cont');
    await sleep(IDLE_MS);
    await this.untilRest();
    await this.log.end();
    const before = await qmp.instructions();
    const startMs = performance.now();
    await qmp.execute('cont');
    await sleep(IDLE_MS);
    await qmp.execute('stop');
    // In QEMU an instruction takes a nanosecond.
    const busyShare = ((await qmp.instructions()) - before) / (1e6 * (performance.now() - startMs));
    const elapsed = Math.round(instructionsIn(pieces) / busyShare);
    return {
      idle: this.tallier.tally(pieces, false),
      elapsed: elapsed > 0 && elapsed < Infinity ? elapsed : 1e6 * IDLE_MS,
    };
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

/** The one with the most others near it. Of several such, the median. */
export function commonest<Item>(items: readonly Item[], countOf: (item: Item) => number): Item {
  const counts = items.map(countOf);
  const ranked = counts.map((count, i) => ({
    item: items[i],
    count,
    near: counts.filter((other) => Math.abs(other - count) <= ALIKE).length,
  }));
  const most = Math.max(...ranked.map(({ near }) => near));
  const best = ranked.filter(({ near }) => near === most).sort((a, b) => a.count - b.count);
  return best[(best.length - 1) >> 1].item;
}

export class CrashError extends Error {}

/** What the timer starts is idle work. A piece without the driver may still be the traffic's, as when a budget had run out. */
function withoutTicks(pieces: readonly Piece[], driver: string, timer: string | undefined): Piece[] {
  return pieces.filter((piece) => ran(piece, driver) || !hasTick(piece, timer));
}
