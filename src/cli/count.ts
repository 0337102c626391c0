import { join } from 'node:path';
import { type Count, CountError, countImage, type CountOptions } from '../count/count.js';
import { MAX_DATAGRAM, type Service, trafficFor } from '../count/traffic.js';
import { InputError } from '../io/errors.js';
import { type Files, publish } from '../io/files.js';
import { readBytes } from '../io/read.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import { interruptible } from './interrupt.js';

/** No console of a count comes near this. */
const MAX_CONSOLE_BYTES = 2 ** 23;

const MAX_TCP_REQUEST = 65_536;

export function serviceOf(flags: { 'udp-port'?: number; 'tcp-port'?: number; request?: string }): Service {
  const { 'udp-port': udpPort, 'tcp-port': tcpPort, request: file } = flags;
  if (file === undefined) return { udpPort, tcpPort };
  const service = { udpPort, tcpPort, request: readBytes(file, 1) };
  const udp = trafficFor(service).some(({ transport }) => transport === 'udp');
  const most = udp ? MAX_DATAGRAM : MAX_TCP_REQUEST;
  const { length } = service.request;
  if (length === 0 || length > most)
    throw new InputError(
      `--request ${file}: it has ${length} bytes, and a ${udp ? 'UDP' : 'TCP'} request must have 1 to ${most}. Give a file of that size.`,
    );
  return service;
}

/** Counts an image, and gives its consoles by their files' names. Those of a count that fails are written to `folder`. */
export async function countWithConsoles(
  image: string,
  microkit: MicrokitSystem,
  options: Pick<CountOptions, 'elfFolders' | 'service' | 'notify'>,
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
