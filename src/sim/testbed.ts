import { linkRates, trafficOf } from './composition.js';
import type { ClientTraffic, Point } from './config.js';
import type { Clock } from './engine/clock.js';
import { Random } from './engine/random.js';
import { systemsOf } from './events.js';
import { Buffer } from './net/buffer.js';
import { BROADCAST, Flow, FRAMING_BYTES, udpFrameBytes } from './net/flow.js';
import { Host, type HostDelays } from './net/host.js';
import { Pacer } from './net/pacer.js';
import { sizesOf } from './net/sizes.js';
import { Switch } from './net/switch.js';
import { APPS } from './sddf/apps/index.js';
import { TcpGenerator } from './tcp/generator.js';
import type { Wiring } from './wiring/types.js';
import { pdsOn } from './wiring/wiring.js';

/**
 * Generators' clocks differ by about this share. Real ones differ less, but run for longer: either way
 * a run meets every alignment of their phases.
 */
const CLOCK_SPREAD = 0.01;
const GOLDEN_STEP = 0.618;
const ARP_PAYLOAD_BYTES = 18;

/** A client's or a flow's side of the test bed. */
export interface Peer {
  /** Where its packets come in. Null where they start on the board. */
  readonly port: Switch | null;
  /** The traffic that is measured: packets or, under TCP, messages. */
  readonly flow: Flow;
  /** The frames that carry it. */
  readonly frames: Flow;
  /** What a reply of the usual size takes of the wire. */
  readonly replyWireCycles: number;
  readonly generators: readonly Host[];
  /** Takes the data that the client originates. */
  readonly sink: Host;
  /** Sends and takes what is not measured: requests, handshakes, the odd reply. */
  readonly control: Host;
}

/** Everything outside the board. */
export class Testbed {
  /** One for each NIC. */
  readonly ports: readonly Switch[];
  /** One for each of `trafficOf`. */
  readonly peers: readonly Peer[];
  /** It is on the first NIC's link. */
  readonly broadcaster: Host;
  /** Fills the unused slots of rings. */
  readonly filler: Buffer;
  private readonly delays: HostDelays;
  /** For each peer. */
  private readonly pacers: (readonly Pacer[])[] = [];
  private traffic: readonly ClientTraffic[];

  constructor(
    private readonly clock: Clock,
    private readonly point: Point,
    /** Null under Linux. */
    private readonly wiring: Wiring | null,
  ) {
    const { clockMhz, testbed } = point.platform;
    this.delays = {
      fixedCycles: testbed.delayUs * clockMhz,
      moderationCycles: testbed.moderationUs * clockMhz,
      wakeCycles: testbed.wakeUs * clockMhz,
    };
    this.ports = linkRates(point).map((mbps) => new Switch(testbed.switchBufferKib * 1024, (8 * clockMhz) / mbps));
    const [first] = this.ports;
    this.broadcaster = new Host(new Flow(BROADCAST, ARP_PAYLOAD_BYTES, first.cyclesPerByte), this.delays);
    this.filler = new Buffer(false, this.broadcaster);
    if (point.broadcastPps > 0) {
      this.broadcaster.gapCycles = (clockMhz * 1e6) / point.broadcastPps;
      this.broadcaster.start(first, this.broadcaster.gapCycles * new Random(point.seed, BROADCAST).next());
    }
    this.traffic = trafficOf(point.system);
    this.peers = this.traffic.map((client, index) => this.peer(client, index));
  }

  /** Every flow of frames. */
  get flows(): readonly Flow[] {
    return [this.broadcaster.flow, ...this.peers.flatMap((peer) => [peer.frames, peer.control.flow])];
  }

  setLoads(traffic: readonly ClientTraffic[]): void {
    for (const [i, { loadMbps }] of traffic.entries())
      if (loadMbps !== null && loadMbps !== this.traffic[i].loadMbps)
        for (const pacer of this.pacers[i]) pacer.change(loadMbps, this.clock.now);
    this.traffic = traffic;
  }

