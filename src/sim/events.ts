// What a point has when it is followed over time.
import { trafficOf } from './composition.js';
import { type ClientTraffic, hasTraffic, type Point, type SddfSystem } from './config.js';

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

/** The clients and flows that have a load at any time. Each comes once for each system in which it has one. */
export function loadedTrafficOf(point: Point): ClientTraffic[] {
  return systemsOf(point).flatMap(trafficOf).filter(hasTraffic);
}

/** An end that is shorter than half an interval would show only chance, so it goes with the one before. */
export function intervalsIn({ durationUs, intervalUs }: Timeline): number {
  return Math.max(1, Math.round(durationUs / intervalUs));
}
