// A serial line drops and adds characters, and other PDs print into the middle of a block.
import { someOf } from '../../io/text.js';
import { sum } from '../table.js';
import type { Counters, LogBlock } from './serial-log.js';

/** The PDs' counters are read a moment apart from the core's. */
const SLACK = 1.02;

/** A block without the counters that cannot be right, and a phrase for each kind that is gone or was missing. */
export function soundBlock(block: LogBlock): { block: LogBlock; doubts: string[] } {
  const impossible = new Set<string>();
  const incomplete = new Set<string>();
  const all = [...block.cores, ...block.components];
  const printed = (['totalCycles', 'kernelCycles', 'kernelEntries', 'schedules'] as const).filter((key) =>
    all.some((each) => each[key] !== null),
  );
  for (const each of all) if (printed.some((key) => each[key] === null)) incomplete.add(each.name);

  const without = (counters: Counters): Counters => {
    impossible.add(counters.name);
    return { ...counters, totalCycles: null, kernelCycles: null };
  };
  const fits = ({ totalCycles, kernelCycles }: Counters, most: number): boolean =>
    (totalCycles ?? 0) <= most && (kernelCycles ?? 0) <= SLACK * (totalCycles ?? most);
  const cores = block.cores.map((core) => (fits(core, Infinity) ? core : without(core)));
  const components = cores.flatMap(({ core, totalCycles }) => {
    const most = SLACK * (totalCycles ?? Infinity);
    const own = block.components
      .filter((each) => each.core === core)
      .map((each) => (fits(each, most) ? each : without(each)));
    // Where only their sum is too large, nothing tells which of them is wrong.
    return sum(own.map((each) => each.totalCycles ?? 0)) <= most ? own : own.map(without);
  });
  const doubts = [
    ...(impossible.size === 0
      ? []
      : [`the console's cycles for ${someOf([...impossible])} cannot be right, and are left out`]),
    ...(incomplete.size === 0 ? [] : [`the console's counters for ${someOf([...incomplete])} are incomplete`]),
  ];
  return { block: { cores, components }, doubts };
}
