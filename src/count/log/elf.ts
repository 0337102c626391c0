// The little of a 64-bit, little-endian ELF file that counting needs: its code, and the names in it.
import { sourceName } from '../names.js';

export interface Code {
  readonly address: bigint;
  readonly bytes: Buffer;
}

interface ElfSection {
  readonly type: number;
  readonly executable: boolean;
  readonly address: bigint;
  readonly bytes: Buffer;
  readonly link: number;
}

/** A function, by its name in the source. */
export interface FunctionSymbol extends Code {
  readonly name: string;
}

const MAGIC = '\x7fELF\x02\x01';
const SECTION_BYTES = 64;
const SYMBOL_BYTES = 24;
const SYMBOL_TABLE = 2;
const EXECUTABLE = 4n;
/** A label in assembly has no type. */
const CODE_TYPES = [0, 2];

export const ONLY_AARCH64 =
  'Only AArch64 can be counted, and not RISC-V or x86. Build the same system for qemu_virt_aarch64.';

/** x86, x86-64 and RISC-V, as the field e_machine has them. */
const FOREIGN_MACHINES = [3, 62, 243];

export function isForeignElf(file: Buffer): boolean {
  return (
    file.length > 20 &&
    file.toString('latin1', 0, 4) === MAGIC.slice(0, 4) &&
    FOREIGN_MACHINES.includes(file.readUInt16LE(18))
  );
}

export class Elf {
  readonly code: readonly Code[];
  /** In the order of their addresses. A stripped file has none. */
  readonly symbols: readonly FunctionSymbol[];

  /** Throws where the file is something else, or is cut short. */
  constructor(readonly file: Buffer) {
    if (file.toString('latin1', 0, MAGIC.length) !== MAGIC) throw new Error('it is not a 64-bit ELF file');
    const sections = sectionsOf(file);
    this.code = sections.filter(({ executable, bytes }) => executable && bytes.length > 0);
    if (this.code.length === 0) throw new Error('it has no section of code');
    this.symbols = symbolsOf(sections).sort((a, b) => Number(a.address - b.address));
  }

  /** The instruction at an address, if it has one there. */
  wordAt(address: bigint): number | undefined {
    const code = this.code.find(
      (each) => address >= each.address && address + 4n <= each.address + BigInt(each.bytes.length),
    );
    return code?.bytes.readUInt32LE(Number(address - code.address));
  }

  addressOf(name: string): bigint | undefined {
    return this.symbols.find((symbol) => symbol.name === name)?.address;
  }

  /** Undefined where the file is stripped. */
  functionAt(address: bigint): string | undefined {
    return this.symbols.findLast((symbol) => symbol.address <= address)?.name;
  }
}

function sectionsOf(file: Buffer): ElfSection[] {
  const table = file.length < 64 ? Infinity : Number(file.readBigUInt64LE(40));
  if (table > file.length || table + SECTION_BYTES * file.readUInt16LE(60) > file.length)
    throw new Error('it is cut short');
  return Array.from({ length: file.readUInt16LE(60) }, (_, i) => {
    const header = file.subarray(table + i * SECTION_BYTES);
    const offset = Number(header.readBigUInt64LE(24));
    return {
      type: header.readUInt32LE(4),
      executable: (header.readBigUInt64LE(8) & EXECUTABLE) !== 0n,
      address: header.readBigUInt64LE(16),
      bytes: file.subarray(offset, offset + Number(header.readBigUInt64LE(32))),
      link: header.readUInt32LE(40),
    };
  });
}

function symbolsOf(sections: readonly ElfSection[]): FunctionSymbol[] {
  const table = sections.find(({ type }) => type === SYMBOL_TABLE);
  const names = table && sections.at(table.link)?.bytes;
  if (table === undefined || names === undefined) return [];
  const all = Array.from({ length: Math.floor(table.bytes.length / SYMBOL_BYTES) }, (_, i) => {
    const entry = table.bytes.subarray(i * SYMBOL_BYTES);
    return {
      name: names.toString('utf8', entry.readUInt32LE(0), names.indexOf(0, entry.readUInt32LE(0))),
      type: entry[4] & 15,
      section: sections.at(entry.readUInt16LE(6)),
      address: entry.readBigUInt64LE(8),
      size: Number(entry.readBigUInt64LE(16)),
    };
  });
  // Names such as $x and $d only mark where code and data begin.
  return all.flatMap(({ name, type, section, address, size }) => {
    if (section?.executable !== true || !CODE_TYPES.includes(type) || !/^[^$]/.test(name)) return [];
    // A label has no size either, and reaches to the next symbol.
    const length =
      size || Math.min(...all.map((other) => (other.address > address ? Number(other.address - address) : Infinity)));
    const start = Number(address - section.address);
    return { name: sourceName(name), address, bytes: section.bytes.subarray(start, start + length) };
  });
}
