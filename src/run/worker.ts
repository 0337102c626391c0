// What a worker thread loads: the simulator and nothing else. Its bundle's hash is part of every cache key.
import { Machine } from '../sim/compiled/machine.js';
import type { Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';
import { simulateInStretches } from '../sim/simulate.js';
import { type Stretches, toEnd } from '../sim/stretches.js';
import { BOARD_IMAGE } from './board-image.js';

/** Undefined until the first point, and null where this thread cannot have one. */
let machine: Machine | null | undefined;

/** Simulates one point in steady state. The same point always gives the same measurement. */
export default function simulate(point: Point): Measurement {
  return toEnd(inStretches(point));
}

/** A thread has one machine, so it must finish one point before it starts another. */
export function* inStretches(point: Point): Stretches<Measurement> {
  if (machine === undefined) machine = openMachine();
  try {
    return yield* simulateInStretches(point, machine);
  } catch {
    // Compiled code cannot say why it failed. The source can.
    return yield* simulateInStretches(point, null);
  }
}

/** A limit on virtual memory rules WebAssembly out, and V8 is slow to find that out. */
function openMachine(): Machine | null {
  try {
    return new Machine(BOARD_IMAGE);
  } catch {
    return null;
  }
}
