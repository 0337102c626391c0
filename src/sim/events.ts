// What a point has when it is followed over time.
import type { Point, SddfSystem } from './config.js';

/** Times count from the end of the warm-up. */
export interface Timeline {
  readonly durationUs: number;
  readonly intervalUs: number;
  /** In order of time. */
  readonly events: readonly SystemEvent[];
}

export interface SystemEvent {
  readonly name: string;
  readonly atUs: number;
  /** The system from then on. Only its loads, faults, limits and Tx policies differ from the one before. */
  readonly system: SddfSystem;
  /** The NICs, by index, whose Tx mux is swapped, and how long each stops. */
  readonly swap?: { readonly nics: readonly number[]; readonly costUs: number };
  /** The client is an index. */
  readonly restart?: { readonly client: number; readonly downUs: number };
}

/** A point's system at the start, and after each event. */
export function systemsOf({ system, timeline }: Point): Point['system'][] {
  return [system, ...(timeline?.events ?? []).map((event) => event.system)];
}
