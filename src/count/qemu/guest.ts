import { setTimeout as sleep } from 'node:timers/promises';
import { PORTS } from '../../board/lab/lab.js';
import { GREETING } from '../../board/target/connection.js';
import type { Traffic } from '../../results/count-files.js';
import { EVERYONE, type Host } from '../net/frames.js';
import { type TcpConnection } from '../net/tcp.js';
import { isEcho, isStream, type Service, trafficFor } from '../traffic.js';
import { type Qemu } from './qemu.js';
import { type Qmp } from './qmp.js';
import { type Wire } from './wire.js';

/** How long the guest may say nothing, where an answer is due. */
export const ANSWER_S = 5;
/** How long it may go on talking without giving that answer. */
const EXCHANGE_S = 120;

const TCP_TICK_MS = 500;
const INTERRUPT_STATUS = 0x60;

export const OWN_SERVER = 'For a server of your own, give --udp-port or --tcp-port, and --request';

export interface BurstSender {
  /** What must happen before each burst, and is no part of it. */
  readonly prepare?: () => Promise<void>;
  /** Sends one burst, one TCP message or one stream, and waits for the replies. */
  readonly send: () => Promise<void>;
  readonly close?: () => Promise<void>;
}

/** The guest left a request unanswered. */
export class NoAnswerError extends Error {}

/** Sends controlled traffic to a guest. The two take turns: it is stopped while frames are put before it. */
export class Guest {
  /** The one that gets the traffic. */
  host: Host = EVERYONE;
  /** Lets the guest run until it has done what it can. Each way of counting knows that better than this. */
  settle = async (): Promise<void> => {
    await this.qmp.execute('cont');
    await sleep(10);
  };
  private tcpPort: number;
  private utilisationPorts: readonly number[] = [PORTS.utilisation, PORTS.tcp];

  constructor(
    readonly qemu: Qemu,
    readonly qmp: Qmp,
    readonly wire: Wire,
    readonly service: Service,
    readonly signal: AbortSignal,
  ) {
    this.tcpPort = service.tcpPort ?? PORTS.tcp;
  }

  /** Goes on until nothing is due to the guest and `done` holds. False where it gives up. */
  async exchange(done = (): boolean => true, patienceS = ANSWER_S): Promise<boolean> {
    const { lan } = this.wire;
    const startMs = Date.now();
    let heardMs = startMs;
    for (let frames = lan.take(); ;) {
      const { heard } = lan;
      if (frames.length > 0) {
        await this.qmp.execute('stop');
        await this.wire.deliver(frames, this.signal);
      }
      await this.settle();
      frames = lan.take();
      if (frames.length === 0 && done()) return true;
      if (lan.heard > heard) heardMs = Date.now();
      if (frames.length === 0 && Date.now() > heardMs + 1000 * patienceS) return false;
      if (Date.now() > startMs + 1000 * EXCHANGE_S) return false;
    }
  }

  /** Whether the host's server is up: it answers a datagram or, where only TCP is counted, takes a connection. */
  async answers(patienceS: number): Promise<boolean> {
    const { lan } = this.wire;
    const [first] = trafficFor(this.service);
    if (first.transport === 'udp') return (await this.burst(first, patienceS)) === 0;
    const connection = lan.connect(this.host, this.tcpPort);
    await this.exchange(() => connection.state !== 'opening', patienceS);
    const open = connection.state === 'open';
    connection.reset();
    return open;
  }

  /** Null where the image has none. It has changed places with TCP echo between versions of sDDF, and is known by speaking first. */
  async utilisationPort(patienceS: number): Promise<TcpConnection | null> {
    for (const port of this.utilisationPorts) {
      const connection = await this.connect(port);
      const greets = (): boolean => connection.text.startsWith(GREETING);
      if (connection.state === 'open' && !greets()) await this.exchange(greets, patienceS);
      if (greets()) {
        this.utilisationPorts = [port];
        if (port === PORTS.tcp) this.tcpPort = this.service.tcpPort ?? PORTS.utilisation;
        return connection;
      }
      await this.close(connection);
    }
    return null;
  }

  /** lwIP times no segment until its TCP clock has ticked, which it does only while a connection is open. */
  async startTcpClock(): Promise<void> {
    const connection = await this.connect(this.tcpPort);
    await this.qmp.execute('cont');
    await sleep(TCP_TICK_MS);
    await this.close(connection);
  }

  async close(connection: TcpConnection | null): Promise<void> {
    connection?.reset();
    await this.exchange();
  }

  open(traffic: Traffic): BurstSender {
    return traffic.transport === 'tcp' ? this.openTcp(traffic) : this.openUdp(traffic);
  }

  async hasInterrupt(): Promise<boolean> {
    const answer = await this.qmp.monitor(`xp /1wx ${this.qemu.nicAddress + INTERRUPT_STATUS}`);
    return Number(answer.split(':')[1]) !== 0;
  }

  private async connect(port: number): Promise<TcpConnection> {
    const connection = this.wire.lan.connect(this.host, port);
    await this.exchange(() => connection.state !== 'opening');
    return connection;
  }

  /** Returns how many replies are lacking. An echo that is cut short counts as lacking. */
  private async burst({ payload_bytes: bytes, burst }: Traffic, patienceS?: number): Promise<number> {
    const { lan } = this.wire;
    const { udpPort = PORTS.udp, request } = this.service;
    lan.replies = [];
    for (let i = 0; i < burst; i++) lan.sendUdp(this.host, udpPort, request ?? Buffer.alloc(bytes, i));
    const lacking = (): number =>
      Math.max(0, burst - lan.replies.filter((length) => length === bytes || !isEcho(this.service)).length);
    await this.exchange(() => lacking() === 0, patienceS);
    return lacking();
  }

  private openUdp(traffic: Traffic): BurstSender {
    const send = async (): Promise<void> => {
      const lacking = await this.burst(traffic);
      const lost = `${lacking} of a burst of ${traffic.burst}, of ${traffic.payload_bytes} bytes, got no reply`;
      const remedy = this.service.request
        ? 'Each request must get one'
        : 'If it answers only certain requests, give one with --request';
      if (lacking > 0) throw new NoAnswerError(`the image drops packets: ${lost}. Its queues must hold 32. ${remedy}`);
    };
    return { send };
  }

  /** A server that closes the connection after each reply gets a new one for each request, and that counts with it. */
  private openTcp(traffic: Traffic): BurstSender {
    const payload = this.service.request ?? Buffer.alloc(traffic.payload_bytes * traffic.burst, 1);
    let last: TcpConnection | null = null;
    const close = (): Promise<void> => this.close(last);
    const send = async (): Promise<void> => {
      const connection = (last = last?.state === 'open' ? last : await this.connect(this.tcpPort));
      if (connection.state !== 'open')
        throw new NoAnswerError(`it takes no connection on TCP port ${this.tcpPort}. ${OWN_SERVER}`);
      const wanted = connection.receivedBytes + (isEcho(this.service) ? payload.length : 1);
      connection.write(payload);
      await this.exchange(
        () => connection.state === 'closed' || (connection.drained && connection.receivedBytes >= wanted),
      );
      if (connection.receivedBytes < wanted)
        throw new NoAnswerError(
          `${payload.length} bytes to TCP port ${this.tcpPort} got no whole reply. ${OWN_SERVER}`,
        );
    };
    // Each stream starts from the same congestion window.
    const prepare = async (): Promise<void> => {
      await close();
      last = await this.connect(this.tcpPort);
    };
    return { send, close, ...(isStream(traffic) && { prepare }) };
  }
}
