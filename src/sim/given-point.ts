// Programs may make their own points, and those written for an earlier release lack the fields that came later.
import type { LinuxClient, LinuxSystem, Point, SddfClient, SddfSystem } from './config.js';
import type { SystemEvent, Timeline } from './events.js';
import type { Costs, Platform } from './platform.js';

const NIC = { handler: 'loop', doorbell: 'packet', dma: 'maintained', irqGapUs: 0 } as const;
const COSTS = { doorbellCycles: 0, timeoutCycles: 0, swapCycles: 0, restartCycles: 0 };
const SYSTEM = { others: [], forwarders: [], flows: [] };
const WORK = { workCyclesPerByte: 0 };
const CLIENT = { ...WORK, rxVia: [], txVia: [] };

/** `Whole` with some fields optional, and others replaced. */
type Given<Whole, Defaults, Parts = unknown> = Omit<Whole, keyof Defaults | keyof Parts> &
  Partial<Pick<Whole, keyof Defaults & keyof Whole>> &
  Readonly<Parts>;

type GivenSddf = Given<SddfSystem, typeof SYSTEM, { clients: readonly Given<SddfClient, typeof CLIENT>[] }>;
type GivenLinux = Given<LinuxSystem, unknown, { clients: readonly Given<LinuxClient, typeof WORK>[] }>;
type GivenEvent = Given<SystemEvent, unknown, { system: GivenSddf }>;

/** One fully resolved configuration with its seed: plain data, and all that a simulation depends on. */
export type GivenPoint = Given<
  Point,
  unknown,
  {
    platform: Given<Platform, unknown, { nic: Given<Platform['nic'], typeof NIC>; costs: Given<Costs, typeof COSTS> }>;
    system: GivenSddf | GivenLinux;
    timeline?: Given<Timeline, unknown, { events: readonly GivenEvent[] }>;
  }
>;

/** V8 gives each object that is spread together a shape of its own, which slows every read of it. Clones share theirs. */
export function completePoint({ platform, system, timeline, ...rest }: GivenPoint): Point {
  return structuredClone({
    ...rest,
    platform: { ...platform, nic: { ...NIC, ...platform.nic }, costs: { ...COSTS, ...platform.costs } },
    system:
      system.stack === 'sddf'
        ? completeSystem(system)
        : { ...system, clients: system.clients.map((client) => ({ ...WORK, ...client })) },
    timeline: timeline && {
      ...timeline,
      events: timeline.events.map((event) => ({ ...event, system: completeSystem(event.system) })),
    },
  });
}

function completeSystem(system: GivenSddf): SddfSystem {
  return { ...SYSTEM, ...system, clients: system.clients.map((client) => ({ ...CLIENT, ...client })) };
}
