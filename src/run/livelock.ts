import type { Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';
import type { WiredNic } from '../sim/wiring/types.js';
import { wiringOf } from '../sim/wiring/wiring.js';

/** A driver that handles this many packets without once sleeping is not going to. */
const ENDLESS_BATCH = 2000;

export const LIVELOCK_DOUBT =
  'the driver is in a receive livelock, which follows from its source as we read it and would be a real finding, but which nobody has seen on a board. The spec examples/livelock.yaml would confirm it';

/** The driver serves the NIC for as long as that has events, and only then hears the muxes. */
export function livelockedNics({ system }: Point, { components, queues, total }: Measurement): WiredNic[] {
  if (system.stack !== 'sddf' || !total.lossPct) return [];
  const lengthOf = (queue: string): number => queues.find(({ name }) => name === queue)?.meanLength ?? 0;
  return wiringOf(system).nics.filter((nic) => {
    const driver = components.find(({ name }) => name === nic.driver.name);
    const waiting = lengthOf(nic.tx.used.name);
    const stuck = waiting >= 1 && lengthOf(`${nic.prefix}nic_tx`) < waiting / 10;
    return driver !== undefined && stuck && driver.packets >= ENDLESS_BATCH * Math.max(1, driver.wakeups);
  });
}
