// From the pieces of a log to instructions by PD, function and operation.
import { ENTRIES, KERNEL, NO_NAME } from '../../results/count-files.js';
import type { ClientRoles } from '../../spec/microkit/routes.js';
import type { Instruction, Owner } from './blocks.js';
import type { Programs } from './programs.js';
import type { Piece } from './reader.js';

/** Amounts by component, and then by name. */
export type Amounts = Map<string, Map<string, number>>;

/** A block that ran, and whose it is. */
export interface Reached {
  readonly component: string;
  readonly instructions: readonly Instruction[];
}

export interface Executed {
  readonly reached: Reached[];
  readonly functions: Amounts;
  readonly operations: Amounts;
  /** By PD: its own instructions, the kernel's on its behalf, and its kernel entries. */
  readonly pds: Map<string, { user: number; kernel: number; entries: number }>;
}

export class Tallier {
  /** The owners that ran for the traffic. */
  private readonly loaded = new Set<Owner>();
  private readonly loadedPds: readonly string[];

  constructor(
    private readonly programs: Programs,
    { pd, copier, txCopier, rxVia, txVia }: ClientRoles,
  ) {
    this.loadedPds = [pd, copier, txCopier, ...rxVia, ...txVia].flatMap((each) => each?.name ?? []);
  }

  /** Tally the traffic's pieces first: of twins, only the traffic says which is the loaded client's. */
  tally(pieces: readonly Piece[], forTraffic: boolean): Executed {
    const tally: Executed = { reached: [], functions: new Map(), operations: new Map(), pds: new Map() };
    const totalsOf = (pd: string): { user: number; kernel: number; entries: number } => {
      const totals = tally.pds.get(pd) ?? { user: 0, kernel: 0, entries: 0 };
      tally.pds.set(pd, totals);
      return totals;
    };
    for (const { runs, visits } of pieces) {
      for (const [{ owner, instructions }, times] of runs) {
        const component = owner === null ? KERNEL : this.nameOf(owner, forTraffic);
        const elf = owner === null ? this.programs.kernel : this.programs.pds.get(component);
        // A block ends at any branch, so it lies in one function.
        const name = instructions.length > 0 ? elf?.functionAt(instructions[0].address) : undefined;
        tally.reached.push({ component, instructions });
        add(tally.functions, component, name ?? NO_NAME, times * instructions.length);
        for (const { operation } of instructions)
          if (operation !== undefined) add(tally.operations, component, operation, times);
        if (owner !== null) totalsOf(component).user += times * instructions.length;
      }
      for (const { by, entry, instructions } of visits) {
        if (by === null) continue;
        const pd = this.nameOf(by, forTraffic);
        totalsOf(pd).kernel += instructions;
        if (entry === null) continue;
        totalsOf(pd).entries++;
        add(tally.operations, pd, entry, 1);
      }
    }
    return tally;
  }

  nameOf({ root, pds }: Owner, forTraffic: boolean): string {
    if (pds.length === 0)
      throw new Error('it runs code that none of its ELF files holds. Give the .system file that it was made from');
    if (forTraffic) this.loaded.add(root);
    return pds.find((pd) => this.loadedPds.includes(pd) === this.loaded.has(root)) ?? pds[0];
  }
}

function add(amounts: Amounts, component: string, name: string, amount: number): void {
  const own = amounts.get(component) ?? new Map<string, number>();
  amounts.set(component, own.set(name, (own.get(name) ?? 0) + amount));
}

export function ran({ runs }: Piece, pd: string | undefined): boolean {
  return [...runs.keys()].some(({ owner }) => owner?.pds.length === 1 && owner.pds[0] === pd);
}

export function instructionsIn(pieces: readonly Piece[]): number {
  let total = 0;
  for (const { runs } of pieces) for (const [block, times] of runs) total += times * block.instructions.length;
  return total;
}

/** Whether the timer's interrupt came in a piece. One can end the kernel's sleep with no entry. A call to the timer is no tick. */
export function hasTick({ visits }: Piece, timer: string | undefined): boolean {
  return visits.some(
    ({ entry, to }) =>
      (entry ?? ENTRIES.interrupt) === ENTRIES.interrupt && to?.pds.length === 1 && to.pds[0] === timer,
  );
}
