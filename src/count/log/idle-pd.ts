// A benchmark build measures idle time with a PD that spins. That would flood the log, and no packet passes through it.
import type { Pd } from '../../spec/microkit/description.js';
import { RETURN } from './aarch64.js';
import type { Programs } from './programs.js';

const ENTRY_POINT = 'notified';

export function isIdlePd({ image }: Pd): boolean {
  return /^idle\d*\b/.test(image);
}

/** A copy of an image whose idle PDs return at once when they are told to spin. Null where it has none. */
export function withoutSpinning(image: Buffer, pds: readonly Pd[], programs: Programs): Buffer | null {
  const idle = pds.filter(isIdlePd).flatMap(({ name }) => programs.pds.get(name) ?? []);
  if (idle.length === 0) return null;
  const copy = Buffer.from(image);
  for (const elf of idle) {
    const entry = elf.addressOf(ENTRY_POINT) ?? -1n;
    const code = elf.code.find(({ address, bytes }) => entry >= address && entry < address + BigInt(bytes.length));
    if (code) copy.writeUInt32LE(RETURN, image.indexOf(code.bytes) + Number(entry - code.address));
  }
  return copy;
}
