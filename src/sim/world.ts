import type { Point } from './config.js';
import { Clock } from './engine/clock.js';
import { LinuxBoard } from './linux/system.js';
import type { Board } from './net/board.js';
import type { TxPolicies } from './sddf/policies/plugin.js';
import { Testbed } from './testbed.js';
import { SddfBoard } from './sddf/board.js';
import { wiringOf } from './wiring/wiring.js';

/** A board on its test bed. */
export class World {
  readonly clock = new Clock();
  readonly testbed: Testbed;
  readonly board: Board;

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

  run(us: number): void {
    this.board.runUntil(this.clock.now + Math.ceil(us * this.point.platform.clockMhz));
  }
}
