import { hasTraffic, type Point, type SddfClient, type SddfSystem } from '../config.js';
import type { Clock } from '../engine/clock.js';
import type { Account, Tracer } from '../engine/usage.js';
import type { Board } from '../net/board.js';
import type { Buffer } from '../net/buffer.js';
import { Stage } from '../net/flow.js';
import { Nic } from '../net/nic.js';
import { Ring } from '../net/ring.js';
import type { Testbed } from '../testbed.js';
import { Irq } from '../sel4/irq.js';
import { Kernel } from '../sel4/kernel.js';
import type { Channel } from '../sel4/thread.js';
import { APPS } from './apps/index.js';
import { Arp } from './arp.js';
import { type Client, type ClientParts, TICK } from './client.js';
import type { Component, Context } from './component.js';
import { Copier } from './copier.js';
import { Driver, IRQ, REFILL, TRANSMIT } from './driver.js';
import { FAULTS } from './faults.js';
import { Neighbour } from './neighbour.js';
import { POLICIES } from './policies/index.js';
import { PluginPolicy, type TxPolicies } from './policies/plugin.js';
import { Port } from './port.js';
import { PROTOCOLS } from './protocol.js';
import { type Link, Queue } from './queue.js';
import { RxMux } from './rx-mux.js';
import { TcpClient } from './tcp-client.js';
import { Timer } from './timer.js';
import { TxCopier } from './tx-copier.js';
import { TxMux } from './tx-mux.js';
import { HEAP, UdpClient } from './udp-client.js';

/** What lwIP's heap spends on a packet besides its payload: the pbuf and room for headers. */
const PBUF_OVERHEAD_BYTES = 80;
/** ARP's queues are short, so that a flood of broadcasts cannot take the shared Rx buffers. */
const ARP_QUEUE_SIZE = 64;

/** Builds an sDDF system's components and the queues between them. */
export class SddfBoard implements Board {
  readonly nic: Nic;
  readonly rings: Ring[] = [];
  readonly buffers: Buffer[] = [];
  readonly neighbours: readonly Neighbour[];
  private readonly components: Component[] = [];
  private readonly context: Context;
  private readonly driver: Driver;
  private readonly timer: Timer;
  private readonly arp: Arp | null = null;

