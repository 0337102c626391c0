import { sum } from '../../results/table.js';
import { queueAt } from '../../run/queue-rows.js';
import { trafficOf } from '../../sim/composition.js';
import type { ClientTraffic, Point } from '../../sim/config.js';
import type { ComponentMeasurement, Measurement, QueueMeasurement, TrafficMeasurement } from '../../sim/measurement.js';
import type { Route, WiredLink, WiredPd, Wiring } from '../../sim/wiring/types.js';
import { wiringOf } from '../../sim/wiring/wiring.js';

/** A queue on a client's way, and the component that takes packets out of it. Linux's have no PD and no link. */
export interface Waypoint {
  readonly queue: QueueMeasurement;
  readonly consumer: ComponentMeasurement;
  /** The client's packets that were dropped for want of room in it. */
  readonly drops: number;
  readonly pd?: WiredPd;
  readonly link?: WiredLink;
  /** The link that its consumer fills from buffers of its own, where it does. */
  readonly copiesTo?: WiredLink;
}

/** One client's or flow's way through a point, with what was measured along it. */
export class Journey {
  readonly config: ClientTraffic;
  readonly traffic: TrafficMeasurement;
  /** Undefined under Linux. */
  readonly wiring: Wiring | undefined;
  readonly route: Route | undefined;
  /** In the order that a packet comes to them. */
  readonly stops: readonly Waypoint[];

  constructor(
    readonly point: Point,
    readonly measurement: Measurement,
    index: number,
  ) {
    this.config = trafficOf(point.system)[index];
    this.traffic = measurement.clients[index];
    this.wiring = point.system.stack === 'sddf' ? wiringOf(point.system) : undefined;
    this.route = this.wiring?.routes[index];
    const { name } = this.config;
    this.stops = this.route
      ? this.stopsOn(this.route)
      : [this.stop('nic_rx', 'softirq'), this.stop(`${name}.socket`, name)];
  }

  /** How busy the wire is by which its packets leave. */
  get wirePct(): number {
    const { route, wiring, measurement } = this;
    if (route === undefined || wiring === undefined) return measurement.txWirePct;
    return route.to === null ? 0 : (measurement.txWiresPct?.[wiring.nics.indexOf(route.to)] ?? measurement.txWirePct);
  }

  queue(name: string): QueueMeasurement {
    return (
      this.measurement.queues.find((queue) => queue.name === name) ?? { name, capacity: 1, meanLength: 0, maxLength: 0 }
    );
  }

  component(name: string): ComponentMeasurement {
    const found = this.measurement.components.find((component) => component.name === name);
    if (found === undefined) throw new Error(`${name} was not measured`);
    return found;
  }

  /** Whether any of its packets come to their end. A forwarder that filters them all is that end. */
  get arrives(): boolean {
    const { traffic, stops, wiring } = this;
    const walls = wiring?.forwarders.filter(({ config }) => config.filterPct === 100) ?? [];
    const walled = walls.some((wall) => stops.some(({ pd }) => pd === wall.pd));
    return traffic.deliveredPackets > 0 || (walled && traffic.filteredPct !== undefined);
  }

  /** Its drops at some places, in percent of what it delivered or had filtered. */
  lostPct(isCounted: (place: string) => boolean): number {
    const { drops, deliveredPackets, filteredPct = 0 } = this.traffic;
    const counted = Object.keys(drops)
      .filter(isCounted)
      .map((place) => drops[place]);
    if (counted.length === 0) return 0;
    const filtered = ((deliveredPackets + sum(Object.values(drops))) * filteredPct) / (100 - filteredPct);
    return (100 * sum(counted)) / Math.max(1, deliveredPackets + filtered);
  }

  private stopsOn({ from, links }: Route): Waypoint[] {
    const ring = from ? [{ ...this.stop(`${from.prefix}nic_rx`, from.driver.name), pd: from.driver }] : [];
    const queues = links.flatMap((link, i): Waypoint[] => {
      const pd = link.used.consumer;
      const next = links.at(i + 1);
      const copiesTo = next?.free.isPool === true ? next : undefined;
      const stop = { ...this.stop(link.used.name, pd.name), pd, link, copiesTo };
      return pd.kind === 'client' ? [stop, { ...this.stop(`${pd.name}.backlog`, pd.name), pd, copiesTo }] : [stop];
    });
    return [...ring, ...queues];
  }

  private stop(queue: string, consumer: string): Waypoint {
    const drops = Object.entries(this.traffic.drops).find(
      ([place]) => queueAt(place, this.config.name, this.route) === queue,
    );
    return { queue: this.queue(queue), consumer: this.component(consumer), drops: drops?.[1] ?? 0 };
  }
}
