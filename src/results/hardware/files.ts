import { InputError, type Notify } from '../../io/errors.js';
import { readText } from '../../io/text.js';
import { type HardwareRow, readSweep } from './ipbench.js';

export function readHardwareText(file: string): string {
  return readText(file, 64);
}

/** A sweep that must have rows. */
export function readSweepFile(file: string, notify: Notify, content = readHardwareText(file)): HardwareRow[] {
  const rows = readSweep(file, content, notify);
  if (rows.length > 0) return rows;
  throw new InputError(
    `${file}: no row of results was found. Give ipbench's output, or a table with a header such as Requested_Throughput,Receive_Throughput.`,
  );
}
