// The same point under harder conditions.
import type { ClientTraffic, Point, SddfSystem } from '../../sim/config.js';
import type { OtherState } from '../../spec/platform.js';

/** Slower work is a slower clock. What a spec gives in microseconds of work grows with it. */
export function withDearerWork(point: Point, factor: number): Point {
  const platform = { ...point.platform, clockMhz: point.platform.clockMhz / factor };
  const slower = (system: SddfSystem): SddfSystem => ({
    ...system,
    others: system.others.map((other) => ({ ...other, workUs: other.workUs * factor })),
  });
  return { ...withSystems(point, slower), platform };
}

export function withMoreLoad(point: Point, factor: number): Point {
  const heavier = <Traffic extends ClientTraffic>(each: Traffic): Traffic => ({
    ...each,
    loadMbps: each.loadMbps && each.loadMbps * factor,
  });
  const { system } = point;
  if (system.stack === 'linux') return { ...point, system: { ...system, clients: system.clients.map(heavier) } };
  return withSystems(point, (each) => ({
    ...each,
    clients: each.clients.map(heavier),
    flows: each.flows.map(heavier),
  }));
}

export function inState(point: Point, { nic }: OtherState): Point {
  return { ...point, platform: { ...point.platform, nic: { ...point.platform.nic, ...nic } } };
}

/** Changes the system at the start, and the one that each event leaves. */
function withSystems(point: Point, change: (system: SddfSystem) => SddfSystem): Point {
  const { system, timeline } = point;
  if (system.stack === 'linux') return point;
  const events = timeline?.events.map((event) => ({ ...event, system: change(event.system) })) ?? [];
  return { ...point, system: change(system), timeline: timeline && { ...timeline, events } };
}
