import type { LinuxSystem, Point } from '../config.js';
import type { Clock } from '../engine/clock.js';
import type { Account, Tracer } from '../engine/usage.js';
import type { Board } from '../net/board.js';
import type { Buffer } from '../net/buffer.js';
import { Nic } from '../net/nic.js';
import { Ring } from '../net/ring.js';
import type { Testbed } from '../testbed.js';
import { Governor } from './governor.js';
import { Napi } from './napi.js';
import { EchoProcess } from './process.js';
import { REAL_TIME_PERIOD_US } from './real-time.js';
import { LinuxCore } from './scheduler.js';

/** A real-time task that has taken this share of a core so far may come to be throttled. */
const NEAR_THE_LIMIT = 0.88;

/** Builds the Linux baseline: interrupts on core 0, and a process with a socket for each client. */
export class LinuxBoard implements Board {
  readonly nics: readonly Nic[];
  readonly cores: readonly LinuxCore[];
  readonly rings: readonly Ring[];
  readonly buffers: readonly Buffer[];
  readonly settlingUs: number;
  private readonly napi: Napi;

  constructor(
    private readonly clock: Clock,
    testbed: Testbed,
    { platform }: Point,
    system: LinuxSystem,
  ) {
    const { linux, costs, clockMhz } = platform;
    const coalescing = { frames: linux.coalesceFrames, timerCycles: Math.round(linux.coalesceUs * clockMhz) };
    const attachment = { port: testbed.ports[0], filler: testbed.filler, prefix: '' };
    const nic = new Nic(clock, attachment, linux.ringDescriptors, coalescing, coalescing);
    this.nics = [nic];
    const governor = new Governor(clock, platform, system.linux.governor);
    this.settlingUs = governor.settlingUs;
    // A meter runs whenever nothing else does, so under one no core ever sleeps.
    const wakeCycles = system.linux.meter === 'none' ? Math.round(linux.idleExitUs * clockMhz) : 0;
    this.cores = Array.from(
      { length: system.cores },
      (_, index) => new LinuxCore(clock, index, platform, governor, wakeCycles),
    );

    // The kernel's allocator never runs out: this is enough for both rings and every socket.
    this.buffers = testbed.buffers(2 * linux.ringDescriptors + system.clients.length * linux.socketPackets + 1);
    const pool = new Ring(clock, 'kernel_free', this.buffers.length, testbed.filler);
    for (const buffer of this.buffers) pool.push(buffer);
    while (!nic.rxRingFull) nic.provide(pool.shift());

    const napi = (this.napi = new Napi(this.cores[0], clock, platform, nic, pool));
    const onTransmit = (): void => {
      napi.watchNic();
    };
    for (const client of system.clients) {
      const socket = new Ring(clock, `${client.name}.socket`, linux.socketPackets, testbed.filler);
      const parts = { clock, costs, nic, socket, settings: system.linux, onTransmit };
      napi.processes.push(new EchoProcess(this.cores[client.core], client, parts));
    }
    this.rings = [...nic.rings, pool, ...napi.processes.map(({ socket }) => socket)];
    napi.watchNic();
  }

  get periodUs(): number | null {
    return this.cores.some(({ limit }) => limit.totalCycles > NEAR_THE_LIMIT * this.clock.now)
      ? REAL_TIME_PERIOD_US
      : null;
  }

  get accounts(): readonly Account[] {
    return [this.napi.softirq, this.napi.ksoftirqd, ...this.napi.processes.map(({ account }) => account)];
  }

  runUntil(end: number): void {
    this.clock.runUntil(end);
    this.nics[0].catchUp();
    for (const core of this.cores) core.book();
  }

  trace(tracer: Tracer): void {
    for (const core of this.cores) core.tracer = tracer;
  }

  driverBudgetCycles(): null {
    return null;
  }
}
