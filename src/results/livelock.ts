import type { Measurement } from '../sim/measurement.js';

/** A driver that handles this many packets without once sleeping is not going to. */
const ENDLESS_BATCH = 2000;

export const LIVELOCK_DOUBT =
  'the driver is in a receive livelock, which follows from its source as we read it and would be a real finding, but which nobody has seen on a board. The spec examples/livelock.yaml would confirm it';

/** The driver serves the NIC for as long as that has events, and only then hears the muxes. */
export function isLivelocked({ components, queues, total }: Measurement): boolean {
  const driver = components.find(({ name }) => name === 'driver');
  const [waiting, sending] = ['driver_tx_used', 'nic_tx'].map(
    (queue) => queues.find(({ name }) => name === queue)?.meanLength ?? 0,
  );
  const stuck = waiting >= 1 && sending < waiting / 10 && (total.lossPct ?? 0) > 0;
  return driver !== undefined && stuck && driver.packets >= ENDLESS_BATCH * Math.max(1, driver.wakeups);
}
