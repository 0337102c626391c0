import { setTimeout as sleep } from 'node:timers/promises';
import { stripEscapes } from '../../io/text.js';
import { type LogBlock, readSerialLog } from '../../results/hardware/serial-log.js';
import { awaiting, deadline } from '../../io/deadline.js';
import { lastLines } from '../../io/log.js';

/** A client's address, under the name that the console gives it. */
export interface Lease {
  readonly name: string;
  readonly address: string;
}

const DHCP =
  /DHCP request (?:finished, IP address for netif (\S+) is|for (\S+) returned IP address): *(\d+(?:\.\d+){3})/;
const FAULT = /faulting PD:? (.*?)(?: \(\w+\))?\s*$/i;
const BOOTING = /^U-Boot |Starting (kernel|application)/;
const MOST_LINES = 20_000;
const LONGEST_LINE = 1000;
const POLL_MS = 20;
/** A build that has begun no block after this long prints none. */
const FIRST_BLOCK_MS = 2000;
/** Older builds do not mark the end of their blocks. */
const QUIET_MS = 700;
const BLOCKS_S = 20;

/** What a board has printed since it was booted. */
export class BoardConsole {
  leases: Lease[] = [];
  /** Once the board is up, a boot loader's banner means that it has restarted. */
  up = false;
  private readonly trouble = new AbortController();
  private lines: string[] = [];
  private sinceMark = 0;
  private partial = '';
  private heardMs = Date.now();
  private printsBlocks: boolean | null = null;

  /** Aborts when the board crashes or restarts, or its console fails. */
  get signal(): AbortSignal {
    return this.trouble.signal;
  }

  get quietMs(): number {
    return Date.now() - this.heardMs;
  }

  fail(reason: string): void {
    this.trouble.abort(new Error(reason));
  }

  hear(chunk: Buffer): void {
    this.heardMs = Date.now();
    const lines = (this.partial + chunk.toString('latin1')).split('\n');
    this.partial = lines.pop()?.slice(-LONGEST_LINE) ?? '';
    for (const line of lines) this.read(stripEscapes(line.slice(-LONGEST_LINE)).trim());
    if (this.lines.length > 2 * MOST_LINES) this.lines = this.lines.slice(-MOST_LINES);
  }

  /** To follow a message. */
  tail(): string {
    return lastLines("The console's", [...this.lines, this.partial]) || ' The console has shown nothing.';
  }

  /** A point starts here. */
  mark(): void {
    this.sinceMark = 0;
  }

  /** Whether a line since the mark matches. */
  hasSaid(pattern: RegExp): boolean {
    return this.lines.slice(Math.max(0, this.lines.length - this.sinceMark)).some((line) => pattern.test(line));
  }

  /** Waits for the counters that follow a point, on so many cores. A build may print none. */
  async block(cores: number, signal: AbortSignal): Promise<LogBlock | undefined> {
    const stoppedMs = Date.now();
    const limited = deadline(signal, BLOCKS_S);
    for (;;) {
      const text = this.lines.slice(Math.max(0, this.lines.length - this.sinceMark)).join('\n');
      const [begun, ended] = [/BENCHMARK: begin/g, /BENCHMARK: end/g].map((mark) => text.match(mark)?.length ?? 0);
      const started = begun > 0 || /utili[sz]ation details/i.test(text);
      const patienceMs = this.printsBlocks === null ? FIRST_BLOCK_MS : this.printsBlocks ? 2 * FIRST_BLOCK_MS : 0;
      const settled = this.quietMs >= (ended >= cores ? 5 * POLL_MS : QUIET_MS);
      if (started ? begun === ended && settled : Date.now() - stoppedMs >= patienceMs) {
        this.printsBlocks = started;
        return readSerialLog(text, 'the console').at(-1);
      }
      await awaiting("the end of the console's counters", limited, sleep(POLL_MS));
    }
  }

  private read(line: string): void {
    this.lines.push(line);
    this.sinceMark++;
    const lease = DHCP.exec(line);
    if (lease !== null && !this.leases.some(({ address }) => address === lease[3]))
      this.leases.push({ name: lease[1] || lease[2], address: lease[3] });
    const crashed = FAULT.exec(line)?.[1];
    if (crashed !== undefined) this.fail(`the PD ${crashed} crashed`);
    if (!BOOTING.test(line)) return;
    if (this.up) this.fail('the board restarted');
    else this.leases = [];
  }
}
