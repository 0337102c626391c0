import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint } from '../board/lab/lab.js';
import { InputError, locate, messageOf, type Notify } from '../io/errors.js';
import { sha256 } from '../io/hash.js';
import { readBytes } from '../io/read.js';
import type { Profile, Reading } from '../results/count-files.js';
import type { Manifest, Results } from '../results/store.js';
import type { Pd } from '../spec/microkit/description.js';
import { clientToLoad, type MicrokitSystem } from '../spec/microkit/system.js';
import { anotherBuild, GuestCounters } from './counters.js';
import { CrashError, LogCounter, type LoggedBoot } from './log/boot.js';
import { withoutSpinning } from './log/idle-pd.js';
import { findPrograms, type Programs } from './log/programs.js';
import { profileOf } from './profile.js';
import { TRAFFIC } from './traffic.js';
import { Guest } from './qemu/guest.js';
import { type Machine, PortTakenError, Qemu, VIRTIO } from './qemu/qemu.js';

export interface Count {
  readonly readings: readonly Reading[];
  readonly profile?: Profile;
  readonly origin: NonNullable<Manifest['count']>;
}

export interface CountOptions {
  /** Where to look for ELF files, before the image's own folder. */
  readonly elfFolders: readonly string[];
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
const FIRST_WORD_S = 8;
const LEASE_S = 40;
/** How long the other clients get to finish their own DHCP. */
const OTHERS_S = 3;
const MAX_MIB = 256;
const FOR_QEMU = 'Build it for qemu_virt_aarch64';

/** A system's simulated results, with its image's count beside them. */
export function withCount(results: Results, { readings, profile, origin }: Count): Results {
  return { ...results, readings, profile, manifest: results.manifest && { ...results.manifest, count: origin } };
}

/** Boots an image three times, side by side, and counts each PD's instructions under each kind of traffic. */
export async function countImage(image: string, microkit: MicrokitSystem, options: CountOptions): Promise<Count> {
  checkSystem(microkit);
  const bytes = readImage(image);
  const programs = findPrograms(
    bytes,
    microkit.description.pds,
    [...options.elfFolders, dirname(image)],
    options.notify,
  );
  const patched = programs && withoutSpinning(bytes, microkit.description.pds, programs);
  const { clients, driver } = microkit.roles;
  const machine = { image, clients: clients.length, nicSlot: slotOf(driver), sleeps: programs !== null, patched };
  const failed = new AbortController();
  const signal = AbortSignal.any([options.signal, failed.signal]);
  const boots = Array.from({ length: BOOTS }, (_, i) =>
    countBoot({ ...options, machine, microkit, programs, signal }, i + 1),
  );
  for (const boot of boots) boot.catch((error: unknown) => failed.abort(error));
  await Promise.allSettled(boots);
  failed.signal.throwIfAborted();
  const all = await Promise.all(boots);
  const readings = all.flatMap((boot) => boot.readings);
  const origin = { qemu: all[0].version, image_sha256: sha256(bytes) };
  if (programs === null) return { readings, origin };
  const profile = profileOf(all.map(({ tallies }) => tallies));
  return { readings: withoutTickedTcp(readings, all, options.notify), profile, origin: { ...origin, method: 'log' } };
}

/** QEMU sends its ACK when the guest's clock moves, so a fast timer ticks in every TCP message. */
function withoutTickedTcp(readings: Reading[], boots: readonly LoggedBoot[], notify: Notify): Reading[] {
  const window = 1 + TRAFFIC.findIndex(({ transport }) => transport === 'tcp');
  if (!boots.some(({ ticked }) => ticked.includes(window))) return readings;
  notify('warning: the timer ticks too often for TCP to be counted apart from it, so only UDP is.');
  return readings.filter((reading) => reading.window !== window);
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
  if (bytes.length === 0 || bytes.subarray(0, 4).toString('latin1') === '\x7fELF')
    throw new InputError(
      `${image}: this is ${bytes.length === 0 ? 'empty' : 'an ELF file'}. Give the raw image that Microkit writes, usually loader.img.`,
    );
  return bytes;
}

async function countBoot(task: BootTask, boot: number, tries = 3): Promise<LoggedBoot & { version: string }> {
  const { machine, microkit, programs } = task;
  const qemu = new Qemu(machine);
  const signal = AbortSignal.any([task.signal, qemu.console.signal]);
  let started = false;
  try {
    const qmp = await qemu.start((chunk) => task.log(boot, chunk), signal);
    started = true;
    const guest = new Guest(qemu, qmp, await findClient(qemu, microkit, signal), signal);
    const counted =
      programs === null
        ? { readings: await new GuestCounters(guest, microkit, boot).count(), tallies: [], ticked: [] }
        : await new LogCounter(guest, microkit, programs, boot).count();
    return { ...counted, version: qmp.version };
  } catch (error) {
    if (error instanceof PortTakenError && tries > 1) return await countBoot(task, boot, tries - 1);
    const cause =
      started && qemu.console.signal.aborted && !(error instanceof CrashError)
        ? `${messageOf(qemu.console.signal.reason)}. Mend that first: a debug build tells more`
        : messageOf(error);
    throw new CountError(`${machine.image}: ${cause}`, started ? qemu.console.tail() : '');
  } finally {
    await qemu.stop();
  }
}

/** Waits for the benchmarking client's address. */
async function findClient(
  { console, endpoints }: Qemu,
  { roles }: MicrokitSystem,
  signal: AbortSignal,
): Promise<Endpoint> {
  const { name } = clientToLoad(roles).pd;
  const startMs = Date.now();
  for (let leasedMs = Infinity; ; await sleep(20)) {
    signal.throwIfAborted();
    const { leases } = console;
    if (leases.length > 0) leasedMs = Math.min(leasedMs, Date.now());
    const own = leases.find((lease) => lease.name === name) ?? (roles.clients.length === 1 ? leases.at(0) : undefined);
    const all = leases.length >= roles.clients.length;
    if (own !== undefined && (all || Date.now() > leasedMs + 1000 * OTHERS_S)) {
      const endpoint = endpoints.get(own.address);
      if (endpoint === undefined)
        throw new Error(`${name} has the address ${own.address}, which QEMU did not give it. Let it use DHCP`);
      return endpoint;
    }
    if (all) throw anotherBuild(`its clients are ${leases.map((lease) => lease.name).join(' and ')}, and not ${name}`);
    if (!console.hasSaid(/\S/) && Date.now() > startMs + 1000 * FIRST_WORD_S)
      throw new Error(
        `the image does not boot: it printed nothing in ${FIRST_WORD_S} s. ${FOR_QEMU}, and give its loader.img`,
      );
    if (Date.now() > startMs + 1000 * LEASE_S)
      throw new Error(`the image does not boot: ${name} printed no DHCP line in ${LEASE_S} s. ${FOR_QEMU}`);
  }
}
