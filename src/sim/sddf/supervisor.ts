// Changes a running system: swaps its Tx muxes, makes its clients misbehave, and restarts them.
import { nicsOf } from '../composition.js';
import type { SddfSystem } from '../config.js';
import type { SystemEvent } from '../events.js';
import type { Buffer } from '../net/buffer.js';
import { Drop } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import { type Channel, Thread } from '../sel4/thread.js';
import { txProgramOf } from './build/muxes.js';
import type { Site } from './build/site.js';
import type { Client } from './client.js';
import { portFor } from './faults.js';
import type { TxMux } from './tx-mux.js';

/** The mux's parent has 101 in sDDF's experiment. The half keeps a driver at 101 out too, when the mux's timeslice ends in mid-swap. */
const SWAPPER_PRIORITY = 101.5;

export class Supervisor {
  /** A passive server for each Tx mux that is ever swapped, by its NIC's index. */
  readonly swappers = new Map<number, Thread>();
  private system: SddfSystem;
  /** For each client, how many restarts it is still down for. */
  private readonly downs: number[];

  constructor(
    private readonly site: Site,
    private readonly txMuxes: readonly TxMux[],
    private readonly clients: readonly Client[],
  ) {
    const { system, point, wiring } = site.plan;
    this.system = system;
    this.downs = clients.map(() => 0);
    for (const nic of new Set(point.timeline?.events.flatMap(({ swap }) => swap?.nics ?? []))) {
      const { txMux } = nicsOf(system)[nic];
      const scheduling = { ...txMux, priority: Math.max(SWAPPER_PRIORITY, txMux.priority) };
      const name = `${wiring.nics[nic].prefix}swapper`;
      this.swappers.set(nic, new Thread(site.context.kernel, name, scheduling, 0, { onWakeup: () => true }));
    }
  }

  apply({ system, swap, restart }: SystemEvent): void {
    const before = this.system;
    this.system = system;
    for (const [nic, swapper] of this.swappers) {
      if (swap?.nics.includes(nic) !== true) continue;
      const program = txProgramOf(this.site, this.site.plan.wiring.nics[nic], system, this.txMuxes[nic].inputs);
      this.txMuxes[nic].swaps.push({ program, swapper, cycles: this.site.context.kernel.cycles(swap.costUs) });
      wake(this.txMuxes[nic].channel());
    }
    for (const [i, client] of this.clients.entries()) {
      if (system.clients[i].fault !== before.clients[i].fault && this.downs[i] === 0) this.resume(i);
      client.followLoad();
    }
    if (restart === undefined) return;
    this.downs[restart.client]++;
    this.clients[restart.client].stop();
  }

  /** Counts as lost what waits for a client that is down. The buffers stay where they are, until the restart ends. */
  countLosses(): void {
    const { site } = this;
    for (const [i, { backlogs }] of this.clients.entries()) {
      if (this.downs[i] === 0) continue;
      const inputs = site.plan.wiring.clients[i].rx.map(({ used }) => site.queue(used));
      for (const buffer of [...inputs, ...backlogs].flatMap(contentsOf)) buffer.drop(Drop.Restart);
    }
  }

  /** A restart has ended. */
  bringUp(index: number): void {
    if (--this.downs[index] > 0) return;
    const client = this.clients[index];
    this.reclaim(client);
    client.start();
    this.resume(index);
    const { rx, tx } = client.port;
    for (const channel of [rx.used.producer, rx.free.consumer, tx.used.consumer, tx.free.producer]) wake(channel);
  }

  /** Has a client look at its queues, and treat them as its fault now says. */
  private resume(index: number): void {
    const client = this.clients[index];
    client.port = portFor(this.system.clients[index].fault, client.port);
    wake(client.channel());
  }

  /** Each buffer that is not on its way through another PD goes back to its pool, once. */
  private reclaim(client: Client): void {
    const { rx, tx, lost } = client.port;
    const { pools, rings } = this.site;
    const ownPools = [rx.free, tx.free, ...client.heaps].filter((ring) => pools.has(ring));
    const held = new Set([rx.used, lost, ...client.backlogs, ...ownPools].flatMap(drain));
    for (const queue of [rx.used, tx.free]) queue.room = queue.capacity;
    const elsewhere = new Set(rings.flatMap(contentsOf));
    for (const pool of ownPools) {
      for (const buffer of pools.get(pool) ?? []) {
        held.delete(buffer);
        if (!elsewhere.has(buffer)) pool.push(wipe(buffer));
      }
    }
    // What is left was only lent to it, as it has no copier.
    for (const buffer of held) rx.free.enqueue(wipe(buffer));
  }
}

function contentsOf(ring: Ring): Buffer[] {
  return Array.from({ length: ring.length }, (_, i) => ring.at(i));
}

function drain(ring: Ring): Buffer[] {
  return Array.from({ length: ring.length }, () => ring.shift());
}

function wipe(buffer: Buffer): Buffer {
  buffer.drop(Drop.Restart);
  buffer.badAddress = buffer.tampered = false;
  return buffer;
}

function wake(channel: Channel | null): void {
  channel?.thread.core.start(channel);
}
