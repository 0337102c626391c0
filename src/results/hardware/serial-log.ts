import { InputError } from '../../io/errors.js';
import { plural, stripEscapes } from '../../io/text.js';

/** seL4's counters for one protection domain, or for a whole core. Null means not printed. */
export interface Counters {
  readonly name: string;
  readonly core: number;
  readonly totalCycles: number | null;
  readonly kernelCycles: number | null;
  readonly kernelEntries: number | null;
  readonly schedules: number | null;
}

/** What the benchmark prints after one load. */
export interface LogBlock {
  readonly cores: Counters[];
  readonly components: Counters[];
}

/** A heading, and the digits under it by the start of their label. */
interface PdReport {
  readonly name: string;
  readonly counts: Map<string, string>;
}

/** What one core prints. */
interface CoreReport {
  readonly startsLoad: boolean;
  readonly core: number | null;
  readonly total: PdReport;
  readonly components: PdReport[];
}

const COUNTER =
  /(KernelUtili[sz]ation|KernelEntries|NumberSchedules|TotalUtili[sz]ation)["\s:=]*((?:0x)?[\da-f]+)[\s",;}]*$/i;
const CONSOLE =
  /Utili[sz]ation details|measurement (starting|finished)|DHCP request|BENCH(MARK:|\|LOG)|^U-Boot|Starting (kernel|application)/im;
/** The end of a line is enough: anything long before it is a timestamp or noise. */
const LONGEST_LINE = 300;
const MAX_SECTIONS = 10_000;
const MAX_CORES = 64;

export function isConsoleLog(content: string): boolean {
  return CONSOLE.test(content);
}

/** The blocks of sDDF's benchmark output, in order, from amid whatever else the console showed. */
export function readSerialLog(content: string, file: string): LogBlock[] {
  const sections = readSections(content);
  if (sections.length > MAX_SECTIONS)
    throw new InputError(`${file}: a log holds at most ${plural(MAX_SECTIONS, 'block')} of counters. Split it.`);
  // Some versions print hexadecimal with no prefix. Letters among the counts give that away, but a stray one is noise.
  const all = sections.flatMap(({ total, components }) =>
    [total, ...components].flatMap(({ counts }) => [...counts.values()]),
  );
  const bareHex = all.filter((digits) => /^\d*[a-f]/i.test(digits)).length > Math.max(1, all.length / 10);
  const blocks: LogBlock[] = [];
  let names = new Set<string>();
  for (const section of sections) {
    let block = blocks.at(-1);
    if (block === undefined || !continues(section, block, names)) {
      blocks.push((block = { cores: [], components: [] }));
      names = new Set();
    }
    const core = section.core ?? block.cores.length;
    block.cores.push(toCounters(section.total, core, bareHex));
    for (const entry of section.components) {
      block.components.push(toCounters(entry, core, bareHex));
      names.add(entry.name);
    }
  }
  return blocks;
}

/** The share of its core's time that a counter stands for. */
export function shareOf(cycles: number | null, block: LogBlock, core: number): number | null {
  const total = block.cores.find((each) => each.core === core)?.totalCycles ?? 0;
  return cycles === null || total === 0 ? null : cycles / total;
}

/** Whether a section is another core's at the same load. Where cores go unnumbered, other PDs tell that. */
function continues({ startsLoad, core, components }: CoreReport, block: LogBlock, names: ReadonlySet<string>): boolean {
  if (startsLoad || block.cores.length >= MAX_CORES) return false;
  if (core !== null) return !block.cores.some((each) => each.core === core);
  return components.length > 0 && !components.some(({ name }) => names.has(name));
}

function readSections(content: string): CoreReport[] {
  const sections: CoreReport[] = [];
  let section: CoreReport | undefined;
  let entry: PdReport | undefined;
  let startsLoad = true;
  let core: number | null = null;
  for (const whole of stripEscapes(content).split('\n')) {
    const line = whole.trimEnd().slice(-LONGEST_LINE);
    if (line === '') continue;
    if (/measurement (starting|finished)/i.test(line)) {
      startsLoad = true;
      core = null;
      section = undefined;
      entry = undefined;
    }
    const numbered = /\{ ?CORE (\d+)/i.exec(line)?.[1];
    if (numbered !== undefined) core = Number(numbered);
    const component = /Utili[sz]ation details for PD:(.*)/i.exec(line)?.[1];
    const counter = COUNTER.exec(line);
    if (/Total utili[sz]ation details/i.test(line)) {
      entry = { name: 'total', counts: new Map() };
      section = { startsLoad, core, total: entry, components: [] };
      sections.push(section);
      startsLoad = false;
      core = null;
    } else if (component !== undefined) {
      entry = { name: component.replace(/\((0x)?[\da-f]+\)$/i, '').trim(), counts: new Map() };
      section?.components.push(entry);
    } else if (counter !== null) {
      const label = counter[1].toLowerCase().slice(0, 7);
      if (entry?.counts.has(label) === false) entry.counts.set(label, counter[2]);
    }
    // The kernel's entry tracer prints a line of the same name after the last brace.
    if (line.endsWith('}')) entry = undefined;
  }
  return sections;
}

function toCounters({ name, counts }: PdReport, core: number, bareHex: boolean): Counters {
  const count = (label: string): number | null => {
    const digits = counts.get(label);
    if (digits === undefined) return null;
    if (bareHex || /^0x/i.test(digits)) return parseInt(digits, 16);
    return /^\d+$/.test(digits) ? Number(digits) : null;
  };
  return {
    name,
    core,
    totalCycles: count('totalut'),
    kernelCycles: count('kernelu'),
    kernelEntries: count('kernele'),
    schedules: count('numbers'),
  };
}
