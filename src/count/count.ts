import { dirname } from 'node:path';
import { InputError, locate, messageOf, type Notify } from '../io/errors.js';
import { sha256 } from '../io/hash.js';
import { readBytes } from '../io/read.js';
import type { Profile, Reading } from '../results/count-files.js';
import type { Manifest, Results } from '../results/store.js';
import type { Pd } from '../spec/microkit/description.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import { codeOf } from './code.js';
import { GuestCounters } from './counters.js';
import { RETURN, wordsOf } from './log/aarch64.js';
import { CrashError, LogCounter, type LoggedBoot } from './log/boot.js';
import { isForeignElf, ONLY_AARCH64 } from './log/elf.js';
import { withoutSpinning } from './log/idle-pd.js';
import { findPrograms, type Programs } from './log/programs.js';
import { profileOf } from './profile.js';
import { Guest } from './qemu/guest.js';
import { type Machine, Qemu, VIRTIO } from './qemu/qemu.js';
import { findServer, waitForAddresses } from './server.js';
import { describeService, type Service, trafficFor } from './traffic.js';

export interface Count {
  readonly readings: readonly Reading[];
  readonly profile?: Profile;
  readonly origin: NonNullable<Manifest['count']>;
}

export interface CountOptions {
  /** Where to look for ELF files, before the image's own folder. */
  readonly elfFolders: readonly string[];
  readonly service: Service;
  /** Takes what each boot prints. Boots count from 1. */
  readonly log: (boot: number, chunk: Buffer) => void;
  readonly notify: Notify;
  readonly signal: AbortSignal;
}

/** An image that cannot be counted. */
export class CountError extends InputError {
  /** `evidence` is what the console showed, which may be long. */
  constructor(
    readonly reason: string,
    readonly evidence: string,
  ) {
    super(`${reason}.${evidence}`);
  }

  override get clause(): string {
    return this.reason;
  }
}

interface BootTask extends CountOptions {
  readonly machine: Machine;
  readonly microkit: MicrokitSystem;
  /** Null where the guest's own counters must do. */
  readonly programs: Programs | null;
}

const BOOTS = 3;

const MAX_MIB = 256;
const LEAST_IMAGE_BYTES = 2 ** 19;
/** Where QEMU's RISC-V machine has its virtio devices. */
const RISCV_VIRTIO = { from: 0x1000_1000, to: 0x1000_8000 };

/** A system's simulated results, with its image's count beside them. */
export function withCount(results: Results, { readings, profile, origin }: Count): Results {
  return { ...results, readings, profile, manifest: results.manifest && { ...results.manifest, count: origin } };
}

/** Boots an image three times, side by side, and counts each PD's instructions under each kind of traffic. */
export async function countImage(image: string, microkit: MicrokitSystem, options: CountOptions): Promise<Count> {
  const bytes = readImage(image);
  checkSystem(microkit);
  const programs = findPrograms(
    bytes,
    microkit.description.pds,
    [...options.elfFolders, dirname(image)],
    options.notify,
  );
  const patched = programs && withoutSpinning(bytes, microkit.description.pds, programs);
  const machine = { image, nicSlot: slotOf(microkit.roles.driver), sleeps: programs !== null, patched };
  const failed = new AbortController();
  const signal = AbortSignal.any([options.signal, failed.signal]);
  const boots = Array.from({ length: BOOTS }, (_, i) =>
    countBoot({ ...options, machine, microkit, programs, signal }, i + 1),
  );
  for (const boot of boots) boot.catch((error: unknown) => failed.abort(error));
  await Promise.allSettled(boots);
  failed.signal.throwIfAborted();
  const all = await Promise.all(boots);
  const servers = [...new Set(all.map(({ server }) => server))];
  if (servers.length > 1)
    throw new CountError(
      `${image}: ${servers.join(' and ')} each answered first in some boot. Count an image in which one client has that port`,
      '',
    );
  const origin = { qemu: all[0].version, image_sha256: sha256(bytes), traffic: describeService(options.service) };
  if (programs === null) return { readings: all.flatMap((boot) => boot.readings), origin };
  const traffic = trafficFor(options.service);
  const windows = traffic.filter((_, i) => all.every(({ tallies }) => i < tallies.length));
  if (windows.length < traffic.length)
    options.notify('warning: the server did not answer a whole TCP stream, so that is not counted.');
  const readings = all
    .flatMap((boot) => boot.readings)
    .filter(({ window, protocol }) => protocol === 'none' || window <= windows.length);
  const profile = {
    ...profileOf(
      windows,
      all.map(({ tallies }) => tallies),
    ),
    code: codeOf(
      programs,
      all.flatMap(({ reached }) => reached),
    ),
  };
  return { readings, profile, origin: { ...origin, method: 'log' } };
}

