import { stripEscapes } from './cells.js';

/** seL4's counters for one protection domain, or for a whole core. Null means not printed. */
export interface Counters {
  readonly name: string;
  readonly core: number;
  totalCycles: number | null;
  kernelCycles: number | null;
  kernelEntries: number | null;
  schedules: number | null;
}

/** What the benchmark prints after one load. */
export interface LogBlock {
  readonly cores: Counters[];
  readonly components: Counters[];
}

const COUNTER =
  /(KernelUtili[sz]ation|KernelEntries|NumberSchedules|TotalUtili[sz]ation)"?\s*[:=]?\s*(0x)?([\da-f]+)\b/i;
const FIELDS = {
  kernelu: 'kernelCycles',
  kernele: 'kernelEntries',
  numbers: 'schedules',
  totalut: 'totalCycles',
} as const;

export function isSerialLog(content: string): boolean {
  return /Utili[sz]ation details/i.test(content);
}

/** The blocks of sDDF's benchmark output, in order, from amid whatever else the console showed. */
export function readSerialLog(content: string): LogBlock[] {
  const lines = stripEscapes(content).split('\n');
  // Some versions print hexadecimal with no prefix. Any letter among the counts gives that away.
  const bareHex = lines.some((line) => {
    const counter = COUNTER.exec(line);
    return counter !== null && !counter[2] && /[a-f]/i.test(counter[3]);
  });
  const blocks: LogBlock[] = [];
  let block: LogBlock | undefined;
  let counters: Counters | undefined;
  let core = 0;
  const open = (name: string): Counters => ({
    name,
    core,
    totalCycles: null,
    kernelCycles: null,
    kernelEntries: null,
    schedules: null,
  });

  for (const line of lines) {
    if (/measurement (starting|finished)/i.test(line)) block = counters = undefined;
    core = Number(/\{\s*CORE (\d+)/i.exec(line)?.[1] ?? core);
    const component = /Utili[sz]ation details for PD:\s*(.*?)\s*(\((0x)?[\da-f]+\))?\s*$/i.exec(line)?.[1];
    const counter = COUNTER.exec(line);
    if (/Total utili[sz]ation details/i.test(line)) {
      if (block === undefined || block.cores.some((each) => each.core === core))
        blocks.push((block = { cores: [], components: [] }));
      block.cores.push((counters = open('total')));
    } else if (component !== undefined) block?.components.push((counters = open(component)));
    else if (counter !== null && counters !== undefined) {
      const field = FIELDS[counter[1].toLowerCase().slice(0, 7) as keyof typeof FIELDS];
      counters[field] = parseInt(counter[3], bareHex || counter[2] ? 16 : 10);
    }
  }
  return blocks;
}

/** The share of its core's time that a counter stands for. */
export function shareOf(cycles: number | null, block: LogBlock, core: number): number | null {
  const total = block.cores.find((each) => each.core === core)?.totalCycles ?? 0;
  return cycles === null || total === 0 ? null : cycles / total;
}
