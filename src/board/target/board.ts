import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment, Job } from '../../io/job.js';
import { givenEndpoints, leasedEndpoints } from '../lab/addresses.js';
import { LINKS } from '../load/link.js';
import { BoardConsole } from './console.js';
import { awaiting, deadline } from '../../io/deadline.js';
import type { Address, Endpoint, Lab } from '../lab/lab.js';
import { type Log, QuotingError } from '../../io/log.js';
import type { Shell } from '../lab/shell.js';
import { Utilisation } from './utilisation.js';

/** The spec's clients, and those of them that some point loads. */
export interface Clients {
  readonly all: readonly string[];
  readonly loaded: readonly string[];
}

const POLL_MS = 50;
/** A console that has been quiet for this long has named every client that it will. */
const SETTLED_MS = 1000;
/** One that never falls quiet has done so after this long. */
const CHATTER_MS = 10_000;
/** What comes this soon after the console opens may have lain in its buffer. */
const BUFFERED_MS = 2000;
/** How long a lab may take to reset a board after opening its console. */
const RESET_MS = 30_000;
const PROBE_S = 0.3;
const LAST_CHANCE_S = 2;

/** One boot of a board. */
export class LabBoard {
  readonly console: BoardConsole;
  /** Commands sent to a utilisation port in this boot. Each has cost its client an Rx buffer. */
  commands = 0;
  /** The PDs and cores of the fullest block so far. */
  readonly printed = new Set<string>();
  private startedMs = 0;
  private upMs = Infinity;
  private job: Job | null = null;
  private endpoints = new Map<string, Endpoint>();
  /** The clients that have a utilisation port, once that is known. */
  private counting: string[] | null = null;

  constructor(
    private readonly lab: Lab,
    private readonly clients: Clients,
    /** Whether to wait for a sign of a boot before believing a lease that was there at once. */
    private wary = true,
  ) {
    this.console = new BoardConsole(lab.bootMarker);
  }

  /** It was up as soon as the console opened, and restarted soon after: so that was the image before, and this is the boot. */
  get wasStale(): boolean {
    const { restarted, bootedMs } = this.console;
    const soon = (bootedMs ?? Infinity) - this.startedMs < 1000 * this.lab.timeoutsS.boot;
    return restarted && soon && this.lab.bootMarker === null && this.upMs - this.startedMs < BUFFERED_MS + SETTLED_MS;
  }

  /** Nothing showed that the board was booted anew. */
  get unproven(): boolean {
    return this.hasConsole && this.console.bootedMs === null && this.console.leases.length > 0;
  }

  get hasConsole(): boolean {
    return this.job !== null;
  }

  /** Resolves when every loaded client can be reached. */
  async boot(shell: Shell, environment: Environment, log: Log, signal: AbortSignal): Promise<void> {
    this.startedMs = Date.now();
    this.job = shell.start('boot', environment, (chunk) => {
      log(chunk);
      this.console.hear(chunk);
    });
    void this.job?.ended.then((failure) => failure && this.console.fail(`"boot" ${failure}`));
    await this.comeUp(signal);
  }

  /** Waits for the boot that a restart has begun. */
  async followRestart(signal: AbortSignal): Promise<void> {
    this.console.followRestart();
    this.counting = null;
    this.commands = 0;
    await this.comeUp(signal);
  }

  /** Whether a client still echoes what it is sent. */
  echoes(client: string, transport: 'udp' | 'tcp', signal: AbortSignal): Promise<boolean> {
    const { host, ports } = this.endpointOf(client);
    return probe(transport, { host, port: ports[transport] }, true, deadline(signal, LAST_CHANCE_S));
  }

  /** Leaves alone, from now on, the utilisation ports that count nothing. */
  keepCounting(counts: readonly boolean[]): void {
    if (counts.includes(true)) this.counting = this.counting?.filter((_, i) => counts[i]) ?? null;
  }

  private async comeUp(signal: AbortSignal): Promise<void> {
    const limited = deadline(AbortSignal.any([signal, this.console.signal]), this.lab.timeoutsS.boot, 'boot_timeout_s');
    for (let awaited = await this.awaited(limited); awaited !== null; awaited = await this.awaited(limited)) {
      if (this.job === null) throw new Error(`${this.lab.file} does not give ${awaited}`);
      await awaiting(awaited, limited, sleep(POLL_MS));
    }
    this.console.up = true;
    this.upMs = Date.now();
  }

  endpointOf(client: string): Endpoint {
    const endpoint = this.endpoints.get(client);
    if (endpoint === undefined) throw new Error(`${client} has no address`);
    return endpoint;
  }

