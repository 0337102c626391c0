import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint } from '../board/lab/lab.js';
import { InputError, locate, messageOf } from '../io/errors.js';
import { sha256 } from '../io/hash.js';
import { readBytes } from '../io/read.js';
import { someOf } from '../io/text.js';
import { CHECK_BYTES } from '../results/counts/fit.js';
import { type Reading, readingsOf, type Traffic } from '../results/counts/windows.js';
import type { LogBlock } from '../results/hardware/serial-log.js';
import type { Manifest, Results } from '../results/store.js';
import { clientToLoad, type MicrokitSystem } from '../spec/microkit/system.js';
import { BENCHMARK_BUILD, Guest } from './guest.js';
import { PortTakenError, Qemu } from './qemu.js';

export interface Count {
  readonly readings: readonly Reading[];
  readonly origin: NonNullable<Manifest['count']>;
}

export interface CountOptions {
  /** Takes what each boot prints. Boots count from 1. */
  readonly log: (boot: number, chunk: Buffer) => void;
  readonly signal: AbortSignal;
}

const BOOTS = 3;
const NONE: Traffic = { protocol: 'none', payload_bytes: 0, burst: 0, packets: 0 };
const udp = (bytes: number, burst: number): Traffic => ({ protocol: 'udp', payload_bytes: bytes, burst, packets: 128 });
const WINDOWS: readonly Traffic[] = [
  NONE,
  ...[64, 1472].flatMap((bytes) => [1, 8, 32].map((burst) => udp(bytes, burst))),
  udp(CHECK_BYTES, 4),
  { protocol: 'tcp', payload_bytes: 1460, burst: 1, packets: 64 },
  NONE,
];
const FIRST_WORD_S = 8;
const LEASE_S = 40;
/** How long the other clients get to finish their own DHCP. */
const OTHERS_S = 3;
const MOST_MIB = 256;
/** Where QEMU's virt machine has its virtio devices. */
const VIRTIO = { from: 0xa00_0000, to: 0xa00_4000 };

/** A system's simulated results, with its image's count beside them. */
export function withCount(results: Results, { readings, origin }: Count): Results {
  return { ...results, readings, manifest: results.manifest && { ...results.manifest, count: origin } };
}

/** Boots an image three times, side by side, and reads every PD's counters in each window. */
export async function countImage(image: string, microkit: MicrokitSystem, options: CountOptions): Promise<Count> {
  checkSystem(microkit);
  const hash = sha256(readImage(image));
  const failed = new AbortController();
  const signal = AbortSignal.any([options.signal, failed.signal]);
  const boots = Array.from({ length: BOOTS }, (_, i) => countBoot(image, microkit, i + 1, { ...options, signal }));
  for (const boot of boots) boot.catch((error: unknown) => failed.abort(error));
  await Promise.allSettled(boots);
  if (failed.signal.aborted) throw new InputError(`${image}: ${messageOf(failed.signal.reason)}`);
  const all = await Promise.all(boots);
  return { readings: all.flatMap(({ readings }) => readings), origin: { qemu: all[0].version, image_sha256: hash } };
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
  if (addresses.length > 0 && !addresses.some((address) => address >= VIRTIO.from && address < VIRTIO.to))
    throw new InputError(
      locate(
        roles.driver.origin,
        `${roles.driver.name} maps no virtio device, so this file is of another build. Give the one for qemu_virt_aarch64 that the image was made from.`,
      ),
    );
}

function readImage(image: string): Buffer {
  const bytes = readBytes(image, MOST_MIB);
  if (bytes.length === 0 || bytes.subarray(0, 4).toString('latin1') === '\x7fELF')
    throw new InputError(
      `${image}: this is ${bytes.length === 0 ? 'empty' : 'an ELF file'}. Give the raw image that Microkit writes, usually loader.img.`,
    );
  return bytes;
}

async function countBoot(
  image: string,
  microkit: MicrokitSystem,
  boot: number,
  options: CountOptions,
  tries = 3,
): Promise<{ readings: Reading[]; version: string }> {
  const qemu = new Qemu();
  const signal = AbortSignal.any([options.signal, qemu.console.signal]);
  let started = false;
  try {
    const qmp = await qemu.start(image, microkit.roles.clients.length, (chunk) => options.log(boot, chunk), signal);
    started = true;
    const guest = new Guest(qemu, qmp, await findClient(qemu, microkit, signal), signal);
    await guest.warmUp();
    const readings: Reading[] = [];
    for (const [window, traffic] of WINDOWS.entries()) {
      const block = await guest.measure(traffic, window > 0);
      checkBlock(block, microkit);
      readings.push(...readingsOf(block, boot, window, traffic));
    }
    if (readings.length % WINDOWS.length !== 0)
      throw new Error("the console lacks some PD's counters. Keep other PDs from printing meanwhile");
    return { readings, version: qmp.version };
  } catch (error) {
    if (error instanceof PortTakenError && tries > 1) return await countBoot(image, microkit, boot, options, tries - 1);
    const cause =
      qemu.console.signal.aborted && started
        ? `${messageOf(qemu.console.signal.reason)}. Mend that first: a debug build tells more`
        : messageOf(error);
    throw new Error(`${cause}.${started ? qemu.console.tail() : ''}`, { cause: error });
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
        `the image does not boot: it printed nothing in ${FIRST_WORD_S} s. ${BENCHMARK_BUILD}, and give its loader.img`,
      );
    if (Date.now() > startMs + 1000 * LEASE_S)
      throw new Error(`the image does not boot: ${name} printed no DHCP line in ${LEASE_S} s. ${BENCHMARK_BUILD}`);
  }
}

function checkBlock({ cores, components }: LogBlock, { description, pds }: MicrokitSystem): void {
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