  buffers(count: number, onHeap = false): Buffer[] {
    return Array.from({ length: count }, () => new Buffer(onHeap, this.broadcaster));
  }

  private peer(client: ClientTraffic, index: number): Peer {
    const { port, outPort, passesStages } = this.portsOf(index);
    const newFlow = (): Flow => new Flow(index, client.packetBytes, port?.cyclesPerByte ?? 0);
    const flow = newFlow();
    const frames = client.transport === 'tcp' ? newFlow() : flow;
    flow.booksOnArrival = passesStages && frames === flow;
    const everLoaded = systemsOf(this.point).some((system) => trafficOf(system)[index].loadMbps);
    this.pacers[index] = everLoaded ? this.generators(client, { flow, frames, port }) : [];
    for (const pacer of this.pacers[index]) pacer.start(client.loadMbps ?? 0);
    const replyBytes = udpFrameBytes(client.replyBytes ?? client.packetBytes) + FRAMING_BYTES;
    const peer = {
      port,
      flow,
      frames,
      replyWireCycles: replyBytes * (outPort?.cyclesPerByte ?? 0),
      generators: this.pacers[index].map(({ host }) => host),
      sink: new Host(flow, this.delays),
      control: new Host(newFlow(), this.delays),
    };
    if (port !== null) APPS[client.app].connect?.(peer, port, this.point.platform.clockMhz);
    return peer;
  }

  private portsOf(index: number): { port: Switch | null; outPort: Switch | null; passesStages: boolean } {
    const { wiring, ports } = this;
    if (wiring === null) return { port: ports[0], outPort: ports[0], passesStages: false };
    const route = wiring.routes[index];
    return {
      port: route.from && ports[wiring.nics.indexOf(route.from)],
      outPort: route.to && ports[wiring.nics.indexOf(route.to)],
      passesStages: pdsOn(route).some(({ kind }) => kind === 'forwarder' || kind === 'vswitch'),
    };
  }

  private generators(client: ClientTraffic, peer: Pick<Peer, 'flow' | 'frames' | 'port'>): Pacer[] {
    const { flow, port } = peer;
    const { seed, platform } = this.point;
    const { generators: count } = client;
    const streams = Array.from({ length: count }, (_, i) => new Random(seed, flow.client, i));
    // Each client's spread is its own, so that no two clients' generators keep step either.
    const spread = CLOCK_SPREAD * (1 + ((GOLDEN_STEP * flow.client) % 1));
    const rates = streams.map((random, i) => 1 + (spread * (i + 0.2 + 0.6 * random.next())) / count);
    const totalRate = rates.reduce((sum, rate) => sum + rate);
    const gapFor = (loadMbps: number): number => (flow.payloadBytes * 8 * platform.clockMhz) / loadMbps;
    return streams.map((random, i) => {
      const host = client.transport === 'tcp' ? this.tcpGenerator(client, peer) : new Host(flow, this.delays);
      host.timesReplies = true;
      if (client.packetMix) host.sizes = sizesOf(client.packetMix, random);
      return new Pacer(host, port, client, random, (loadMbps) => (gapFor(loadMbps) * totalRate) / rates[i]);
    });
  }

  private tcpGenerator(
    { replyBytes }: ClientTraffic,
    { flow: messages, frames, port }: Pick<Peer, 'flow' | 'frames' | 'port'>,
  ): Host {
    const { platform, system } = this.point;
    if (system.stack !== 'sddf' || system.tcp === null || port === null)
      throw new Error('TCP is modelled only between the test bed and sDDF');
    return new TcpGenerator(frames, this.delays, {
      clock: this.clock,
      port,
      messages,
      replyBytes,
      clockMhz: platform.clockMhz,
      sendBufferBytes: platform.testbed.sendBufferKib * 1024,
      windowBytes: system.tcp.windowBytes,
    });
  }
}