  constructor(
    private readonly clock: Clock,
    private readonly testbed: Testbed,
    private readonly point: Point,
    private readonly system: SddfSystem,
    policies: TxPolicies,
  ) {
    const { platform } = point;
    const kernel = new Kernel(clock, platform.costs, system.kernel === 'smp', platform.clockMhz);
    const context = (this.context = { kernel, costs: platform.costs, protocol: PROTOCOLS[system.protocol] });
    const { ringDescriptors, txCoalesceFrames, txCoalesceUs } = platform.nic;
    const txCoalescing = { frames: txCoalesceFrames, timerCycles: kernel.cycles(txCoalesceUs) };
    const nic = (this.nic = new Nic(clock, testbed, ringDescriptors, { frames: 1, timerCycles: 0 }, txCoalescing));
    nic.irqStuck = platform.nic.irq === 'stuck';
    this.rings.push(...nic.rings);

    const { queues } = system.driver;
    const allTxBuffers = system.clients.reduce((sum, client) => sum + client.queues.txFree, ARP_QUEUE_SIZE);
    const rx = this.link('driver_rx', queues.rxUsed, queues.rxFree, Stage.DriverRx);
    const tx = this.link('driver_tx', queues.txUsed, allTxBuffers, Stage.DriverTx);
    const rxLinks = system.clients.map(({ name, queues }) =>
      this.link(`${name}.rx`, queues.rxUsed, queues.rxFree, Stage.RxUsed),
    );
    const txLinks = system.clients.map(({ name, queues, txCopier }) =>
      this.link(`${name}.${txCopier === null ? 'tx' : 'mux_tx'}`, queues.txUsed, queues.txFree, Stage.TxUsed),
    );
    const arpRx = system.arp && this.link('arp_rx', ARP_QUEUE_SIZE, queues.rxFree, Stage.RxUsed);
    const arpTx = system.arp && this.link('arp_tx', ARP_QUEUE_SIZE, ARP_QUEUE_SIZE, Stage.TxUsed);

    const driver = (this.driver = this.add(new Driver(context, 'driver', system.driver, nic, rx, tx)));
    if (system.txDriver) driver.transmitter = this.add(new Driver(context, 'tx_driver', system.txDriver, nic, rx, tx));
    const irq = (driver.irq = driver.transmitter.irq = new Irq(driver.thread, IRQ, nic));
    this.timer = this.add(new Timer(context, system.timer));
    const rxMux = this.add(new RxMux(context, system.rxMux, rx, arpRx ? [...rxLinks, arpRx] : rxLinks)).channel();
    const policy = system.txMux.plugin
      ? new PluginPolicy(system.txMux.plugin, policies, point, clock)
      : new POLICIES[system.txMux.order]();
    const txMux = this.add(
      new TxMux(context, system, policy, tx, arpTx ? [...txLinks, arpTx] : txLinks, this.timer),
    ).channel();
    this.connect(rx, driver.channel(REFILL), rxMux);
    this.connect(tx, txMux, driver.transmitter.channel(TRANSMIT), driver.channel());

    if (system.arp && arpRx && arpTx) {
      this.arp = this.add(new Arp(context, system.arp, arpRx, arpTx, system.clients.length));
      this.connect(arpRx, rxMux, this.arp.channel());
      this.connect(arpTx, this.arp.channel(), txMux);
      this.stock(arpTx.free, system.clients.length).wantsSignal = false;
    }
    system.clients.forEach((client, i) => {
      this.addClient(client, i, { link: rxLinks[i], mux: rxMux }, { link: txLinks[i], mux: txMux });
    });

    this.neighbours = (system.others ?? []).map((config) => this.add(new Neighbour(context, config)));

    this.stock(rx.free, 0);
    while (!nic.rxRingFull && !rx.free.empty) nic.provide(rx.free.shift());
    rx.free.wantsSignal = !nic.rxRingFull;
    testbed.switch.watcher = irq;
    irq.update();
  }

  get cores(): Board['cores'] {
    return this.context.kernel.cores.map(({ index, timeline }) => ({ index, usage: timeline.usage }));
  }

  get accounts(): readonly Account[] {
    return [...this.components.map(({ thread }) => thread.account), this.context.kernel.toIdle];
  }

  runUntil(end: number): void {
    this.clock.runUntil(end);
    this.nic.catchUp();
    for (const core of this.context.kernel.cores) core.timeline.book();
  }

  trace(tracer: Tracer): void {
    this.context.kernel.tracer = tracer;
  }

  driverBudgetCycles(): number {
    const { budget, core } = this.driver.thread;
    const { now } = this.clock;
    if (budget.headStart > now) return 0;
    if (core.current === this.driver.thread) return Math.max(0, budget.headStart + budget.headAmount - now);
    return budget.headAmount + (budget.tailStart <= now ? budget.tailAmount : 0);
  }

