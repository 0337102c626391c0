import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { awaiting, deadline } from '../io/deadline.js';

interface Message {
  readonly QMP?: { readonly version: { readonly qemu: Readonly<Record<'major' | 'minor' | 'micro', number>> } };
  readonly return?: { readonly icount?: number };
  readonly error?: { readonly desc: string };
  readonly event?: string;
}

/** QEMU's control connection. It takes one command at a time. */
export class Qmp {
  version = '';
  private readonly lines: AsyncIterator<string, undefined>;

  constructor(
    private readonly socket: Socket,
    private readonly signal: AbortSignal,
  ) {
    const reader = createInterface({ input: socket }).on('error', () => undefined);
    this.lines = reader[Symbol.asyncIterator]();
  }

  async greet(): Promise<void> {
    const { major, minor, micro } = (await this.next('its greeting')).QMP?.version.qemu ?? {};
    this.version = `${major}.${minor}.${micro}`;
    await this.execute('qmp_capabilities');
    await this.instructions();
  }

  async execute(command: string): Promise<Message['return']> {
    this.socket.write(`${JSON.stringify({ execute: command })}\n`);
    const { return: answer, error } = await this.next(`its answer to ${command}`);
    if (error !== undefined) throw new Error(`QEMU ${this.version} refuses ${command} (${error.desc}). ${NEEDED}`);
    return answer;
  }

  /** How many the guest has run. */
  async instructions(): Promise<number> {
    const icount = (await this.execute('query-replay'))?.icount ?? -1;
    if (icount < 0) throw new Error(`QEMU ${this.version} does not count instructions. ${NEEDED}`);
    return icount;
  }

  private async next(what: string): Promise<Message> {
    for (;;) {
      const { value } = await awaiting(`QEMU: ${what}`, this.signal, this.lines.next());
      // Why it went is known a moment later.
      if (value === undefined) await awaiting(`QEMU: ${what}`, deadline(this.signal, 2), new Promise(() => undefined));
      const message = JSON.parse(value ?? '') as Message;
      if (message.event === undefined) return message;
    }
  }
}

export const NEEDED =
  "Counting needs qemu-system-aarch64 7.2 or later with user networking, as in Debian's qemu-system-arm";
