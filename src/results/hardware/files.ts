import { InputError, locate, type Notify } from '../../io/errors.js';
import { readText } from '../../io/read.js';
import { stripEscapes } from '../../io/text.js';
import { GIVE_THE_SOURCES, readSweep } from './ipbench.js';
import type { HardwareRow } from './row.js';
import { isConsoleLog, type LogBlock, readSerialLog } from './serial-log.js';
import { soundBlock } from './soundness.js';
import type { Tenth } from './tail.js';

const MAX_MIB = 16;
const NO_COUNTERS =
  'this console log has no utilisation counters. They are printed by a build with MICROKIT_CONFIG=benchmark, after each load.';

export interface ReadOptions {
  readonly tenth?: Tenth;
  /** Columns that tell rows apart, but are no settings. */
  readonly ignoreColumns?: readonly string[];
}

/** A sweep, a console log, or a capture of both. */
export interface HardwareFile {
  readonly file: string;
  readonly rows: readonly HardwareRow[];
  /** Null where it is no console log. */
  readonly log: { readonly blocks: readonly LogBlock[]; readonly clockMhz?: number } | null;
}

export function readHardwareText(file: string): string {
  return readText(file, MAX_MIB);
}

export function readHardwareFile(file: string, notify: Notify, { tenth }: ReadOptions = {}): HardwareFile {
  const content = readHardwareText(file);
  const isLog = isConsoleLog(content);
  const rows = readSweep(file, isLog ? tableLines(content) : content, notify, tenth);
  for (const { origin, badPackets } of rows)
    if (badPackets) notify(locate(origin, `warning: ${badPackets} bad packets came back. "compare" fails on that.`));
  if (!isLog && rows.length === 0) {
    throw new InputError(
      `${file}: no row of results was found. Give ipbench's output, or a table with a header such as Requested_Throughput,Receive_Throughput. ${GIVE_THE_SOURCES}`,
    );
  }
  if (!isLog) return { file, rows, log: null };
  const blocks = readSerialLog(content, file).map((read, i) => {
    const { block, doubts } = soundBlock(read);
    for (const doubt of doubts) notify(`${file}: warning: in block ${i + 1}, ${doubt}.`);
    return block;
  });
  if (blocks.length === 0) notify(`${file}: warning: ${NO_COUNTERS}`);
  const clock = /^CPU:.{0,200}running at (\d+) MHz/m.exec(content)?.[1];
  return { file, rows, log: { blocks, clockMhz: clock === undefined ? undefined : Number(clock) } };
}

/** A log with all but ipbench's own lines blanked, as boot text can look like numbers. */
function tableLines(content: string): string {
  const ours = /^\s?(Requested_Throughput|Ipbench failed|\d+(,[\d. ]+){8}|,\d+,\d+\s?$)/i;
  return stripEscapes(content)
    .split('\n')
    .map((line) => (ours.test(line) ? line : ''))
    .join('\n');
}