/** Eight slots share a page of memory, so only the interrupt tells which the driver uses. */
function slotOf({ irqs }: Pd): number {
  return irqs.map((irq) => irq - VIRTIO.irq).find((slot) => slot >= 0 && slot < VIRTIO.slots) ?? 0;
}

function checkSystem({ description, roles }: MicrokitSystem): void {
  const remote = description.pds.find(({ core }) => core !== 0);
  if (remote !== undefined)
    throw new InputError(
      locate(
        remote.origin,
        `${remote.name} is on core ${remote.core}, and only one core can be counted. Build with every PD on core 0.`,
      ),
    );
  const addresses = [...roles.driver.maps].flatMap((name) => description.regions.get(name)?.physical ?? []);
  const riscv = addresses.some((address) => address >= RISCV_VIRTIO.from && address <= RISCV_VIRTIO.to);
  if (riscv || description.pds.some(({ x86 }) => x86))
    throw new InputError(
      locate(roles.driver.origin, `this system is for ${riscv ? 'RISC-V' : 'x86'}. ${ONLY_AARCH64}`),
    );
  if (
    addresses.length > 0 &&
    !addresses.some(
      (address) => address >= VIRTIO.address && address < VIRTIO.address + VIRTIO.slots * VIRTIO.slotBytes,
    )
  )
    throw new InputError(
      locate(
        roles.driver.origin,
        `${roles.driver.name} maps no virtio device, so this file is of another build. Give the one for qemu_virt_aarch64 that the image was made from.`,
      ),
    );
}

function readImage(image: string): Buffer {
  const bytes = readBytes(image, MAX_MIB);
  // A whole system for AArch64 is larger than this, and has that instruction somewhere.
  if (isForeignElf(bytes) || (bytes.length > LEAST_IMAGE_BYTES && !wordsOf(bytes).includes(RETURN)))
    throw new InputError(`${image}: this holds no AArch64 code. ${ONLY_AARCH64}`);
  if (bytes.length === 0 || bytes.subarray(0, 4).toString('latin1') === '\x7fELF')
    throw new InputError(
      `${image}: this is ${bytes.length === 0 ? 'empty' : 'an ELF file'}. Give the raw image that Microkit writes, usually loader.img.`,
    );
  return bytes;
}

async function countBoot(task: BootTask, boot: number): Promise<LoggedBoot & { version: string }> {
  const { machine, microkit, programs, service } = task;
  const qemu = new Qemu(machine);
  const signal = AbortSignal.any([task.signal, qemu.console.signal]);
  let started = false;
  try {
    const { qmp, wire } = await qemu.start((chunk) => task.log(boot, chunk), signal);
    started = true;
    const guest = new Guest(qemu, qmp, wire, service, signal);
    await waitForAddresses(guest, microkit.roles.clients.length);
    if (programs !== null)
      return { ...(await new LogCounter(guest, microkit, programs, boot).count()), version: qmp.version };
    const server = (await findServer(guest, microkit, null)).pd.name;
    const readings = await new GuestCounters(guest, microkit, boot).count();
    return { readings, tallies: [], reached: [], server, version: qmp.version };
  } catch (error) {
    const cause =
      started && qemu.console.signal.aborted && !(error instanceof CrashError)
        ? `${messageOf(qemu.console.signal.reason)}. Mend that first: a debug build tells more`
        : messageOf(error);
    throw new CountError(`${machine.image}: ${cause}`, started ? qemu.console.tail() : '');
  } finally {
    await qemu.stop();
  }
}
