import type { Point } from '../../sim/config.js';
import type { MeasuredSource } from '../../spec/schema.js';
import { type Case, type Spec } from '../../spec/spec.js';
import type { Observation } from './readings.js';

/** A point that the hardware has run, and what was seen there. */
export interface Target {
  readonly x: number | null;
  readonly point: Point;
  readonly observations: readonly Observation[];
}

export interface HardwareSweep {
  readonly name: string;
  readonly spec: Spec;
  readonly base: Case;
  readonly use: NonNullable<MeasuredSource['use']>;
  /** Read off a figure, not from ipbench's output. */
  readonly plotted: boolean;
  readonly targets: readonly Target[];
}
