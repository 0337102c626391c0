import { setTimeout as sleep } from 'node:timers/promises';
import { type Endpoint, PORTS } from '../board/lab/lab.js';
import { LINKS } from '../board/load/link.js';
import { Utilisation } from '../board/target/utilisation.js';
import { awaiting, deadline } from '../io/deadline.js';
import type { Traffic } from '../results/counts/windows.js';
import type { LogBlock } from '../results/hardware/serial-log.js';
import { Qemu } from './qemu.js';
import { Qmp } from './qmp.js';

/** Instructions that the guest runs on: after a burst's last reply, around START and STOP, and in the window without traffic. */
const AFTER_BURST = 60_000;
const AROUND_COMMAND = 500_000;
const IDLE = 100_000_000;
const LONGEST_ACK = 10_000_000;
const ANSWER_S = 5;
const IDLE_S = 60;

/** Sends controlled traffic to the benchmarking client of a guest that is up, a window at a time. */
export class Guest {
  private endpoint: Endpoint;

  constructor(
    private readonly qemu: Qemu,
    private readonly qmp: Qmp,
    endpoint: Endpoint,
    private readonly signal: AbortSignal,
  ) {
    this.endpoint = endpoint;
  }

  /** The first packets pay for ARP and for cold paths. */
  async warmUp(): Promise<void> {
    for (const burst of [1, 32]) await this.sendUdp({ protocol: 'udp', payload_bytes: 64, burst, packets: burst });
  }

  /** `long` makes a window without traffic last for one of lwIP's ticks. */
  async measure(traffic: Traffic, long: boolean): Promise<LogBlock> {
    const { signal, qemu } = this;
    const port = await Utilisation.find(this.endpoint, signal);
    signal.throwIfAborted();
    if (port === null) throw new Error(`the image has no utilisation port. ${BENCHMARK_BUILD}`);
    this.endpoint = port.correct(this.endpoint);
    const tcp = traffic.protocol === 'tcp' ? await this.connect(traffic) : null;
    try {
      await this.run(AROUND_COMMAND);
      qemu.console.mark();
      // The console tells when START has arrived, and a longer wait would only let more of lwIP's ticks in.
      void port.start();
      await this.run(IDLE, IDLE_S, () => qemu.console.hasSaid(/measurement starting/));
      await this.run(AROUND_COMMAND);
      if (traffic.protocol === 'udp') await this.sendUdp(traffic);
      else if (long) await this.run(IDLE, IDLE_S);
      await tcp?.send();
      await this.run(AROUND_COMMAND);
      port.stop();
      await port.result(signal);
      const block = await qemu.console.block(1, signal);
      if (block === undefined || block.components.length === 0)
        throw new Error(`the image prints no counters. ${BENCHMARK_BUILD}`);
      return block;
    } finally {
      port.close();
      tcp?.close();
    }
  }

  private async sendUdp({ payload_bytes: bytes, burst, packets }: Traffic): Promise<void> {
    const { qmp, signal } = this;
    const { mirror } = this.qemu;
    const listener = { receive: () => undefined, fail: () => undefined };
    const link = await LINKS.udp({ host: this.endpoint.host, port: this.endpoint.ports.udp }, listener, signal);
    Object.assign(mirror, { arrived: 0, echoed: 0, payloadBytes: bytes });
    try {
      for (let sent = burst; sent <= packets; sent += burst) {
        // Sent to a guest that stands still, they all arrive under one interrupt.
        if (burst > 1) await qmp.execute('stop');
        for (let i = 0; i < burst; i++) link.send(Buffer.alloc(bytes, sent + i));
        await mirror.until(() => mirror.arrived >= sent, 'QEMU to pass a burst on', deadline(signal, ANSWER_S));
        if (burst > 1) await qmp.execute('cont');
        await mirror
          .until(() => mirror.echoed >= sent, 'echoes', deadline(signal, ANSWER_S))
          .catch(() => {
            signal.throwIfAborted();
            const lost = `${sent - mirror.echoed} of a burst of ${burst}, of ${bytes} bytes, got no echo`;
            throw new Error(
              `the image drops packets: ${lost}. It must echo UDP on port ${PORTS.udp}, with queues that hold 32`,
            );
          });
        await this.run(AFTER_BURST);
      }
    } finally {
      link.close();
    }
  }

  /** The connection is made outside the window. One message is on its way at a time. */
  private async connect({
    payload_bytes: bytes,
    packets,
  }: Traffic): Promise<{ send: () => Promise<void>; close: () => void }> {
    const { mirror } = this.qemu;
    let echoed = (): void => undefined;
    const listener = { receive: () => echoed(), fail: () => undefined };
    const link = await LINKS.tcp({ host: this.endpoint.host, port: this.endpoint.ports.tcp }, listener, this.signal);
    const send = async (count: number): Promise<void> => {
      for (let i = 0; i < count; i++) {
        const echo = new Promise<void>((resolve) => (echoed = resolve));
        const acks = mirror.bareAcks;
        link.send(Buffer.alloc(bytes, i));
        await awaiting('an echo', deadline(this.signal, ANSWER_S), echo).catch(() => {
          link.close();
          this.signal.throwIfAborted();
          throw new Error(
            `the image drops TCP messages: one of ${bytes} bytes got no echo. It must echo TCP on port ${PORTS.tcp}`,
          );
        });
        // QEMU delays its ACK of the echo. The next message would sometimes carry it, and so save the guest a frame.
        await this.run(LONGEST_ACK, ANSWER_S, () => mirror.bareAcks > acks);
        await this.run(AFTER_BURST);
      }
    };
    await send(1);
    return { send: () => send(packets), close: () => link.close() };
  }

  /** The guest's idle thread spins, so its count always advances. */
  private async run(instructions: number, limitS = ANSWER_S, enough = (): boolean => false): Promise<void> {
    const end = (await this.qmp.instructions()) + instructions;
    const untilMs = Date.now() + 1000 * limitS;
    while (!enough()) {
      const now = await this.qmp.instructions();
      if (now >= end) return;
      if (Date.now() > untilMs)
        throw new Error(`the guest has stopped running, as if it had no idle thread. ${BENCHMARK_BUILD}`);
      if (end - now > 10 * AROUND_COMMAND) await sleep(2);
    }
  }
}

export const BENCHMARK_BUILD = 'Build it for qemu_virt_aarch64 with MICROKIT_CONFIG=benchmark';
