import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { awaiting, deadline } from '../../io/deadline.js';
import { type Qmp, STALL_S } from '../qemu/qmp.js';
import type { LogReader, Piece } from './reader.js';

const MARK = 'sddf-bench has read to here';
/** In QEMU's working folder. QEMU would take a `%` in a whole path for a pattern. */
const PIPE = 'log';

/** QEMU's log, through a named pipe, so that none of it reaches the disk. */
export class LogStream {
  private readonly pipe: Socket;
  private readonly events = new EventEmitter();
  private rest = '';
  private countAtStart = 0;

  constructor(
    qemuFolder: string,
    private readonly reader: LogReader,
    private readonly qmp: Qmp,
    private readonly signal: AbortSignal,
  ) {
    const path = join(qemuFolder, PIPE);
    execFileSync('mkfifo', [path]);
    this.pipe = new Socket({ fd: openSync(path, constants.O_RDWR | constants.O_NONBLOCK) });
    this.pipe.setEncoding('latin1').on('data', (chunk: string) => this.hear(chunk));
  }

  /** The guest must be stopped for this, and for `take`. */
  async begin(): Promise<void> {
    await this.qmp.monitor(`logfile ${PIPE}`);
    await this.qmp.monitor('log in_asm,exec,nochain,int');
    this.countAtStart = await this.qmp.instructions();
  }

  /** Reads all that is logged so far, checks it against QEMU's own count, and gives the pieces that have ended. */
  async take(): Promise<Piece[]> {
    const marked = once(this.events, 'mark');
    this.pipe.write(`${MARK}\n`);
    await awaiting("QEMU's log", deadline(this.signal, STALL_S), marked);
    const pieces = this.reader.take();
    const counted = (await this.qmp.instructions()) - this.countAtStart;
    if (counted !== this.reader.instructions)
      throw new Error(
        `the log of QEMU ${this.qmp.version} adds up to ${this.reader.instructions} instructions, but QEMU counted ${counted}. Use Debian's QEMU 7.2, or count an image with no ELF files beside it`,
      );
    return pieces;
  }

  async end(): Promise<void> {
    await this.qmp.monitor('log none');
  }

  close(): void {
    this.pipe.destroy();
  }

  private hear(chunk: string): void {
    const lines = (this.rest + chunk).split('\n');
    this.rest = lines.pop() ?? '';
    for (const line of lines) {
      if (line === MARK) this.events.emit('mark');
      else this.reader.read(line);
    }
  }
}
