import type { ClientTraffic, Point } from './config.js';
import type { Clock } from './engine/clock.js';
import { Random } from './engine/random.js';
import { ARRIVALS } from './net/arrivals.js';
import { Buffer } from './net/buffer.js';
import { BROADCAST, Flow, udpFrameBytes } from './net/flow.js';
import { Host, type HostDelays } from './net/host.js';
import { sizesOf } from './net/sizes.js';
import { Switch } from './net/switch.js';
import { APPS } from './sddf/apps/index.js';
import { TcpGenerator } from './tcp/generator.js';

/**
 * Generators' clocks differ by about this share. Real ones differ less, but run for longer: either way
 * a run meets every alignment of their phases.
 */
const CLOCK_SPREAD = 0.01;
const GOLDEN_STEP = 0.618;
const ARP_PAYLOAD_BYTES = 18;

/** A client's side of the test bed. */
export interface Peer {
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
  readonly switch: Switch;
  readonly peers: readonly Peer[];
  readonly broadcaster: Host;
  /** Fills the unused slots of rings. */
  readonly filler: Buffer;
  private readonly cyclesPerByte: number;
  private readonly delays: HostDelays;

  constructor(
    private readonly clock: Clock,
    private readonly point: Point,
  ) {
    const { clockMhz, nic, testbed } = point.platform;
    this.cyclesPerByte = (8 * clockMhz) / nic.linkMbps;
    this.delays = {
      fixedCycles: testbed.delayUs * clockMhz,
      moderationCycles: testbed.moderationUs * clockMhz,
      wakeCycles: testbed.wakeUs * clockMhz,
    };
    this.switch = new Switch(testbed.switchBufferKib * 1024 * this.cyclesPerByte);
    this.broadcaster = new Host(new Flow(BROADCAST, ARP_PAYLOAD_BYTES, this.cyclesPerByte), this.delays);
    this.filler = new Buffer(0, this.broadcaster);
    if (point.broadcastPps > 0) {
      this.broadcaster.gapCycles = (clockMhz * 1e6) / point.broadcastPps;
      this.broadcaster.start(this.switch, this.broadcaster.gapCycles * new Random(point.seed, BROADCAST).next());
    }
    this.peers = point.system.clients.map((client, index) => this.peer(client, index));
  }

  /** Every flow of frames. */
  get flows(): readonly Flow[] {
    return [this.broadcaster.flow, ...this.peers.flatMap((peer) => [peer.frames, peer.control.flow])];
  }

  buffers(count: number, owner = 0): Buffer[] {
    return Array.from({ length: count }, () => new Buffer(owner, this.broadcaster));
  }

  private peer(client: ClientTraffic, index: number): Peer {
    const newFlow = (): Flow => new Flow(index, client.packetBytes, this.cyclesPerByte);
    const flow = newFlow();
    const frames = client.transport === 'tcp' ? newFlow() : flow;
    const generators = client.loadMbps ? this.generators(client, client.loadMbps, flow, frames) : [];
    const peer = {
      flow,
      frames,
      replyWireCycles: flow.wireCyclesOf(udpFrameBytes(client.replyBytes ?? client.packetBytes)),
      generators,
      sink: new Host(flow, this.delays),
      control: new Host(newFlow(), this.delays),
    };
    APPS[client.app].connect?.(peer, this.switch, this.point.platform.clockMhz);
    return peer;
  }

  private generators(client: ClientTraffic, loadMbps: number, flow: Flow, frames: Flow): Host[] {
    const { seed, platform } = this.point;
    const { generators: count, arrivals, burstPackets } = client;
    const streams = Array.from({ length: count }, (_, i) => new Random(seed, flow.client, i));
    // Each client's spread is its own, so that no two clients' generators keep step either.
    const spread = CLOCK_SPREAD * (1 + ((GOLDEN_STEP * flow.client) % 1));
    const rates = streams.map((random, i) => 1 + (spread * (i + 0.2 + 0.6 * random.next())) / count);
    const totalRate = rates.reduce((sum, rate) => sum + rate);
    const gapCycles = (flow.payloadBytes * 8 * platform.clockMhz) / loadMbps;
    return streams.map((random, i) => {
      const host = client.transport === 'tcp' ? this.tcpGenerator(client, flow, frames) : new Host(flow, this.delays);
      const meanGap = (gapCycles * totalRate) / rates[i];
      host.timesReplies = true;
      host.gapCycles = meanGap;
      if (arrivals !== 'paced')
        host.gaps = ARRIVALS[arrivals]({ meanGap, leastGap: flow.wireCycles, burstPackets, random });
      if (client.packetMix) host.sizes = sizesOf(client.packetMix, random);
      host.start(this.switch, meanGap * burstPackets * random.next());
      return host;
    });
  }

  private tcpGenerator({ replyBytes }: ClientTraffic, messages: Flow, frames: Flow): Host {
    const { platform, system } = this.point;
    if (system.stack !== 'sddf' || system.tcp === null) throw new Error('TCP is modelled only on sDDF');
    return new TcpGenerator(frames, this.delays, {
      clock: this.clock,
      port: this.switch,
      messages,
      replyBytes,
      clockMhz: platform.clockMhz,
      sendBufferBytes: platform.testbed.sendBufferKib * 1024,
      windowBytes: system.tcp.windowBytes,
    });
  }
}
