// What results say of the lab. They get committed, so that is never a host or a command.
import { statSync } from 'node:fs';
import { basename, parse, resolve } from 'node:path';
import { sha256 } from '../../io/hash.js';
import { readBytes } from '../../io/read.js';
import type { LabRecord } from '../../results/store.js';
import type { Lab } from './lab.js';

/** SHA-256, by the file's name. */
export type ImageHashes = Readonly<Record<string, string>>;

const MAX_IMAGE_MIB = 2000;
const IMAGE_NAME = /[\w./+-]+\.(img|bin|elf|uimg|itb)\b/g;

/** Where the lab file lists no images, those that its `boot` names are taken. */
export function hashImages({ images, folder, commands }: Lab): ImageHashes {
  const named = commands.boot?.match(IMAGE_NAME) ?? [];
  const files = images ?? named.filter((name) => statSync(resolve(folder, name), { throwIfNoEntry: false })?.isFile());
  const unique = (file: string, i: number): string =>
    files.some((other, j) => j < i && basename(other) === basename(file))
      ? `${basename(file)} (${i + 1})`
      : basename(file);
  return Object.fromEntries(
    files.map((file, i) => [unique(file, i), sha256(readBytes(resolve(folder, file), MAX_IMAGE_MIB))]),
  );
}

/** `images` has an entry for each system that was booted. */
export function recordOf(
  { file, generators, warmupS, cooldownS, dropS }: Lab,
  images: readonly ImageHashes[],
): LabRecord {
  return {
    name: parse(file).name,
    generators: generators === 'builtin' ? 'builtin' : `ipbench × ${generators.length}`,
    warmup_s: warmupS,
    cooldown_s: cooldownS,
    drop_s: dropS,
    images,
  };
}

/** A failure's reason, less addresses. */
export function withoutHosts(message: string, { address, forward, generators }: Lab): string {
  const places = [
    ...(address instanceof Map ? address.values() : [address]),
    ...forward.values(),
    ...(generators === 'builtin' ? [] : generators),
  ];
  const hosts = places.map(({ host }) => host.replaceAll('.', '\\.'));
  const pattern = new RegExp(`(?<![\\w.])\\[?(${[...hosts, '\\d+(\\.\\d+){3}'].join('|')})\\]?(?!\\w)(:\\d+)?`, 'g');
  return message.replace(pattern, '(address)');
}
