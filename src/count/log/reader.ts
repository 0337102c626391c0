// Reads QEMU's log of `in_asm,exec,nochain,int`, a line at a time.
import { ENTRIES, type KernelEntry } from '../../results/count-files.js';
import { operationOf, wordsOf } from './aarch64.js';
import { type Block, blockOf, type Instruction, type Owner } from './blocks.js';
import type { Programs } from './programs.js';

/** One stay in the kernel. */
export interface Visit {
  /** The PD that entered it or, where none was running, the next that ran. */
  by: Owner | null;
  /** The PD that ran next. */
  to: Owner | null;
  entry: KernelEntry | null;
  instructions: number;
}

/** All that ran between two moments at which the guest was idle. */
export interface Piece {
  /** How often each block ran. */
  readonly runs: Map<Block, number>;
  readonly visits: Visit[];
}

/** A QEMU with a disassembler gives each instruction's address and word. Any other gives the first address, and then lines of bytes. */
const ADDRESS = /^0x([0-9a-f]+): *([0-9a-f]{8}\b)?/;
const BYTES = 'OBJD-T: ';
const SYSTEM_CALL = 0x15;
const FPU_TRAP = 0x7;

export class LogReader {
  /** All that the log has shown. */
  instructions = 0;
  /** The guest has nothing to do, and sleeps. */
  resting = true;
  /** Where a PD last faulted. */
  fault: { readonly owner: Owner; readonly address: bigint } | null = null;
  /** By the address of QEMU's translation, which belongs to one PD. */
  private readonly blocks = new Map<string, Block>();
  private defining: Instruction[] = [];
  private nextAddress = 0n;
  /** The last block that began. A later line may say that it did not run, or not to its end. */
  private begun: Block | null = null;
  /** The PD that has run since the last kernel entry. */
  private running: Owner | null = null;
  private exception: { readonly by: Owner | null; entry: KernelEntry } | null = null;
  private visit: Visit | null = null;
  private piece: Piece = { runs: new Map(), visits: [] };
  private pieces: Piece[] = [];

  constructor(private readonly programs: Programs) {}

  read(line: string): void {
    if (line.startsWith('Trace ')) this.begin(line.slice(line.indexOf('0x'), line.indexOf(' [')));
    else if (line.startsWith('0x')) this.readAddress(line);
    else if (line.startsWith(BYTES)) this.define(wordsOf(Buffer.from(line.slice(BYTES.length), 'hex')));
    else if (line.startsWith('IN:')) this.defining = [];
    else if (line.startsWith('Stopped execution')) this.begun = null;
    else if (line.startsWith('cpu_io_recompile'))
      this.rewind(BigInt(`0x${line.slice(line.lastIndexOf(' ') + 1).replace('0x', '')}`));
    else if (line.startsWith('Taking exception')) this.enter(line);
    else if (line.startsWith('...with ESR')) this.classify(parseInt(line.slice('...with ESR '.length)));
    else if (line.startsWith('...with ELR') && this.exception?.entry === ENTRIES.fault && this.exception.by !== null)
      this.fault = { owner: this.exception.by, address: BigInt(line.slice('...with ELR '.length)) };
  }

  /** The pieces that have ended since the last call. The guest must be stopped, and all of its log read. */
  take(): Piece[] {
    this.finishBlock();
    return this.pieces.splice(0);
  }

  private readAddress(line: string): void {
    const parts = ADDRESS.exec(line);
    if (parts === null) return;
    this.nextAddress = BigInt(`0x${parts[1]}`);
    if (parts[2]) this.define([parseInt(parts[2], 16)]);
  }

  private define(words: Iterable<number>): void {
    for (const word of words) {
      this.defining.push({ address: this.nextAddress, word, operation: operationOf(word) });
      this.nextAddress += 4n;
    }
  }

  private begin(pointer: string): void {
    this.finishBlock();
    if (this.defining.length > 0) {
      this.blocks.set(pointer, blockOf(this.defining, this.programs));
      this.defining = [];
    }
    this.begun = this.blocks.get(pointer) ?? null;
  }

  private rewind(to: bigint): void {
    const { begun } = this;
    if (begun !== null)
      this.begun = { ...begun, instructions: begun.instructions.filter(({ address }) => address < to) };
  }

  private enter(line: string): void {
    this.finishBlock();
    this.exception = {
      by: this.resting ? null : this.running,
      entry: /\[.*(IRQ|FIQ)\]/.test(line) ? ENTRIES.interrupt : ENTRIES.fault,
    };
    this.running = null;
    this.visit = null;
  }

  /** An interrupt's class is left over from an earlier exception. */
  private classify(exceptionClass: number): void {
    if (this.exception?.entry !== ENTRIES.fault) return;
    if (exceptionClass === SYSTEM_CALL) this.exception.entry = ENTRIES.systemCall;
    if (exceptionClass === FPU_TRAP) this.exception.entry = ENTRIES.fpuTrap;
  }

  private finishBlock(): void {
    const block = this.begun;
    if (block === null) return;
    this.begun = null;
    this.instructions += block.instructions.length;
    if (block.owner === null) this.runKernel(block);
    else this.runPd(block, block.owner);
  }

  private runKernel(block: Block): void {
    if (this.visit === null) {
      this.visit = { by: this.exception?.by ?? null, to: null, entry: this.exception?.entry ?? null, instructions: 0 };
      this.piece.visits.push(this.visit);
      this.exception = null;
      this.running = null;
    }
    this.visit.instructions += block.instructions.length;
    this.tally(block);
    if (block.waits) this.rest();
  }

  private runPd(block: Block, owner: Owner): void {
    if (this.running === null) this.running = owner;
    else this.running.join(owner);
    if (this.visit !== null) {
      this.visit.to = owner;
      // An interrupt can also come while the core is on its way to sleep, or before a PD's first instruction.
      for (const visit of this.piece.visits) visit.by ??= owner;
    }
    this.visit = null;
    this.tally(block);
  }

  private tally(block: Block): void {
    this.resting = false;
    this.piece.runs.set(block, (this.piece.runs.get(block) ?? 0) + 1);
  }

  private rest(): void {
    this.resting = true;
    this.visit = null;
    // A piece in which no PD ran is only the kernel's clock.
    if (this.piece.visits.some(({ by }) => by !== null)) this.pieces.push(this.piece);
    this.piece = { runs: new Map(), visits: [] };
  }
}
