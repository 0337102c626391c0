import { setTimeout as sleep } from 'node:timers/promises';
import { awaiting } from '../../io/deadline.js';
import { lastLines } from '../../io/log.js';
import { stripEscapes } from '../../io/text.js';
import { type LogBlock, readSerialLog } from '../../results/hardware/serial-log.js';

/** A client's address, under the name that the console gives it. */
export interface Lease {
  readonly name: string;
  readonly address: string;
}

const DHCP =
  /DHCP request (?:finished, IP address for (?:netif )?(\S+) is|for (?:mac )?(\S+) returned IP address): *(\d+(?:\.\d+){3})/i;
/** From the benchmark's PD, or from Microkit's monitor. */
const FAULT = /faulting PD:? (.*?)(?: \(\w+\))?\s*$/i;
const BOOTING = /^U-Boot |Starting (kernel|application)/;
const STARTING = /^(BENCH\|LOG: ENABLE_BENCHMARKING|LDR\|INFO|MON\|INFO|Bootstrapping kernel)/;
const MEASURING = /measurement (starting|finished)|BENCHMARK: (begin|end)/;
const COUNTERS = /BENCHMARK|utili[sz]ation( details|:)|KernelEntries|NumberSchedules|\{ ?CORE/i;

const MAX_LINES = 20_000;
const LONGEST_LINE = 1000;
const POLL_MS = 20;
/** A build that has begun no block after this long prints none. */
const FIRST_BLOCK_MS = 2000;
/** Older builds do not mark the end of their blocks, and a mark can be garbled. */
const QUIET_MS = 700;
const BLOCKS_MS = 20_000;

/** How long a silence shows that the counters are complete, once so many blocks have begun and ended. */
function pauseMs(begun: number, ended: number, cores: number): number {
  if (begun > ended) return FIRST_BLOCK_MS;
  return ended >= cores ? 5 * POLL_MS : QUIET_MS;
}

/** What a board has printed since its console was opened. */
export class BoardConsole {
  leases: Lease[] = [];
  /** Once the board is up, a boot loader's banner means that it has restarted. */
  up = false;
  /** When a boot was last seen to begin. Without that, what the console shows may be left from an earlier one. */
  bootedMs: number | null = null;
  /** When the last lease was printed. */
  leasedMs = 0;
  restarted = false;
  private trouble = new AbortController();
  private lines: string[] = [];
  private sinceMark = 0;
  private partial = '';
  private readonly kinds = new Set<string>();
  private newsMs = Date.now();
  private countersMs = 0;
  private printsBlocks: boolean | null = null;

  /** All before the `marker` is from an earlier boot. */
  constructor(private readonly marker: string | null = null) {}

  /** Aborts when the board crashes or restarts, or its console fails. */
  get signal(): AbortSignal {
    return this.trouble.signal;
  }

  /** How long it has said nothing, or only what it has said before with other numbers. */
  get quietMs(): number {
    return Date.now() - this.newsMs;
  }

  get awaitsMarker(): boolean {
    return this.marker !== null && this.bootedMs === null;
  }

  fail(reason: string): void {
    this.trouble.abort(new Error(reason));
  }

  /** Takes a restart for the beginning of the boot that was asked for. */
  followRestart(): void {
    this.trouble = new AbortController();
    this.up = false;
    this.restarted = false;
  }

  hear(chunk: Buffer): void {
    const lines = (this.partial + chunk.toString('latin1')).split(/[\r\n]+/);
    this.partial = lines.pop()?.slice(-LONGEST_LINE) ?? '';
    if (lines.length === 0) this.newsMs = Date.now();
    for (const line of lines) this.read(stripEscapes(line.slice(-LONGEST_LINE)).trim());
    if (this.lines.length > 2 * MAX_LINES) this.lines = this.lines.slice(-MAX_LINES);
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
    return this.recent().some((line) => pattern.test(line));
  }

  /** Waits for the counters that follow a point, on so many cores. A build may print none. */
  async block(cores: number, signal: AbortSignal): Promise<LogBlock | undefined> {
    for (const stoppedMs = Date.now(); ; await awaiting("the console's counters", signal, sleep(POLL_MS))) {
      const text = this.recent().join('\n');
      const begun = text.match(/BENCHMARK: begin/g)?.length ?? 0;
      const ended = text.match(/BENCHMARK: end/g)?.length ?? 0;
      const started = begun > 0 || /utili[sz]ation details/i.test(text);
      const waitedMs = Date.now() - stoppedMs;
      if (!started && waitedMs < this.maxWaitMs) continue;
      if (started && Date.now() - this.countersMs < pauseMs(begun, ended, cores) && waitedMs < BLOCKS_MS) continue;
      this.printsBlocks = started || this.printsBlocks === true;
      return readSerialLog(text, 'the console').at(-1);
    }
  }

  /** How long to wait for a first block. */
  private get maxWaitMs(): number {
    if (this.printsBlocks === null) return FIRST_BLOCK_MS;
    return this.printsBlocks ? 2 * FIRST_BLOCK_MS : 0;
  }

  private recent(): string[] {
    return this.lines.slice(Math.max(0, this.lines.length - this.sinceMark));
  }

  private read(line: string): void {
    const now = Date.now();
    this.lines.push(line);
    this.sinceMark++;
    const kind = line.replace(/\d+/g, '');
    if (this.kinds.size < MAX_LINES && !this.kinds.has(kind)) {
      this.kinds.add(kind);
      this.newsMs = now;
    }
    if (COUNTERS.test(line)) this.countersMs = now;

    const marked = this.marker !== null && Buffer.from(line, 'latin1').toString().includes(this.marker);
    if (this.awaitsMarker && !marked) return;
    if (marked || BOOTING.test(line)) this.begin(now);
    else if (STARTING.test(line) && !this.up) this.bootedMs ??= now;
    // Nobody has measured this boot yet, so all up to here was the last one's.
    else if (MEASURING.test(line) && !this.up && this.marker === null) {
      this.leases = [];
      this.bootedMs = null;
    }

    const lease = DHCP.exec(line);
    if (lease !== null && !this.leases.some(({ address }) => address === lease[3])) {
      this.leases.push({ name: lease[1] || lease[2], address: lease[3] });
      this.leasedMs = now;
    }
    const crashed = FAULT.exec(line)?.[1];
    if (crashed !== undefined) this.fail(`the PD ${crashed} crashed`);
  }

  private begin(now: number): void {
    this.leases = [];
    this.bootedMs = now;
    if (!this.up) return;
    this.restarted ||= !this.signal.aborted;
    this.fail('the board restarted');
  }
}
