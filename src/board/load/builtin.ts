import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { duration, plural } from '../../io/text.js';
import { sum } from '../../results/table.js';
import { Random } from '../../sim/engine/random.js';
import { ARRIVALS, type Gaps } from '../../sim/net/arrivals.js';
import { awaiting } from '../../io/deadline.js';
import { type Address, type Lab, showAddress } from '../lab/lab.js';
import { type Echoes, type Generator, type Load, packetsPerS } from './load.js';
import { type EchoLink, LINKS } from './link.js';
import { Tally } from './tally.js';

/** Node reads at most 32 datagrams from a socket in one turn of its loop, so sending more would starve the replies. */
const PACKETS_PER_TURN = 16;
/** Timers are no finer than this. Shorter waits spin. */
const TIMER_MS = 2;
const SILENCE_MS = 10_000;
/** A pause of this process is followed by a burst that the board was not meant to get. */
const LONGEST_STALL_MS = 250;

export interface BuiltinOptions {
  readonly lab: Lab;
  /** The loads of the point that are still sampling. Each goes on until none is. */
  readonly sampling: Set<Load>;
  readonly signal: AbortSignal;
}

/** When the packets of one socket are due. */
interface Schedule {
  dueMs: number;
  readonly gap: Gaps;
}

/** An open-loop load from this machine: packets leave when they are due, whatever has come back. */
export class BuiltinGenerator implements Generator {
  private readonly links: EchoLink[] = [];
  private name = '';
  private tally: Tally | null = null;
  private failure: Error | null = null;
  private heldBack = false;

  constructor(
    private readonly load: Load,
    private readonly options: BuiltinOptions,
  ) {}

  async setUp(target: Address): Promise<void> {
    this.name = `${this.load.transport.toUpperCase()} echoes from ${showAddress(target)}`;
    const listener = {
      receive: (message: Buffer) => this.tally?.receive(message, performance.now()),
      fail: (error: Error) => (this.failure ??= error),
    };
    while (this.links.length < this.load.generators)
      this.links.push(await LINKS[this.load.transport](target, listener, this.options.signal));
  }

  run(ending: () => Promise<void>): Promise<Echoes> {
    return awaiting(this.name, this.options.signal, this.drive(ending));
  }

  close(): Promise<void> {
    this.failure ??= new Error('the generator was closed');
    for (const link of this.links) link.close();
    return Promise.resolve();
  }

  private async drive(ending: () => Promise<void>): Promise<Echoes> {
    const { lab, sampling } = this.options;
    const startMs = performance.now() + TIMER_MS;
    const tally = (this.tally = new Tally(this.load, startMs, startMs + 1000 * lab.warmupS));
    const schedules = this.schedules(startMs);
    const silenceMs = SILENCE_MS + (10_000 * this.load.burstPackets) / packetsPerS(this.load);
    let endMs = Infinity;
    let turnMs = startMs;
    let stallMs = 0;
    let droppedBefore: number | null = null;
    const load = { ending: false, on: true };
    while (load.on) {
      if (this.failure !== null) throw this.failure;
      const nowMs = performance.now();
      if (nowMs >= tally.fromMs) droppedBefore ??= turnMs < tally.fromMs - LONGEST_STALL_MS ? 0 : this.dropped();
      if (nowMs >= tally.fromMs && turnMs < tally.untilMs) stallMs = Math.max(stallMs, nowMs - turnMs);
      if (nowMs - turnMs > LONGEST_STALL_MS) tally.lastReplyMs = nowMs;
      turnMs = nowMs;
      if (nowMs - tally.lastReplyMs > silenceMs) {
        const bad = tally.bad === 0 ? '' : `, other than ${tally.bad} that were damaged`;
        throw new Error(`the board is silent: there have been no ${this.name} for ${SILENCE_MS / 1000} s${bad}`);
      }
      this.links.forEach((link, i) => this.sendDue(link, schedules[i], tally));
      if (tally.untilMs < Infinity) sampling.delete(this.load);
      if (sampling.size === 0) endMs = Math.min(endMs, nowMs + 1000 * lab.cooldownS);
      if (nowMs >= endMs && !load.ending) {
        load.ending = true;
        void ending().then(() => (load.on = false));
      }
      const waitMs = Math.min(...schedules.map(({ dueMs }) => dueMs)) - performance.now() - TIMER_MS;
      await (waitMs >= 1 ? sleep(Math.min(waitMs, 50)) : nextTurn());
    }

    const longestWaitS = lab.dropS ?? 1;
    const drainedMs = performance.now() + Math.max(1000 * longestWaitS, 2 * tally.longestRttMs);
    while (tally.unanswered > 0 && performance.now() < drainedMs) await sleep(TIMER_MS);
    const echoes = {
      ...tally.result(this.dueBetween(startMs, tally.fromMs, tally.untilMs), this.heldBack),
      longestWaitS,
    };
    const ours = whyOurs(stallMs, this.dropped() - (droppedBefore ?? 0));
    const shortfall = ours ?? echoes.shortfall;
    // TCP loses nothing: what has not come back is still queued.
    if (this.load.transport === 'tcp') return { ...echoes, lossPct: 0, shortfall };
    return { ...echoes, lossPct: ours === null ? echoes.lossPct : null, shortfall };
  }

  private dropped(): number {
    return sum(this.links.map((link) => link.dropped()));
  }

  private sendDue(link: EchoLink, schedule: Schedule, tally: Tally): void {
    for (let i = 0; i < PACKETS_PER_TURN && schedule.dueMs <= performance.now(); i++) {
      if (link.isFull()) {
        this.heldBack ||= this.load.transport === 'tcp';
        return;
      }
      link.send(tally.send(schedule.dueMs, performance.now()));
      schedule.dueMs += schedule.gap();
    }
  }

  /** The sockets take turns, evenly. The same start always gives the same schedules. */
  private schedules(startMs: number): Schedule[] {
    const { arrivals, burstPackets, generators, seed } = this.load;
    const gapMs = 1000 / packetsPerS(this.load);
    return this.links.map((_, i) => ({
      dueMs: startMs + i * gapMs * burstPackets,
      gap: ARRIVALS[arrivals]({ meanGap: gapMs * generators, leastGap: 0, burstPackets, random: new Random(seed, i) }),
    }));
  }

  private dueBetween(startMs: number, fromMs: number, untilMs: number): number {
    let count = 0;
    for (const each of this.schedules(startMs))
      for (; each.dueMs < untilMs; each.dueMs += each.gap()) count += Number(each.dueMs >= fromMs);
    return count;
  }
}

function whyOurs(stallMs: number, dropped: number): string | null {
  const causes = [
    ...(stallMs > LONGEST_STALL_MS ? [`stalled for ${duration(stallMs)}`] : []),
    ...(dropped > 0 ? [`dropped ${plural(dropped, 'packet')} in its own socket`] : []),
  ];
  return causes.length === 0 ? null : `the generator ${causes.join(' and ')}`;
}
