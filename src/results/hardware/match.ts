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
  const totals = blocks.map(({ cores }) => [
    sum(cores.map(({ totalCycles }) => totalCycles ?? 0)),
    cores[0].totalCycles ?? 0,
  ]);
  const taken = new Set<number>();
  // Backwards, and the later of equals: a sweep that was begun again has its true blocks last.
  const found = rows.toReversed().map(({ totalCycles }) => {
    let [best, least] = [-1, SAME_RUN];
    for (let i = 0; totalCycles !== null && i < totals.length; i++) {
      const gap = Math.min(Math.abs(totals[i][0] / totalCycles - 1), Math.abs(totals[i][1] / totalCycles - 1));
      if (gap <= least && !taken.has(i)) [best, least] = [i, gap];
    }
    if (best < 0) return undefined;
    taken.add(best);
    return blocks[best];
  });
  const counts = `${plural(blocks.length, 'block')} for ${plural(rows.length, 'row')}`;
  if (taken.size > 0) {
    if (taken.size !== rows.length || taken.size !== blocks.length)
      notify(`${file}: warning: ${counts}. ${taken.size} match by their total cycles, and the others are left out.`);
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
