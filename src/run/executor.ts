import type { Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';

/** What came of one point. */
export type Outcome =
  | { readonly measurement: Measurement; readonly error?: never }
  | { readonly measurement?: never; readonly error: string };

export interface Task {
  /** The point's cache key. */
  readonly key: string;
  readonly point: Point;
}

/** How much of a long task is done. */
export interface Partway {
  readonly key: string;
  readonly share: number;
}

/** Somewhere to simulate points. */
export interface Executor {
  /** Calls `finish` once for each task, as soon as it is over, however it ends. */
  run(
    tasks: readonly Task[],
    finish: (task: Task, outcome: Outcome) => void,
    partway: (news: Partway) => void,
  ): Promise<void>;
  close(): Promise<void>;
}
