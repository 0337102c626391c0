import type { Account, Tracer } from '../engine/usage.js';
import type { Board } from '../net/board.js';
import type { Buffer } from '../net/buffer.js';
import { Nic } from '../net/nic.js';
import type { Ring } from '../net/ring.js';
import { Irq } from '../sel4/irq.js';
import { lastOf } from '../wiring/links.js';
import type { WiredNic } from '../wiring/types.js';
import { Arp } from './arp.js';
import { buildClient } from './build/clients.js';
import { buildRxMux, buildTxMux } from './build/muxes.js';
import { type Blueprint, Site } from './build/site.js';
import { buildForwarder, buildVswitch } from './build/stages.js';
import { TICK } from './client.js';
import type { Component } from './component.js';
import { Driver, IRQ } from './driver.js';
import { NeighbourPd } from './neighbour.js';
import { Supervisor } from './supervisor.js';
import { Timer } from './timer.js';
import type { TxMux } from './tx-mux.js';

/** An sDDF system, built from its wiring. The order in which its threads are made breaks ties between them. */
export class SddfBoard implements Board {
  readonly nics: readonly Nic[];
  readonly neighbours: readonly NeighbourPd[];
  readonly arbiters: readonly TxMux[];
  readonly supervisor: Supervisor;
  private readonly txMuxes: TxMux[] = [];
  private readonly site: Site;
  private readonly drivers: readonly Driver[];

  constructor(private readonly plan: Blueprint) {
    const { wiring, system } = plan;
    const site = (this.site = new Site(plan));
    const { context } = site;
    this.nics = wiring.nics.map((nic, i) => this.buildNic(nic, i));
    this.makeSharedQueues();
    this.drivers = wiring.nics.map((nic, i) => this.buildDriver(nic, this.nics[i]));
    const timer = site.add(wiring.timer, new Timer(context, system.timer));
    const { txMuxes } = this;
    for (const nic of wiring.nics) {
      buildRxMux(site, nic);
      txMuxes.push(buildTxMux(site, nic, timer));
    }
    this.arbiters = txMuxes.filter(({ arbitrates }) => arbitrates);
    const arp = this.buildArp();
    if (wiring.vswitch) buildVswitch(site, wiring.vswitch);
    const clients = wiring.clients.map((_, i) => buildClient(site, i, timer, arp));
    for (const forwarder of wiring.forwarders) buildForwarder(site, forwarder);
    const others = wiring.pds.filter(({ kind }) => kind === 'neighbour');
    this.neighbours = system.others.map((config) => new NeighbourPd(context, config));
    for (const [i, neighbour] of this.neighbours.entries()) site.add(others[i], neighbour);
    site.connect();
    this.supervisor = new Supervisor(site, txMuxes, clients);

    for (const client of clients) client.thread.core.start(client.channel(TICK));
    wiring.nics.forEach((nic, i) => this.startNic(nic, i));
  }

  get limiterWindowEnd(): number | undefined {
    return this.txMuxes.find(({ limiter }) => limiter !== null)?.limiter?.windowEnd;
  }

  get rings(): readonly Ring[] {
    return this.site.rings;
  }

  get buffers(): readonly Buffer[] {
    return this.site.buffers;
  }

  get components(): readonly Component[] {
    return [...this.site.components.values()];
  }

  get cores(): Board['cores'] {
    return this.site.context.kernel.cores.map(({ index, timeline }) => ({ index, usage: timeline.usage }));
  }

  get accounts(): readonly Account[] {
    const threads = [...this.components.map(({ thread }) => thread), ...this.supervisor.swappers.values()];
    return [...threads.map(({ account }) => account), this.site.context.kernel.toIdle];
  }

  runUntil(end: number): void {
    this.plan.clock.runUntil(end);
    for (const nic of this.nics) nic.catchUp();
    this.supervisor.countLosses();
    for (const core of this.site.context.kernel.cores) core.timeline.book();
  }

  trace(tracer: Tracer): void {
    this.site.context.kernel.tracer = tracer;
  }

  driverBudgetCycles(): number {
    const { thread } = this.drivers[0];
    const { budget, core } = thread;
    const { now } = this.plan.clock;
    if (budget.headStart > now) return 0;
    if (core.current === thread) return Math.max(0, budget.headStart + budget.headAmount - now);
    return budget.headAmount + (budget.tailStart <= now ? budget.tailAmount : 0);
  }

  private buildNic({ prefix }: WiredNic, index: number): Nic {
    const { clock, testbed, point } = this.plan;
    const { ringDescriptors, txCoalesceFrames, txCoalesceUs, irq, irqGapUs } = point.platform.nic;
    const attachment = { port: testbed.ports[index], filler: testbed.filler, prefix };
    const txCoalescing = { frames: txCoalesceFrames, timerCycles: this.site.context.kernel.cycles(txCoalesceUs) };
    const nic = new Nic(clock, attachment, ringDescriptors, { frames: 1, timerCycles: 0 }, txCoalescing);
    nic.irqGapCycles = Math.round(irqGapUs * point.platform.clockMhz);
    nic.irqStuck = irq === 'stuck';
    this.site.rings.push(...nic.rings);
    return nic;
  }

  /** Results list the muxes' queues first. */
  private makeSharedQueues(): void {
    const { nics, clients, arp } = this.plan.wiring;
    const links = [
      ...nics.flatMap(({ rx, tx }) => [rx, tx]),
      ...clients.map(({ rx }) => rx[0]),
      ...clients.map(({ tx }) => lastOf(tx)),
      ...(arp ? [arp.rx, arp.tx] : []),
    ];
    for (const link of links) this.site.link(link);
  }

  private buildDriver(wired: WiredNic, nic: Nic): Driver {
    const { site } = this;
    const rx = site.link(wired.rx);
    const tx = site.link(wired.tx);
    const build = (pd: WiredNic['driver']): Driver =>
      site.add(pd, new Driver(site.context, pd.name, pd.scheduling, nic, rx, tx));
    const driver = build(wired.driver);
    if (wired.transmitter !== wired.driver) driver.transmitter = build(wired.transmitter);
    driver.irq = driver.transmitter.irq = new Irq(driver.thread, IRQ, nic);
    return driver;
  }

  private buildArp(): Arp | null {
    const { site } = this;
    const { arp, clients } = this.plan.wiring;
    if (arp === null) return null;
    return site.add(
      arp.pd,
      new Arp(site.context, arp.pd.scheduling, site.link(arp.rx), site.link(arp.tx), clients.length),
    );
  }

  private startNic(wired: WiredNic, index: number): void {
    const nic = this.nics[index];
    const { irq } = this.drivers[index];
    const pool = this.site.queue(wired.rx.free);
    while (!nic.rxRingFull && !pool.empty) nic.provide(pool.shift());
    pool.wantsSignal = !nic.rxRingFull;
    this.plan.testbed.ports[index].watcher = irq;
    irq?.update();
  }
}
