import { brief, someOf } from '../io/text.js';
import type { LogBlock } from '../results/hardware/serial-log.js';
import { soundBlock } from '../results/hardware/soundness.js';
import { busyShareOf } from '../results/hardware/tables.js';
import { meanOf } from '../results/table.js';
import type { Cycles } from './target/utilisation.js';

/** A point's counters, less what cannot be right. */
export interface BoardCounters {
  /** Of all the cores counted. */
  readonly busyShare: number | null;
  readonly block?: LogBlock;
  /** How many cores the board counts, where its console has shown that. */
  readonly cores?: number;
  readonly doubts: readonly string[];
}

/** The idle thread's figure is somewhat above the kernel's. Twice as much, and this many points, is no longer that. */
const MAX_GAP_PCT = 5;

/** `printed` holds the PDs and cores that this boot's console has shown, and gains this block's. */
export function checkCounters(
  cycles: Cycles | null,
  read: LogBlock | undefined,
  printed: Set<string>,
  expected: boolean,
): BoardCounters {
  const busyShare = cycles && 1 - cycles.idle / cycles.total;
  const names = [
    ...(read?.cores.map(({ core }) => `core ${core}`) ?? []),
    ...(read?.components.map(({ name }) => name) ?? []),
  ];
  const absent = [...printed].filter((name) => !names.includes(name));
  // As many new names as absent ones are the same ones, garbled.
  if (names.length > printed.size) for (const name of names) printed.add(name);
  const cores = [...printed].filter((name) => /^core \d+$/.test(name)).length || undefined;
  if (read === undefined)
    return { busyShare, cores, doubts: expected || printed.size > 0 ? ['the console showed no counters'] : [] };

  const { block, doubts } = soundBlock(read);
  if (absent.length > 0) doubts.push(`the console's counters lack ${someOf(absent)}`);
  const byKernel = doubts.length === 0 ? meanOf(block.cores.map(({ core }) => busyShareOf(block, core) ?? NaN)) : null;
  if (busyShare === null || byKernel === null) return { busyShare, block, cores, doubts };
  const [low, high] = [busyShare, byKernel].map((share) => 100 * share).sort((a, b) => a - b);
  if (!(high > 2 * low && high - low > MAX_GAP_PCT)) return { busyShare, block, cores, doubts };
  const figures = `the utilisation port says ${brief(100 * busyShare)}% busy, and the console ${brief(100 * byKernel)}%`;
  return { busyShare: null, cores, doubts: [`${figures}: they disagree, so both are left out`] };
}
