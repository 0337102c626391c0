import { trafficOf } from './composition.js';
import type { Point } from './config.js';
import { Clock } from './engine/clock.js';
import { LinuxBoard } from './linux/system.js';
import type { Board } from './net/board.js';
import type { TxPolicies } from './sddf/policies/plugin.js';
import { Testbed } from './testbed.js';
import { SddfBoard } from './sddf/board.js';
import { wiringOf } from './wiring/wiring.js';

const LONGEST_STEP_US = 1e6;

/** A board on its test bed. */
export class World {
  readonly clock = new Clock();
  readonly testbed: Testbed;
  readonly board: Board;
  /** Is called again and again as time passes, to show progress. */
  onStep: (() => void) | undefined;
  /** What is still to happen, soonest first. */
  private readonly agenda: { readonly at: number; readonly act: () => void }[] = [];

  constructor(
    readonly point: Point,
    policies: TxPolicies = {},
  ) {
    const { system } = point;
    const { clock } = this;
    if (system.stack === 'linux') {
      this.testbed = new Testbed(clock, point, null);
      this.board = new LinuxBoard(clock, this.testbed, point, system);
    } else {
      const wiring = wiringOf(system);
      this.testbed = new Testbed(clock, point, wiring);
      this.board = new SddfBoard({ clock, testbed: this.testbed, point, system, wiring, policies });
    }
  }

  get nowUs(): number {
    return this.clock.now / this.point.platform.clockMhz;
  }

  /** The events' times count from now. */
  startEvents(): void {
    const { board, testbed } = this;
    for (const event of this.point.timeline?.events ?? []) {
      const act = (): void => {
        testbed.setLoads(trafficOf(event.system));
        board.supervisor?.apply(event);
      };
      this.agenda.push({ at: this.after(event.atUs), act });
      const { restart } = event;
      if (restart)
        this.agenda.push({
          at: this.after(event.atUs + restart.downUs),
          act: () => board.supervisor?.bringUp(restart.client),
        });
    }
    this.agenda.sort((a, b) => a.at - b.at);
  }

  run(us: number): void {
    const { agenda } = this;
    const end = this.after(us);
    for (; agenda.length > 0 && agenda[0].at < end; agenda.shift()) {
      this.runUntil(agenda[0].at);
      agenda[0].act();
    }
    this.runUntil(end);
  }

  /** Runs to the end of the bandwidth limiter's window, if it is in one. Returns the µs that this took. */
  finishLimiterWindow(): number {
    const us = Math.max(0, (this.board.limiterWindowEnd ?? 0) - this.clock.now) / this.point.platform.clockMhz;
    if (us > 0) this.run(us);
    return us;
  }

  /** Roughly how much of the point is done. */
  get progress(): number {
    const { timeline, samples } = this.point;
    const delivered = Math.max(...this.testbed.peers.map(({ flow }) => flow.delivered));
    return Math.min(0.99, timeline ? this.nowUs / timeline.durationUs : delivered / samples);
  }

  private runUntil(end: number): void {
    do {
      this.board.runUntil(Math.min(end, this.after(LONGEST_STEP_US)));
      this.onStep?.();
    } while (this.clock.now < end);
  }

  private after(us: number): number {
    return this.clock.now + Math.ceil(us * this.point.platform.clockMhz);
  }
}
