import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { BoardConsole } from '../../board/target/console.js';
import { awaiting, deadline } from '../../io/deadline.js';
import { reasonOf } from '../../io/errors.js';
import { type Environment, Job } from '../../io/job.js';
import type { Log } from '../../io/log.js';
import { NEEDED, Qmp, STALL_S } from './qmp.js';
import { Wire } from './wire.js';

const QEMU = 'qemu-system-aarch64';

/** How a shell exits where it cannot find a program. */
const NOT_FOUND = 127;
/** Runs its arguments, and ends them when its input closes, as it does even if this process is killed. */
const GUARD = 'exec 3<&0; (read _ <&3; kill -9 0) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-';

/** The slots for virtio devices on QEMU's virt machine, and the first one's interrupt. */
export const VIRTIO = { address: 0xa00_0000, slotBytes: 0x200, slots: 32, irq: 48 };

export interface Machine {
  readonly image: string;
  /** What to boot in its place. */
  readonly patched: Buffer | null;

  readonly nicSlot: number;
  /** While the guest sleeps, its time passes as ours does. Otherwise it leaps to the next timer. */
  readonly sleeps: boolean;
}

/** One boot of an image, in a QEMU that counts instructions and whose guest can reach nothing but this process. */
export class Qemu {
  readonly console = new BoardConsole();

  readonly folder = mkdtempSync(join(tmpdir(), 'sddf-count-'));
  private readonly servers: Server[] = [];
  private job: Job | null = null;

  constructor(private readonly machine: Machine) {}

  get nicAddress(): number {
    return VIRTIO.address + VIRTIO.slotBytes * this.machine.nicSlot;
  }

  /** `signal` should include the console's, which also aborts when QEMU ends. */
  async start(log: Log, signal: AbortSignal): Promise<{ qmp: Qmp; wire: Wire }> {
    const sockets = Promise.all(['qmp', 'input', 'mirror'].map((name) => this.accept(name)));
    let errors = '';
    const hear = (chunk: Buffer): void => {
      log(chunk);
      this.console.hear(chunk);
    };
    const command = ['/bin/sh', '-c', GUARD, 'sh', QEMU, ...this.arguments(this.imageFile())];
    const job = (this.job = new Job(
      command,
      this.folder,
      process.env as Environment,
      hear,
      (chunk) => (errors += chunk.toString()),
    ));
    let greeted = false;
    void job.ended.then((failure) =>
      this.console.fail(
        job.exitCode === NOT_FOUND ? `${QEMU} is not on the PATH. ${NEEDED}` : whyEnded(failure, errors, greeted),
      ),
    );
    try {
      const [control, input, mirror] = await awaiting('QEMU to start', deadline(signal, STALL_S), sockets);
      const qmp = new Qmp(control, signal);
      await qmp.greet();
      greeted = true;
      return { qmp, wire: new Wire(input, mirror) };
    } catch (error) {
      throw this.console.signal.aborted ? this.console.signal.reason : error;
    }
  }

  async stop(): Promise<void> {
    // QEMU has nothing to save, and a container can take seconds to reap its watchdog.
    await this.job?.stop(0);
    for (const server of this.servers) server.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private accept(name: string): Promise<Socket> {
    return new Promise((resolve) => {
      const server = createServer((socket) => resolve(socket.on('error', () => undefined)));
      server.on('error', (error) =>
        this.console.fail(`cannot listen in ${this.folder}: ${reasonOf(error)}. Set TMPDIR to a shorter path`),
      );
      this.servers.push(server.listen(join(this.folder, name)));
    });
  }

  private imageFile(): string {
    const { image, patched } = this.machine;
    if (patched === null) return image;
    const copy = join(this.folder, 'image');
    writeFileSync(copy, patched);
    return copy;
  }

  private arguments(image: string): string[] {
    const { nicSlot, sleeps } = this.machine;
    const escaped = (path: string): string => path.replaceAll(',', ',,');
    const options = {
      machine: ['virt,virtualization=on'],
      cpu: ['cortex-a53'],
      m: ['2G'],
      // The cycle counter then counts instructions.
      icount: [`shift=0,sleep=${sleeps ? 'on' : 'off'}`],
      global: ['virtio-mmio.force-legacy=false'],
      device: [
        `loader,file=${escaped(resolve(image))},addr=0x70000000,cpu-num=0`,
        // A transmit then completes after 20 µs of the guest's time, and not when the host gets to it.
        `virtio-net-device,netdev=net,bus=virtio-mmio-bus.${nicSlot},tx=timer,x-txtimer=20000`,
      ],
      // The frames come and go through the filters. The hub has no other port, and would hold up any that reached it.
      netdev: ['hubport,id=net,hubid=0'],
      chardev: [
        'null,id=nowhere',
        ...['input', 'mirror'].map((name) => `socket,id=${name},path=${escaped(join(this.folder, name))}`),
      ],
      object: [
        'filter-redirector,id=drop,netdev=net,queue=rx,outdev=nowhere',
        'filter-redirector,id=in,netdev=net,queue=tx,indev=input',
        'filter-mirror,id=out,netdev=net,queue=all,outdev=mirror',
      ],
      display: ['none'],
      monitor: ['none'],
      serial: ['stdio'],
      qmp: [`unix:${escaped(join(this.folder, 'qmp'))}`],
    };
    return Object.entries(options).flatMap(([name, values]) => values.flatMap((value) => [`-${name}`, value]));
  }
}

function whyEnded(failure: string | null, errors: string, greeted: boolean): string {
  const said = errors
    .replace(/.*warning: hub .*/g, '')
    .trim()
    .split('\n')
    .slice(-3)
    .join(' ');
  if (!greeted) return `QEMU would not start: ${said || (failure ?? 'it ended at once')}. ${NEEDED}`;
  const ending = `QEMU ${failure ?? 'ended, as the guest shut down'}`;
  return said === '' ? ending : `${ending} (${said})`;
}
