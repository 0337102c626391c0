import type { Notify } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import { sum } from '../table.js';
import type { HardwareRow } from './row.js';
import type { LogBlock } from './serial-log.js';

/** The client and the kernel read the cycle counter moments apart. */
const SAME_RUN = 0.002;

/** For each row, the block of a log that belongs to it. Both count the run's cycles, which is surer than their order. */
export function matchBlocks(
  file: string,
  blocks: readonly LogBlock[],
  rows: readonly HardwareRow[],
  notify: Notify,
): (LogBlock | undefined)[] {
  const taken = new Set<LogBlock>();
  const found: (LogBlock | undefined)[] = [];
  // Backwards, and the later of equals: a sweep that was begun again has its true blocks last.
  for (const { totalCycles } of rows.toReversed()) {
    const block =
      totalCycles === null
        ? undefined
        : nearest(
            blocks.filter((each) => !taken.has(each)),
            totalCycles,
          );
    if (block !== undefined) taken.add(block);
    found.unshift(block);
  }
  const counts = `${plural(blocks.length, 'block')} for ${plural(rows.length, 'row')}`;
  if (taken.size > 0) {
    if (taken.size !== rows.length || taken.size !== blocks.length)
      notify(`${file}: warning: ${counts}. ${taken.size} match by their total cycles, and the others are left out.`);
    return found;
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

/** A client may count the cycles of every core, or of the first alone. */
function nearest(blocks: readonly LogBlock[], cycles: number): LogBlock | undefined {
  let best: LogBlock | undefined;
  let least = SAME_RUN;
  for (const block of blocks) {
    const totals = block.cores.map(({ totalCycles }) => totalCycles ?? 0);
    const gap = Math.min(Math.abs(sum(totals) / cycles - 1), Math.abs(totals[0] / cycles - 1));
    if (gap <= least) {
      best = block;
      least = gap;
    }
  }
  return best;
}
