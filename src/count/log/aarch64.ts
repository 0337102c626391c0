// What counting needs to know of AArch64's encodings. Arm's Architecture Reference Manual, chapter C4, has them.

export const RETURN = 0xd65f03c0;
export const WFI = 0xd503207f;
/** What compilers and linkers put between functions: zeros, NOPs and traps. */
const PADDING = [0, 0xd503201f, 0xd4d4d4d4];

/** By the field CRm. */
const BARRIER_OPTIONS = '#0 oshld oshst osh #4 nshld nshst nsh #8 ishld ishst ish #12 ld st sy'.split(' ');
/** By the field op2. */
const BARRIERS = new Map([
  [4, 'dsb'],
  [5, 'dmb'],
]);
/** By the fields op1, CRm and op2. */
const CACHE_OPERATIONS = new Map(
  Object.entries({
    '0 1 0': 'ic ialluis',
    '0 5 0': 'ic iallu',
    '3 5 1': 'ic ivau',
    '0 6 1': 'dc ivac',
    '0 6 2': 'dc isw',
    '0 10 2': 'dc csw',
    '0 14 2': 'dc cisw',
    '3 4 1': 'dc zva',
    '3 10 1': 'dc cvac',
    '3 11 1': 'dc cvau',
    '3 12 1': 'dc cvap',
    '3 14 1': 'dc civac',
  }),
);

export function wordsOf(bytes: Buffer): Uint32Array {
  return new Uint32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);
}

function is(word: number, mask: number, value: number): boolean {
  return (word & mask) >>> 0 === value;
}

/** A barrier or a cache operation, as an assembler names it. */
export function operationOf(word: number): string | undefined {
  const crm = (word >> 8) & 15;
  const op2 = (word >> 5) & 7;
  if (is(word, 0xfff8f000, 0xd5087000)) return CACHE_OPERATIONS.get(`${(word >> 16) & 7} ${crm} ${op2}`);
  if (!is(word, 0xfffff01f, 0xd503301f)) return undefined;
  if (op2 === 6) return 'isb';
  return BARRIERS.has(op2) ? `${BARRIERS.get(op2)} ${BARRIER_OPTIONS[crm]}` : undefined;
}

/** An instruction that is relative to the PC. */
interface Relative {
  /** The bits that hold its offset. */
  readonly field: number;
  /** In instructions. */
  readonly offset: number;
  readonly kind: 'call' | 'jump' | 'branch' | 'load';
}

function relativeOf(word: number): Relative | undefined {
  if (is(word, 0x7c000000, 0x14000000))
    return { field: 0x03ffffff, offset: (word << 6) >> 6, kind: word >>> 31 ? 'call' : 'jump' };
  if (is(word, 0x7e000000, 0x36000000)) return { field: 0x0007ffe0, offset: (word << 13) >> 18, kind: 'branch' };
  const wide = { field: 0x00ffffe0, offset: (word << 8) >> 13 };
  if (is(word, 0xff000000, 0x54000000) || is(word, 0x7e000000, 0x34000000)) return { ...wide, kind: 'branch' };
  return is(word, 0x3b000000, 0x18000000) ? { ...wide, kind: 'load' } : undefined;
}

/** One instruction, whatever address its function and its data have. */
export interface Placeless {
  readonly text: string;
  /** For a branch within its function, how far it goes. */
  readonly offset?: number;
}

/** `nameAt` gives the function that lies so many instructions from this one's start. */
export function withoutAddresses(code: Uint32Array, nameAt: (index: number) => string | undefined): Placeless[] {
  const words = [...code];
  for (const [i, word] of code.entries()) {
    const { kind, offset = 0 } = relativeOf(word) ?? {};
    // What assembly loads from beside itself is mostly an address.
    if (kind === 'load' && i + offset >= 0) words.fill(0, i + offset, i + offset + 2);
    // ADR and ADRP.
    if (is(word, 0x1f000000, 0x10000000)) words[i] = word & 0x9f00001f;
    if (is(word, 0x9f000000, 0x90000000)) for (const user of usersOfPage(code, i)) words[user] &= ~0x003ffc00;
  }
  // What pads a function out depends on where the next one lies.
  while (PADDING.includes(words.at(-1) ?? -1)) words.pop();
  return words.map((word, i) => {
    const { field = 0, offset = 0, kind = 'load' } = relativeOf(word) ?? {};
    const text = String(word & ~field);
    if (kind === 'load') return { text };
    return i + offset >= 0 && i + offset < code.length ? { text, offset } : { text: `${text} ${nameAt(i + offset)}` };
  });
}

/** An ADRP gives a register the page of some data. These instructions add the rest of its address, on any path from there. */
function usersOfPage(code: Uint32Array, adrp: number): number[] {
  const users: number[] = [];
  const seen = new Set<string>();
  const paths = [[adrp + 1, code[adrp] & 31]];
  for (const [i, register] of paths) {
    if (i < 0 || i >= code.length || seen.has(`${i} ${register}`)) continue;
    seen.add(`${i} ${register}`);
    const word = code[i];
    // An ADD, a load or a store, with an immediate.
    if ((is(word, 0xffc00000, 0x91000000) || is(word, 0x3b000000, 0x39000000)) && ((word >> 5) & 31) === register)
      users.push(i);
    // A MOV from it.
    if (is(word, 0xffe0ffe0, 0xaa0003e0) && ((word >> 16) & 31) === register) paths.push([i + 1, word & 31]);
    const { kind, offset = 0 } = relativeOf(word) ?? {};
    if (kind === 'jump' || kind === 'branch') paths.push([i + offset, register]);
    // A jump through a register, as for a switch, may lead to any place that follows a jump.
    if (is(word, 0xfffffc1f, 0xd61f0000))
      for (const [at, other] of code.entries()) if (endsPath(other)) paths.push([at + 1, register]);
    if (!endsPath(word) && !overwrites(word, register)) paths.push([i + 1, register]);
  }
  return users;
}

function endsPath(word: number): boolean {
  return relativeOf(word)?.kind === 'jump' || is(word, 0xffbffc1f, 0xd61f0000);
}

/** Where that is in doubt, it says no. */
function overwrites(word: number, register: number): boolean {
  const immediate = is(word, 0x1c000000, 0x10000000);
  const ofRegisters = is(word, 0x0e000000, 0x0a000000) && !is(word, 0x1fe00000, 0x1a400000);
  const load = is(word, 0x3c400000, 0x38400000) || is(word, 0x3c400000, 0x28400000);
  return (immediate || ofRegisters || load) && (word & 31) === register;
}
