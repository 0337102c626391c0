import { setTimeout as sleep } from 'node:timers/promises';
import { type Endpoint, PORTS } from '../../board/lab/lab.js';
import { LINKS } from '../../board/load/link.js';
import { Utilisation } from '../../board/target/utilisation.js';
import { awaiting, deadline } from '../../io/deadline.js';
import type { Traffic } from '../../results/count-files.js';
import type { Qemu } from './qemu.js';
import type { Qmp } from './qmp.js';

export const ANSWER_S = 5;
/** QEMU delays an ACK until the guest's clock has moved on, which may take one of lwIP's ticks. */
const LONGEST_ACK_MS = 1000;
const INTERRUPT_STATUS = 0x60;

export interface BurstSender {
  /** Sends one burst, or one TCP message, and waits for the echoes. It leaves the guest running. */
  readonly send: () => Promise<void>;
  readonly close: () => void;
}

/** Sends controlled traffic to the benchmarking client of a guest that is up. */
export class Guest {
  constructor(
    readonly qemu: Qemu,
    readonly qmp: Qmp,
    private endpoint: Endpoint,
    readonly signal: AbortSignal,
  ) {}

  /** Null where the image has none. */
  async utilisationPort(): Promise<Utilisation | null> {
    const port = await Utilisation.find(this.endpoint, this.signal);
    this.signal.throwIfAborted();
    if (port !== null) this.endpoint = port.correct(this.endpoint);
    return port;
  }

  /** Its first burst is sent at once, as that pays for ARP and for cold paths. */
  async open(traffic: Traffic): Promise<BurstSender> {
    const sender = await (traffic.transport === 'tcp' ? this.connect(traffic) : this.openUdp(traffic));
    try {
      await sender.send();
    } catch (error) {
      sender.close();
      throw error;
    }
    return sender;
  }

  async hasInterrupt(): Promise<boolean> {
    const answer = await this.qmp.monitor(`xp /1wx ${this.qemu.nicAddress + INTERRUPT_STATUS}`);
    return Number(answer.split(':')[1]) !== 0;
  }

  /** Waits for QEMU to acknowledge what `exchange` gets the guest to send. A later message might otherwise carry that ACK. */
  private async acknowledged(exchange: () => Promise<void>): Promise<void> {
    const { mirror } = this.qemu;
    const acks = mirror.bareAcks;
    await exchange();
    for (const untilMs = Date.now() + LONGEST_ACK_MS; mirror.bareAcks === acks && Date.now() < untilMs;) await sleep(1);
  }

  private async openUdp({ payload_bytes: bytes, burst }: Traffic): Promise<BurstSender> {
    const { qmp, signal } = this;
    const { mirror } = this.qemu;
    const listener = { receive: () => undefined, fail: () => undefined };
    const link = await LINKS.udp({ host: this.endpoint.host, port: this.endpoint.ports.udp }, listener, signal);
    const send = async (): Promise<void> => {
      Object.assign(mirror, { arrived: 0, echoed: 0, payloadBytes: bytes });
      // Sent to a guest that stands still, they all arrive under one interrupt.
      await qmp.execute('stop');
      for (let i = 0; i < burst; i++) link.send(Buffer.alloc(bytes, i));
      await mirror.until(() => mirror.arrived >= burst, 'the guest to answer ARP', deadline(signal, ANSWER_S));
      await qmp.execute('cont');
      await mirror
        .until(() => mirror.echoed >= burst, 'echoes', deadline(signal, ANSWER_S))
        .catch(() => {
          signal.throwIfAborted();
          const lost = `${burst - mirror.echoed} of a burst of ${burst}, of ${bytes} bytes, got no echo`;
          throw new Error(
            `the image drops packets: ${lost}. It must echo UDP on port ${PORTS.udp}, with queues that hold 32`,
          );
        });
    };
    return { send, close: () => link.close() };
  }

  private async connect({ payload_bytes: bytes }: Traffic): Promise<BurstSender> {
    let echoed = (): void => undefined;
    const listener = { receive: () => echoed(), fail: () => undefined };
    const link = await LINKS.tcp({ host: this.endpoint.host, port: this.endpoint.ports.tcp }, listener, this.signal);
    const exchange = async (): Promise<void> => {
      const echo = new Promise<void>((resolve) => (echoed = resolve));
      await this.qmp.execute('cont');
      link.send(Buffer.alloc(bytes, 1));
      await awaiting('an echo', deadline(this.signal, ANSWER_S), echo).catch(() => {
        this.signal.throwIfAborted();
        throw new Error(
          `the image drops TCP messages: one of ${bytes} bytes got no echo. It must echo TCP on port ${PORTS.tcp}`,
        );
      });
    };
    return { send: () => this.acknowledged(exchange), close: () => link.close() };
  }
}
