// QEMU runs a guest in blocks of instructions. Every PD has the same addresses, so a block is known by what it holds.
import { WFI } from './aarch64.js';
import type { Programs } from './programs.js';

export interface Instruction {
  readonly address: bigint;
  readonly word: number;
  /** Present for a barrier or a cache operation: `dmb ish`. */
  readonly operation?: string;
}

export interface Block {
  readonly instructions: readonly Instruction[];
  /** Null for the kernel's. */
  readonly owner: Owner | null;
  /** It puts the core to sleep. */
  readonly waits: boolean;
}

/** Blocks that are known to be of one PD, because they ran between two kernel entries. */
export class Owner {
  private joined: Owner | null = null;

  /** The PDs whose programs hold all of those blocks. Twins, such as two clients, cannot be told apart by that. */
  constructor(private candidates: readonly string[]) {}

  get pds(): readonly string[] {
    return this.root.candidates;
  }

  /** The one that stands for all that were joined. */
  get root(): Owner {
    return this.joined === null ? this : (this.joined = this.joined.root);
  }

  join(other: Owner): void {
    const kept = this.root;
    const dropped = other.root;
    if (kept === dropped) return;
    kept.candidates = kept.candidates.filter((pd) => dropped.candidates.includes(pd));
    dropped.joined = kept;
  }
}

/** What lies at an address that no PD has is the kernel's. */
export function blockOf(instructions: readonly Instruction[], { pds }: Programs): Block {
  const waits = instructions.some(({ word }) => word === WFI);
  const near = [...pds].filter(([, elf]) => elf.wordAt(instructions[0].address) !== undefined);
  if (near.length === 0) return { instructions, owner: null, waits };
  const holders = near.filter(([, elf]) => instructions.every(({ address, word }) => elf.wordAt(address) === word));
  return { instructions, owner: new Owner(holders.map(([name]) => name)), waits };
}
