// The little of a 64-bit, little-endian ELF file that counting needs: its code, and the names in it.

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

interface FunctionSymbol {
  readonly name: string;
  readonly address: bigint;
}

const MAGIC = '\x7fELF\x02\x01';
const SECTION_BYTES = 64;
const SYMBOL_BYTES = 24;
const SYMBOL_TABLE = 2;
const EXECUTABLE = 4n;
/** A label in assembly has no type. */
const CODE_TYPES = [0, 2];

export class Elf {
  readonly code: readonly Code[];
  /** In the order of their addresses. */
  private readonly symbols: readonly FunctionSymbol[];

  /** Throws where the file is something else, or is cut short. */
  constructor(file: Buffer) {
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
  const symbols: FunctionSymbol[] = [];
  for (let at = 0; at + SYMBOL_BYTES <= table.bytes.length; at += SYMBOL_BYTES) {
    const start = table.bytes.readUInt32LE(at);
    const name = names.toString('utf8', start, names.indexOf(0, start));
    const inCode = sections.at(table.bytes.readUInt16LE(at + 6))?.executable === true;
    // Names such as $x only mark where code begins.
    if (inCode && CODE_TYPES.includes(table.bytes[at + 4] & 15) && /^[^$]/.test(name))
      symbols.push({ name, address: table.bytes.readBigUInt64LE(at + 8) });
  }
  return symbols;
}
