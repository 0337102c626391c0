// Counts one boot with the guest's own counters, which a benchmark build has.
import { setTimeout as sleep } from 'node:timers/promises';
import { someOf } from '../io/text.js';
import { trafficColumns, type Reading, type Traffic } from '../results/count-files.js';
import type { LogBlock } from '../results/hardware/serial-log.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import { type TcpConnection } from './net/tcp.js';
import { ANSWER_S, type Guest } from './qemu/guest.js';
import { isStream, NO_TRAFFIC, trafficFor } from './traffic.js';

export const BENCHMARK_BUILD =
  'Give the folder of its ELF files with --elf, or build it for qemu_virt_aarch64 with MICROKIT_CONFIG=benchmark';

/** Instructions that the guest runs on: after a burst's last reply, around START and STOP, and in the window without traffic. */
const AFTER_BURST = 60_000;
const AROUND_COMMAND = 500_000;
const IDLE = 100_000_000;
const IDLE_S = 60;
/** A guest that never stops sending must still get its turn to receive. */
const MAX_TURNS = 100;

export class GuestCounters {
  constructor(
    private readonly guest: Guest,
    private readonly microkit: MicrokitSystem,
    private readonly boot: number,
  ) {}

  async count(): Promise<Reading[]> {
    const { guest } = this;

    guest.settle = async (): Promise<void> => {
      await guest.qmp.execute('cont');
      for (let heard = -1, turns = 0; heard < guest.wire.lan.heard && turns < MAX_TURNS; turns++) {
        heard = guest.wire.lan.heard;
        await this.run(AFTER_BURST);
      }
    };
    // A stream repeats only if the guest is known to be at rest between its rounds, which takes the log.
    const windows = [NO_TRAFFIC, ...trafficFor(guest.service).filter((traffic) => !isStream(traffic)), NO_TRAFFIC];
    const readings: Reading[] = [];
    for (const [window, traffic] of windows.entries()) readings.push(...(await this.measure(window, traffic)));
    if (readings.length % windows.length !== 0)
      throw new Error("the console lacks some PD's counters. Keep other PDs from printing meanwhile");
    return readings;
  }

  /** The first window is short. Any other without traffic lasts for one of lwIP's ticks. */
  private async measure(window: number, traffic: Traffic): Promise<Reading[]> {
    const { guest } = this;
    const { signal, qemu } = guest;
    const port = await guest.utilisationPort(ANSWER_S);
    if (port === null) throw new Error(`the image has no utilisation port. ${BENCHMARK_BUILD}`);
    const sender = traffic.transport === 'none' ? null : guest.open(traffic);
    // This pays for a connection, and for whatever else is done only once.
    await sender?.send();
    await this.startCounters(port);
    if (sender === null && window > 0) await this.run(IDLE, IDLE_S);
    for (let sent = 0; sent < traffic.packets; sent += traffic.burst) await sender?.send();
    await this.run(AROUND_COMMAND);
    await this.ask(port, 'STOP', () => port.text.includes('Content-length'));
    const block = await qemu.console.block(1, signal);
    if (block === undefined || block.components.length === 0)
      throw new Error(`the image prints no counters. ${BENCHMARK_BUILD}`);
    checkBlock(block, this.microkit);
    await sender?.close?.();
    await guest.close(port);
    return readingsOf(block, this.boot, window, traffic);
  }

  /**
   * Every window must cost the same wake-ups besides its traffic. So the guest finishes with each message before it is
   * sent the next, and each wait is in its instructions, which a busy host does not shorten.
   */
  private async startCounters(port: TcpConnection): Promise<void> {
    const { console } = this.guest.qemu;
    await this.run(AROUND_COMMAND);
    console.mark();
    // START has no answer but the console's.
    await this.ask(port, 'START', () => console.hasSaid(/measurement starting/));
    await this.run(AROUND_COMMAND);
    // lwIP would acknowledge START on a later tick, in some windows and not in others. An answer does it now, in all.
    await this.ask(port, 'HELLO', () => port.text.includes('200 OK'));
    await this.run(AROUND_COMMAND);
  }

  private async ask(port: TcpConnection, command: string, answered: () => boolean): Promise<void> {
    port.write(Buffer.from(`${command}\n`));
    if (!(await this.guest.exchange(answered)))
      throw new Error(`the utilisation port did not answer ${command} in ${ANSWER_S} s. ${BENCHMARK_BUILD}`);
  }

  /** The guest's idle thread spins, so its count always advances. */
  private async run(instructions: number, limitS = ANSWER_S): Promise<void> {
    const { qmp } = this.guest;
    const end = (await qmp.instructions()) + instructions;
    const untilMs = Date.now() + 1000 * limitS;
    for (;;) {
      const now = await qmp.instructions();
      if (now >= end) return;
      if (Date.now() > untilMs)
        throw new Error(`the guest has stopped running, as if it had no idle thread. ${BENCHMARK_BUILD}`);
      if (end - now > 10 * AROUND_COMMAND) await sleep(2);
    }
  }
}

/** One window's readings, from the console's block. Throws where a counter is missing. */
export function readingsOf(block: LogBlock, boot: number, window: number, traffic: Traffic): Reading[] {
  const elapsed = block.cores[0].totalCycles;

  return block.components.map(
    ({ name, totalCycles: total, kernelCycles: kernel, kernelEntries: entries, schedules }) => {
      if (
        elapsed === null ||
        total === null ||
        kernel === null ||
        entries === null ||
        schedules === null ||
        kernel > total ||
        total > elapsed
      )
        throw new Error(
          `the console's counters for ${name} are incomplete or impossible. Keep other PDs from printing meanwhile`,
        );
      return {
        boot,
        window,
        ...trafficColumns(traffic),
        elapsed,
        component: name,
        user: total - kernel,
        kernel,
        entries,
        schedules,
      };
    },
  );
}

export function checkBlock({ cores, components }: LogBlock, { description, pds }: MicrokitSystem): void {
  if (cores.length > 1)
    throw new Error(`it runs on ${cores.length} cores, and only one can be counted. Build with every PD on core 0`);
  const printed = components.map(({ name }) => name);
  const strangers = printed.filter((name) => !description.pds.some((pd) => pd.name === name));
  const absent = [...pds.values()].map(({ name }) => name).filter((name) => !printed.includes(name));
  if (strangers.length > 0) throw anotherBuild(`it has ${someOf(strangers)}, which ${description.origin.file} lacks`);
  if (absent.length > 0) throw anotherBuild(`it counts no ${someOf(absent)}, which ${description.origin.file} has`);
}

function anotherBuild(why: string): Error {
  return new Error(`the .system file is of another build than this image: ${why}. Give the one that it was made from`);
}
