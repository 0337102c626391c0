// Finds the ELF files that an image was made from.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError, messageOf, type Notify } from '../../io/errors.js';
import { readBytes } from '../../io/read.js';
import { someOf } from '../../io/text.js';
import type { Pd } from '../../spec/microkit/description.js';
import { Elf, isForeignElf, ONLY_AARCH64 } from './elf.js';

export interface Programs {
  /** By PD. */
  readonly pds: ReadonlyMap<string, Elf>;
  readonly kernel?: Elf;
}

interface ElfSearch {
  readonly elf?: Elf;
  /** Why each file of that name could not be used. */
  readonly faults: readonly string[];
}

const KERNEL_FILE = 'sel4.elf';
const MAX_MIB = 256;

/** Null unless every PD's file is in one of the folders, and its code is in the image. Says why, if any was there. */
export function findPrograms(
  image: Buffer,
  pds: readonly Pd[],
  folders: readonly string[],
  notify: Notify,
): Programs | null {
  const found = new Map<string, Elf>();
  const faults = new Set<string>();
  for (const { name, program } of pds) {
    const { elf, faults: own } = search(image, program, folders);
    if (elf === undefined) for (const fault of own) faults.add(fault);
    else found.set(name, elf);
  }
  if (found.size < pds.length) {
    const lacking = [...new Set(pds.filter(({ name }) => !found.has(name)).map(({ program }) => program))];
    const why =
      faults.size > 0 ? someOf([...faults], 2, '; ') : `there is no ${someOf(lacking)} in ${folders.join(' or ')}`;
    if (found.size > 0 || faults.size > 0 || folders.length > 1)
      notify(
        `warning: ${why}. So the guest's own counters are used, which name no function. Give the build's folder with --elf.`,
      );
    return null;
  }
  const kernel = search(image, KERNEL_FILE, folders);
  if (kernel.elf === undefined && kernel.faults.length > 0)
    notify(
      `warning: ${kernel.faults[0]}. So the kernel's functions have no names. Give the SDK's folder for this configuration with --elf.`,
    );
  return { pds: found, kernel: kernel.elf };
}

function search(image: Buffer, program: string, folders: readonly string[]): ElfSearch {
  const files = new Set(folders.flatMap((folder) => [resolve(folder, program), resolve(folder, basename(program))]));
  const faults: string[] = [];
  for (const file of [...files].filter((each) => program !== '' && existsSync(each))) {
    let elf: Elf;
    try {
      elf = new Elf(readBytes(file, MAX_MIB));
    } catch (error) {
      faults.push(`${file} cannot be used: ${messageOf(error)}`);
      continue;
    }
    if (!elf.code.every(({ bytes }) => image.includes(bytes)))
      faults.push(`${file} is of another build, as its code is not in the image`);
    else if (isForeignElf(elf.file)) throw new InputError(`${file}: this is not for AArch64. ${ONLY_AARCH64}`);
    else return { elf, faults };
  }
  return { faults };
}