  /** Connects to the loaded clients' utilisation ports, and to the first client's, which counts the cycles even when idle. */
  async openUtilisation(signal: AbortSignal): Promise<Utilisation[]> {
    const { all, loaded } = this.clients;
    const names = this.counting ?? [...new Set([all[0], ...loaded])].filter((name) => this.endpoints.has(name));
    const found = await Promise.all(names.map((name) => Utilisation.find(this.endpointOf(name), signal)));
    const lost = names.find((_, i) => found[i] === null);
    if (signal.aborted || (this.counting !== null && lost !== undefined)) {
      for (const each of found) each?.close();
      signal.throwIfAborted();
      throw new Error(`the board is silent: ${lost}'s utilisation port no longer answers`);
    }
    this.counting = names.filter((_, i) => found[i] !== null);
    names.forEach((name, i) => found[i] && this.endpoints.set(name, found[i].correct(this.endpointOf(name))));
    return found.filter((each) => each !== null);
  }

  /** What went wrong, as a sentence, and what the console showed. */
  explain(error: unknown, lead = ''): QuotingError {
    const { reason, quoted } = QuotingError.of(error);
    const sentence = error instanceof QuotingError ? reason : `${reason}.`;
    return new QuotingError(lead + sentence, quoted + (this.hasConsole ? this.console.tail() : ''));
  }

  async stop(): Promise<void> {
    await this.job?.stop();
  }

  /** What the board has yet to show, or null once it is up. */
  private async awaited(signal: AbortSignal): Promise<string | null> {
    const { all, loaded } = this.clients;
    const { leases, quietMs, bootedMs, leasedMs, awaitsMarker } = this.console;
    if (awaitsMarker && this.job?.mute === true)
      throw new Error('"boot" ended before the console showed the boot_marker');
    if (awaitsMarker) return 'the boot_marker on the console';
    const settled = quietMs >= SETTLED_MS;
    const maxWaitMs = Math.min(RESET_MS, 1000 * this.lab.timeoutsS.boot - 2 * SETTLED_MS);
    this.wary &&= this.job?.mute === false && Date.now() - this.startedMs < maxWaitMs;
    if (this.wary && this.unproven && leasedMs - this.startedMs < BUFFERED_MS)
      return 'a sign that the board has booted';
    const leased = leasedEndpoints(all, this.lab, leases, settled);
    this.endpoints = new Map([...leased, ...givenEndpoints(all, loaded[0], this.lab)]);
    const missing = loaded.filter((name) => !this.endpoints.has(name));
    if (missing.length > 0 && settled && this.job?.mute === true)
      throw new Error(`"boot" ended before the console told the address of ${missing.join(' and ')}`);
    if (missing.length > 0) return `the address of ${missing.join(' and ')}${this.hasConsole ? ' in a DHCP line' : ''}`;
    if (!this.hasConsole) return null;
    // While "boot" is still printing, an answer could be from the image that ran before.
    for (const endpoint of loaded.filter((name) => !leased.has(name)).map((name) => this.endpointOf(name)))
      if (!(settled || Date.now() - (bootedMs ?? this.startedMs) >= CHATTER_MS) || !(await answers(endpoint, signal)))
        return `a DHCP line, or an answer from ${endpoint.host}`;
    return settled || this.endpoints.has(all[0]) || Date.now() - Math.max(leasedMs, this.startedMs) >= CHATTER_MS
      ? null
      : `the address of ${all[0]}`;
  }
}

/** Whether a client echoes a datagram, or takes a connection. */
async function answers({ host, ports }: Endpoint, signal: AbortSignal): Promise<boolean> {
  for (const [transport, port] of [
    ['udp', ports.udp] as const,
    ['tcp', ports.tcp] as const,
    ['tcp', ports.utilisation] as const,
  ]) {
    if (await probe(transport, { host, port }, transport === 'udp', deadline(signal, PROBE_S))) return true;
  }
  return false;
}

async function probe(
  transport: 'udp' | 'tcp',
  target: Address,
  needsEcho: boolean,
  signal: AbortSignal,
): Promise<boolean> {
  let settle: (answered: boolean) => void = () => undefined;
  const echoed = new Promise<boolean>((resolve) => (settle = resolve));
  const listener = { receive: () => settle(true), fail: () => settle(false) };
  const link = await LINKS[transport](target, listener, signal).catch(() => null);
  if (link === null) return false;
  if (needsEcho) for (let i = 0; i < 3; i++) link.send(Buffer.alloc(8));
  const answered = !needsEcho || (await awaiting('an echo', signal, echoed).catch(() => false));
  link.close();
  return answered;
}
