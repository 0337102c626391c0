import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { awaiting, deadline } from '../../io/deadline.js';

interface QmpMessage {
  readonly QMP?: { readonly version: { readonly qemu: Readonly<Record<'major' | 'minor' | 'micro', number>> } };
  readonly return?: string | { readonly icount?: number };
  readonly error?: { readonly desc: string };
  readonly event?: string;
}

/** QEMU does all that it is asked in far less than this, even on a busy machine. */
export const STALL_S = 15;

/** QEMU's control connection. It takes one command at a time. */
export class Qmp {
  version = '';
  private readonly stalled = new AbortController();
  private readonly signal: AbortSignal;
  private readonly lines: AsyncIterator<string, undefined>;

  constructor(
    private readonly socket: Socket,
    signal: AbortSignal,
  ) {
    this.signal = AbortSignal.any([signal, this.stalled.signal]);
    const reader = createInterface({ input: socket }).on('error', () => undefined);
    this.lines = reader[Symbol.asyncIterator]();
  }

  async greet(): Promise<void> {
    const { major, minor, micro } = (await this.next('its greeting')).QMP?.version.qemu ?? {};
    this.version = `${major}.${minor}.${micro}`;
    await this.execute('qmp_capabilities');
    await this.instructions();
  }

  async execute(command: string, given?: object): Promise<QmpMessage['return']> {
    this.socket.write(`${JSON.stringify({ execute: command, arguments: given })}\n`);
    const { return: answer, error } = await this.next(`its answer to ${command}`);
    if (error !== undefined) throw new Error(`QEMU ${this.version} refuses ${command} (${error.desc}). ${NEEDED}`);
    return answer;
  }

  /** A command of the monitor that people type into, and what it prints. */
  async monitor(line: string): Promise<string> {
    const answer = await this.execute('human-monitor-command', { 'command-line': line });
    return typeof answer === 'string' ? answer : '';
  }

  /** How many the guest has run. */
  async instructions(): Promise<number> {
    const answer = await this.execute('query-replay');
    const icount = (typeof answer === 'object' ? answer.icount : undefined) ?? -1;
    if (icount < 0) throw new Error(`QEMU ${this.version} does not count instructions. ${NEEDED}`);
    return icount;
  }

  private async next(what: string): Promise<QmpMessage> {
    // There are thousands of these waits, and a signal for each would cost more than they do.
    const timer = setTimeout(() => this.stalled.abort(new Error(`timed out after ${STALL_S} s`)), 1000 * STALL_S);
    try {
      for (;;) {
        const { value } = await awaiting(`QEMU: ${what}`, this.signal, this.lines.next());
        // Why it went is known a moment later.
        if (value === undefined)
          await awaiting(`QEMU: ${what}`, deadline(this.signal, 2), new Promise(() => undefined));
        const message = JSON.parse(value ?? '') as QmpMessage;
        if (message.event === undefined) return message;
      }
    } finally {
      clearTimeout(timer);
    }
  }
}

export const NEEDED = "Counting needs qemu-system-aarch64 7.2 or later, as in Debian's qemu-system-arm";
