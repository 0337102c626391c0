import type { Point, SddfSystem } from '../../config.js';
import type { Clock } from '../../engine/clock.js';
import type { Buffer } from '../../net/buffer.js';
import { Ring } from '../../net/ring.js';
import { Kernel } from '../../sel4/kernel.js';
import type { Channel } from '../../sel4/thread.js';
import type { Testbed } from '../../testbed.js';
import { carriesPackets } from '../../wiring/links.js';
import type { WiredLink, WiredPd, WiredQueue, Wiring } from '../../wiring/types.js';
import type { Component, Context } from '../component.js';
import { Driver, REFILL, TRANSMIT } from '../driver.js';
import type { TxPolicies } from '../policies/plugin.js';
import { PROTOCOLS } from '../protocol.js';
import { type Link, Queue } from '../queue.js';

export interface Blueprint {
  readonly clock: Clock;
  readonly testbed: Testbed;
  readonly point: Point;
  readonly system: SddfSystem;
  readonly wiring: Wiring;
  readonly policies: TxPolicies;
}

/** A PD's place on a route: the link that brings packets to it, and the one that takes them on. */
export interface Crossing {
  /** An index into the routes. Null on a client's own links, which take every packet the same way. */
  readonly flow: number | null;
  readonly before: WiredLink;
  readonly after: WiredLink;
  /** The links up to and including `before`. */
  readonly upstream: readonly WiredLink[];
}

/** What has been built of a board so far. Rings and components are listed in the order in which they were made. */
export class Site {
  readonly context: Context;
  readonly rings: Ring[] = [];
  readonly buffers: Buffer[] = [];
  /** Each pool's buffers, by the ring that has them when they are free. */
  readonly pools = new Map<Ring, readonly Buffer[]>();
  readonly components = new Map<WiredPd, Component>();
  private readonly queues = new Map<WiredQueue, Queue>();

  constructor(readonly plan: Blueprint) {
    const { clock, point, system } = plan;
    const { costs, clockMhz, nic } = point.platform;
    const kernel = new Kernel(clock, costs, system.kernel === 'smp', clockMhz);
    const protocol = PROTOCOLS[system.protocol];
    // Where DMA sees the caches, nobody cleans or invalidates them.
    this.context =
      nic.dma === 'coherent'
        ? {
            kernel,
            nic,
            costs: { ...costs, invalidateCycles: 0, cleanKibCycles: 0 },
            protocol: { ...protocol, invalidatesBySystemCall: false },
          }
        : { kernel, nic, costs, protocol };
  }

  add<Kind extends Component>(pd: WiredPd, component: Kind): Kind {
    this.components.set(pd, component);
    return component;
  }

  /** Makes it, the first time that it is asked for. */
  queue(wired: WiredQueue): Queue {
    let queue = this.queues.get(wired);
    if (queue !== undefined) return queue;
    const { clock, testbed } = this.plan;
    queue = new Queue(clock, wired.name, wired.size - this.context.protocol.spareSlots, testbed.filler, wired.stage);
    queue.signalsAlways = wired.signalsAlways;
    if (wired.isPool) this.stock(queue).wantsSignal = false;
    this.queues.set(wired, queue);
    this.rings.push(queue);
    return queue;
  }

  link({ used, free }: WiredLink): Link {
    return { used: this.queue(used), free: this.queue(free) };
  }

  /** The queues of packets, or of free buffers, of which a PD is one end. */
  queuesOf(pd: WiredPd, end: 'producer' | 'consumer', contents: 'used' | 'free'): WiredQueue[] {
    return this.plan.wiring.queues.filter(
      (queue) => queue[end] === pd && carriesPackets(queue) === (contents === 'used'),
    );
  }

  crossingsOf(pd: WiredPd): Crossing[] {
    const { clients, routes } = this.plan.wiring;
    const chains = [
      ...clients.flatMap(({ rx, tx }) => [rx, tx]).map((links) => ({ flow: null, links })),
      ...routes.flatMap(({ client, links }, flow) => (client === null ? [{ flow, links }] : [])),
    ];
    return chains.flatMap(({ flow, links }) => {
      const at = links.findIndex(({ used }) => used.consumer === pd);
      return at < 0 ? [] : [{ flow, before: links[at], after: links[at + 1], upstream: links.slice(0, at + 1) }];
    });
  }

  ring(name: string, capacity: number): Ring {
    const ring = new Ring(this.plan.clock, name, capacity, this.plan.testbed.filler);
    this.rings.push(ring);
    return ring;
  }

  /** Fills a ring with a new pool of buffers. */
  stock<Kind extends Ring>(ring: Kind, onHeap = false): Kind {
    const buffers = this.plan.testbed.buffers(ring.capacity, onHeap);
    this.pools.set(ring, buffers);
    for (const buffer of buffers) {
      ring.push(buffer);
      this.buffers.push(buffer);
    }
    return ring;
  }

  /** Tells each queue whom to signal, once every component is there. */
  connect(): void {
    for (const [{ producer, consumer, side }, queue] of this.queues) {
      queue.producer = this.channel(producer, side);
      queue.consumer = this.channel(consumer, side);
      const remote = producer.scheduling.core !== consumer.scheduling.core;
      queue.missCycles = remote ? this.context.costs.smpRemoteEntryCycles : 0;
    }
  }

  private channel(pd: WiredPd, side: WiredQueue['side']): Channel {
    const component = this.components.get(pd);
    if (component === undefined) throw new Error(`${pd.name} was not built`);
    if (component instanceof Driver) return component.channel(side === 'rx' ? REFILL : TRANSMIT);
    return component.channel();
  }
}

/** Whether the packets that come by some links were last written by a PD on another core than `reader`'s. */
export function wroteRemotely(links: readonly WiredLink[], reader: WiredPd): boolean {
  const writer = links.findLast(({ free }) => free.isPool)?.used.producer;
  return writer !== undefined && writer.kind !== 'driver' && writer.scheduling.core !== reader.scheduling.core;
}
