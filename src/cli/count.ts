import { join } from 'node:path';
import { type Count, CountError, countImage, type CountOptions } from '../count/count.js';
import { type Files, publish } from '../io/files.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import { interruptible } from './interrupt.js';

/** No console of a count comes near this. */
const MAX_CONSOLE_BYTES = 2 ** 23;

/** Counts an image, and gives its consoles by their files' names. Those of a count that fails are written to `folder`. */
export async function countWithConsoles(
  image: string,
  microkit: MicrokitSystem,
  options: Pick<CountOptions, 'elfFolders' | 'notify'>,
  folder: () => string,
): Promise<Count & { consoles: Files }> {
  const heard = new Map<number, Buffer>();
  const log = (boot: number, chunk: Buffer): void => {
    const before = heard.get(boot) ?? Buffer.alloc(0);
    if (before.length < MAX_CONSOLE_BYTES) heard.set(boot, Buffer.concat([before, chunk]));
  };
  const consoles = (prefix: string): Files =>
    new Map([...heard].map(([boot, bytes]) => [`${prefix}console-${boot}.log`, bytes]));
  try {
    const count = await interruptible((signal) => countImage(image, microkit, { ...options, log, signal }));
    return { ...count, consoles: consoles('') };
  } catch (error) {
    if (!(error instanceof CountError) || heard.size === 0) throw error;
    const kept = folder();
    await publish(kept, consoles('failed-'));
    const file = join(kept, `failed-console-${Math.min(...heard.keys())}.log`);
    throw new CountError(error.reason, `${error.evidence}\nThe whole console is in ${file}.`);
  }
}
