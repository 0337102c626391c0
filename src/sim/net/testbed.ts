import type { ClientTraffic, Point } from '../config.js';
import { Random } from '../engine/random.js';
import { Buffer } from './buffer.js';
import { BROADCAST, Flow } from './flow.js';
import { Host } from './host.js';
import { BurstRequester, HandshakeAnswerer } from './responders.js';
import { Switch } from './switch.js';

/**
 * Generators' clocks differ by about this share. Real ones differ less, but run for longer: either way
 * a run meets every alignment of their phases.
 */
const CLOCK_SPREAD = 0.01;
const GOLDEN_STEP = 0.618;
const ARP_PAYLOAD_BYTES = 18;
/** A peer that has had no answer for this long asks again. */
const RETRY_US = 500_000;

/** A client's side of the test bed. */
export interface Peer {
  /** The traffic that is measured. */
  readonly flow: Flow;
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

  constructor(private readonly point: Point) {
    const { clockMhz, nic, testbed } = point.platform;
    this.cyclesPerByte = (8 * clockMhz) / nic.linkMbps;
    this.switch = new Switch(testbed.switchBufferKib * 1024 * this.cyclesPerByte);
    this.broadcaster = this.host(new Flow(BROADCAST, ARP_PAYLOAD_BYTES, this.cyclesPerByte));
    this.filler = new Buffer(0, this.broadcaster);
    if (point.broadcastPps > 0) {
      this.pace(this.broadcaster, (clockMhz * 1e6) / point.broadcastPps, new Random(point.seed, BROADCAST));
    }
    this.peers = point.system.clients.map((client, index) => this.peer(client, index));
  }

  get flows(): readonly Flow[] {
    return [this.broadcaster.flow, ...this.peers.flatMap((peer) => [peer.flow, peer.control.flow])];
  }

  buffers(count: number, owner = 0): Buffer[] {
    return Array.from({ length: count }, () => new Buffer(owner, this.broadcaster));
  }

  private peer(client: ClientTraffic, index: number): Peer {
    const flow = new Flow(index, client.packetBytes, this.cyclesPerByte);
    const control = this.host(new Flow(index, client.packetBytes, this.cyclesPerByte));
    const peer = { flow, sink: this.host(flow), control };
    if (client.loadMbps !== null) this.addGenerators(flow, client.loadMbps, client.generators);
    else this.addResponder(peer, client.app === 'tx-mostly');
    return peer;
  }

  private addGenerators(flow: Flow, loadMbps: number, count: number): void {
    const { seed, platform } = this.point;
    const streams = Array.from({ length: count }, (_, i) => new Random(seed, flow.client, i));
    // Each client's spread is its own, so that no two clients' generators keep step either.
    const spread = CLOCK_SPREAD * (1 + ((GOLDEN_STEP * flow.client) % 1));
    const rates = streams.map((random, i) => 1 + (spread * (i + 0.2 + 0.6 * random.next())) / count);
    const totalRate = rates.reduce((sum, rate) => sum + rate);
    const gapCycles = (flow.payloadBytes * 8 * platform.clockMhz) / loadMbps;
    streams.forEach((random, i) => {
      const host = this.host(flow);
      host.timesReplies = true;
      this.pace(host, (gapCycles * totalRate) / rates[i], random);
    });
  }

  /** The other end of a client that transmits as fast as it can: in bursts on request, or after a handshake. */
  private addResponder({ sink, control }: Peer, requestsBursts: boolean): void {
    control.gapCycles = RETRY_US * this.point.platform.clockMhz;
    this.switch.add(control, requestsBursts ? 0 : Infinity);
    if (requestsBursts) sink.listener = new BurstRequester(this.switch, control);
    else sink.listener = control.listener = new HandshakeAnswerer(this.switch, control);
  }

  private pace(host: Host, gapCycles: number, random: Random): void {
    host.gapCycles = gapCycles;
    this.switch.add(host, gapCycles * random.next());
  }

  private host(flow: Flow): Host {
    const { clockMhz, testbed } = this.point.platform;
    return new Host(flow, testbed.delayUs * clockMhz, testbed.moderationUs * clockMhz, testbed.wakeUs * clockMhz);
  }
}
