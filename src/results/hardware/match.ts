import type { Notify } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import { sum } from '../table.js';
import type { HardwareRow } from './row.js';
import type { LogBlock } from './serial-log.js';

/** The client and the kernel read the cycle counter moments apart. */
const SAME_RUN = 0.002;

/** A client may count the cycles of every core, or of the first alone. */
interface TotalledBlock {
  readonly block: LogBlock;
  readonly allCores: number;
  readonly firstCore: number;
}

/** For each row, the block of a log that belongs to it. Both count the run's cycles, which is surer than their order. */
export function matchBlocks(
  file: string,
  blocks: readonly LogBlock[],
  rows: readonly HardwareRow[],
  notify: Notify,
): (LogBlock | undefined)[] {
  const left = new Set(blocks.map(withTotals));
  const found: (LogBlock | undefined)[] = [];
  // Backwards, and the later of equals: a sweep that was begun again has its true blocks last.
  for (const { totalCycles } of rows.toReversed()) {
    const match = totalCycles === null ? undefined : nearest(left, totalCycles);
    if (match !== undefined) left.delete(match);
    found.push(match?.block);
  }
  const matched = blocks.length - left.size;
  const counts = `${plural(blocks.length, 'block')} for ${plural(rows.length, 'row')}`;
  if (matched > 0) {
    if (matched !== rows.length || matched !== blocks.length)
      notify(`${file}: warning: ${counts}. ${matched} match by their total cycles, and the others are left out.`);
    return found.reverse();
  }
  if (blocks.length !== rows.length) {
    if (blocks.length > 0)
      notify(
        `${file}: warning: ${counts}, and no total cycles match, so the log is left out. Cut it down to this sweep's blocks.`,
      );
    return [];
  }
  if (rows.some(({ totalCycles }) => totalCycles !== null))
    notify(
      `${file}: warning: its total cycles are not the sweep's, so it may be another run's. Blocks and rows are paired in order.`,
    );
  return [...blocks];
}

function withTotals(block: LogBlock): TotalledBlock {
  const totals = block.cores.map(({ totalCycles }) => totalCycles ?? 0);
  return { block, allCores: sum(totals), firstCore: totals[0] };
}

function nearest(blocks: Iterable<TotalledBlock>, cycles: number): TotalledBlock | undefined {
  let best: TotalledBlock | undefined;
  let least = SAME_RUN;
  for (const each of blocks) {
    const gap = Math.min(Math.abs(each.allCores / cycles - 1), Math.abs(each.firstCore / cycles - 1));
    if (gap <= least) {
      best = each;
      least = gap;
    }
  }
  return best;
}