  private addClient(config: SddfClient, index: number, rxSide: MuxSide, txSide: MuxSide): void {
    const { context } = this;
    const { name, queues, hasCopier, txCopier } = config;
    const rx = hasCopier
      ? this.link(`${name}.client_rx`, queues.clientRx, queues.clientRx, Stage.ClientRx)
      : rxSide.link;
    const tx = txCopier === null ? txSide.link : this.link(`${name}.tx`, queues.txUsed, queues.txFree, Stage.TxUsed);
    const lost = this.ring(`${name}.lost`, config.fault === null ? 1 : queues.clientRx + queues.txFree);
    const port = new (config.fault === null ? Port : FAULTS[config.fault])(rx, tx, lost);

    const copier = hasCopier ? this.add(new Copier(context, config, rxSide.link, rx, lost)).channel() : null;
    const softwareChecksums = this.point.platform.nic.checksums === 'software';
    const client = this.add(
      this.newClient(config, {
        index,
        port,
        timer: this.timer,
        arp: this.arp,
        softwareChecksums,
        findsDataCold: !hasOwnCore(config, this.system),
      }),
    );
    this.connect(rxSide.link, rxSide.mux, copier ?? client.channel());
    if (copier !== null) {
      this.connect(rx, copier, client.channel());
      this.stock(rx.free, index).wantsSignal = false;
    }
    this.stock(tx.free, index).wantsSignal = false;
    if (txCopier === null) this.connect(tx, client.channel(), txSide.mux);
    else {
      const guard = this.add(new TxCopier(context, `${name}.tx_copier`, txCopier, tx, txSide.link, lost)).channel();
      this.connect(tx, client.channel(), guard);
      this.connect(txSide.link, guard, txSide.mux);
      if (txCopier.checks.includes('copy')) this.stock(txSide.link.free, index).wantsSignal = false;
    }
    client.thread.core.start(client.channel(TICK));
  }

  private newClient(config: SddfClient, parts: ClientParts): Client {
    const { context, system } = this;
    const peer = this.testbed.peers[parts.index];
    if (config.transport === 'tcp' && system.tcp !== null)
      return new TcpClient(context, config, parts, system.tcp, peer.generators);
    const heapPackets = Math.floor(context.protocol.heapBytes / (config.packetBytes + PBUF_OVERHEAD_BYTES));
    const heap = this.stock(this.ring(`${config.name}.heap`, APPS[config.app].answers ? 1 : heapPackets), HEAP);
    const backlog = this.ring(`${config.name}.backlog`, parts.port.rx.free.capacity + heap.capacity);
    return new UdpClient(context, config, parts, new APPS[config.app](peer), backlog, heap);
  }

  private add<Kind extends Component>(component: Kind): Kind {
    this.components.push(component);
    return component;
  }

  private link(name: string, usedSize: number, freeSize: number, stage: Stage): Link {
    const spare = this.context.protocol.spareSlots;
    const used = new Queue(this.clock, `${name}_used`, usedSize - spare, this.testbed.filler, stage);
    const free = new Queue(this.clock, `${name}_free`, freeSize - spare, this.testbed.filler, Stage.None);
    this.rings.push(used, free);
    return { used, free };
  }

  private ring(name: string, capacity: number): Ring {
    const ring = new Ring(this.clock, name, capacity, this.testbed.filler);
    this.rings.push(ring);
    return ring;
  }

  /** Fills a ring with a new pool of buffers. */
  private stock<Kind extends Ring>(ring: Kind, owner: number): Kind {
    for (const buffer of this.testbed.buffers(ring.capacity, owner)) {
      ring.push(buffer);
      this.buffers.push(buffer);
    }
    return ring;
  }

  private connect({ used, free }: Link, sender: Channel, receiver: Channel, returner = receiver): void {
    for (const [queue, producer, consumer] of [
      [used, sender, receiver],
      [free, returner, sender],
    ] as const) {
      queue.producer = producer;
      queue.consumer = consumer;
      queue.missCycles = producer.thread.core === consumer.thread.core ? 0 : this.context.costs.smpRemoteEntryCycles;
    }
  }
}

interface MuxSide {
  readonly link: Link;
  readonly mux: Channel;
}

/** Whether a client and its copier are all that handles packets on their core. */
function hasOwnCore(client: SddfClient, { driver, txDriver, rxMux, txMux, clients }: SddfSystem): boolean {
  const neighbours = clients.filter((each) => each !== client && hasTraffic(each));
  const others = [driver, txDriver, rxMux, txMux, ...neighbours, ...neighbours.map(({ copier }) => copier)];
  return client.hasCopier && client.copier.core === client.core && others.every((each) => each?.core !== client.core);
}
