import type { Row } from '../results/table.js';
import type { Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';
import { DROP_NAMES } from '../sim/net/flow.js';
import type { Route } from '../sim/wiring/types.js';
import { wiringOf } from '../sim/wiring/wiring.js';

/** The board's queues, and a row for each other place that drops packets. */
export function queueRows({ system }: Point, { queues, clients }: Measurement): Row[] {
  const wiring = system.stack === 'sddf' ? wiringOf(system) : undefined;
  const prefixes = wiring?.nics.map(({ prefix }) => prefix) ?? [''];
  const drops = new Map([...prefixes.map((prefix) => `${prefix}switch`), 'corrupt_on_wire'].map((place) => [place, 0]));
  clients.forEach((client, i) => {
    for (const [place, count] of Object.entries(client.drops)) {
      const name = queueAt(place, client.name, wiring?.routes[i]);
      drops.set(name, (drops.get(name) ?? 0) + count);
    }
  });
  const rows = queues.map(({ name, capacity, meanLength, maxLength }) => ({
    queue: name,
    capacity,
    occupancy_mean: meanLength,
    occupancy_max: maxLength,
    drops: drops.get(name) ?? 0,
  }));
  const elsewhere = [...drops].filter(([place]) => !queues.some(({ name }) => name === place));
  return [...rows, ...elsewhere.map(([queue, count]) => ({ queue, drops: count }))];
}

/** The row in which a place of a client's drops is found. There is no route under Linux. */
export function queueAt(place: string, client: string, route: Route | undefined): string {
  if (place === 'corrupt_on_wire' || !DROP_NAMES.some((name) => name === place)) return place;
  if (place === 'switch' || place === 'nic_rx') return `${route?.from?.prefix ?? ''}${place}`;
  return place === 'rx_used' && route?.from ? route.links[1].used.name : `${client}.${place}`;
}
