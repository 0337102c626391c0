// Counts one boot with the guest's own counters, which a benchmark build has.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Utilisation } from '../board/target/utilisation.js';
import { someOf } from '../io/text.js';
import { trafficColumns, type Reading, type Traffic } from '../results/count-files.js';
import type { LogBlock } from '../results/hardware/serial-log.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import { ANSWER_S, type Guest } from './qemu/guest.js';
import { NO_TRAFFIC, TRAFFIC } from './traffic.js';

export const BENCHMARK_BUILD =
  'Give the folder of its ELF files with --elf, or build it for qemu_virt_aarch64 with MICROKIT_CONFIG=benchmark';

/** Instructions that the guest runs on: after a burst's last reply, around START and STOP, and in the window without traffic. */
const AFTER_BURST = 60_000;
const AROUND_COMMAND = 500_000;
const IDLE = 100_000_000;
const IDLE_S = 60;

export class GuestCounters {
  constructor(
    private readonly guest: Guest,
    private readonly microkit: MicrokitSystem,
    private readonly boot: number,
  ) {}

  async count(): Promise<Reading[]> {
    const windows = [NO_TRAFFIC, ...TRAFFIC, NO_TRAFFIC];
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
    const port = await guest.utilisationPort();
    if (port === null) throw new Error(`the image has no utilisation port. ${BENCHMARK_BUILD}`);
    const sender = traffic.transport === 'none' ? null : await guest.open(traffic);
    try {
      await this.startCounters(port);
      if (sender === null && window > 0) await this.run(IDLE, IDLE_S);
      for (let sent = 0; sent < traffic.packets; sent += traffic.burst) {
        await sender?.send();
        await this.run(AFTER_BURST);
      }
      await this.run(AROUND_COMMAND);
      port.stop();
      await port.result(signal);
      const block = await qemu.console.block(1, signal);
      if (block === undefined || block.components.length === 0)
        throw new Error(`the image prints no counters. ${BENCHMARK_BUILD}`);
      checkBlock(block, this.microkit);
      return readingsOf(block, this.boot, window, traffic);
    } finally {
      port.close();
      sender?.close();
    }
  }

  /**
   * Every window must cost the same wake-ups besides its traffic. So the guest finishes with each message before it is
   * sent the next, and each wait is in its instructions, which a busy host does not shorten.
   */
  private async startCounters(port: Utilisation): Promise<void> {
    const { console, mirror } = this.guest.qemu;
    await this.run(AROUND_COMMAND);
    console.mark();
    // The console tells when START has arrived, and a longer wait would only let more of lwIP's ticks in.
    void port.start();
    await this.run(IDLE, IDLE_S, () => console.hasSaid(/measurement starting/));
    await this.run(AROUND_COMMAND);
    // lwIP would acknowledge START on a later tick, in some windows and not in others. An answer does it now, in all.
    const acks = mirror.bareAcks;
    await port.greet(this.guest.signal);
    await this.run(IDLE, IDLE_S, () => mirror.bareAcks > acks);
    await this.run(AROUND_COMMAND);
  }

  /** The guest's idle thread spins, so its count always advances. */
  private async run(instructions: number, limitS = ANSWER_S, enough = (): boolean => false): Promise<void> {
    const { qmp } = this.guest;
    const end = (await qmp.instructions()) + instructions;
    const untilMs = Date.now() + 1000 * limitS;
    while (!enough()) {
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

export function anotherBuild(why: string): Error {
  return new Error(`the .system file is of another build than this image: ${why}. Give the one that it was made from`);
}
