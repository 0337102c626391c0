import type { Point } from './config.js';
import { Clock } from './engine/clock.js';
import { LinuxBoard } from './linux/system.js';
import type { Board } from './net/board.js';
import type { TxPolicies } from './sddf/policies/plugin.js';
import { Testbed } from './testbed.js';
import { SddfBoard } from './sddf/system.js';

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
    this.testbed = new Testbed(this.clock, point);
    this.board =
      system.stack === 'sddf'
        ? new SddfBoard(this.clock, this.testbed, point, system, policies)
        : new LinuxBoard(this.clock, this.testbed, point, system);
  }

  get nowUs(): number {
    return this.clock.now / this.point.platform.clockMhz;
  }

  run(us: number): void {
    this.board.runUntil(this.clock.now + Math.ceil(us * this.point.platform.clockMhz));
  }
}
