import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../io/errors.js';
import type { Environment, Job } from '../../io/job.js';
import { givenEndpoints, leasedEndpoints } from '../lab/addresses.js';
import { LINKS } from '../load/link.js';
import { BoardConsole } from './console.js';
import { awaiting, deadline } from '../../io/deadline.js';
import type { Endpoint, Lab } from '../lab/lab.js';
import type { Log } from '../../io/log.js';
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
const PROBE_S = 0.3;

/** One boot of a board. */
export class Board {
  readonly console = new BoardConsole();
  private job: Job | null = null;
  private endpoints = new Map<string, Endpoint>();
  /** The clients that have a utilisation port, once that is known. */
  private counting: string[] | null = null;

  constructor(
    private readonly lab: Lab,
    private readonly clients: Clients,
  ) {}

  get hasConsole(): boolean {
    return this.job !== null;
  }

  /** Resolves when every loaded client can be reached. */
  async boot(shell: Shell, environment: Environment, log: Log, signal: AbortSignal): Promise<void> {
    this.job = shell.start('boot', environment, (chunk) => {
      log(chunk);
      this.console.hear(chunk);
    });
    void this.job?.ended.then((failure) => failure && this.console.fail(`"boot" ${failure}`));
    const limited = deadline(AbortSignal.any([signal, this.console.signal]), this.lab.timeoutsS.boot, 'boot_timeout_s');
    for (let awaited = await this.awaited(limited); awaited !== null; awaited = await this.awaited(limited)) {
      if (this.job === null) throw new Error(`${this.lab.file} does not give ${awaited}`);
      await awaiting(awaited, limited, sleep(POLL_MS));
    }
    this.console.up = true;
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
  explain(error: unknown): string {
    return `${messageOf(error)}.${this.hasConsole ? this.console.tail() : ''}`;
  }

  async stop(): Promise<void> {
    await this.job?.stop();
  }

  /** What the board has yet to show, or null once it is up. */
  private async awaited(signal: AbortSignal): Promise<string | null> {
    const { all, loaded } = this.clients;
    const { leases, quietMs } = this.console;
    const settled = quietMs >= SETTLED_MS;
    const leased = leasedEndpoints(all, this.lab, leases, settled);
    this.endpoints = new Map([...leased, ...givenEndpoints(all, loaded[0], this.lab)]);
    const missing = loaded.filter((name) => !this.endpoints.has(name));
    if (missing.length > 0 && settled && this.job?.mute === true)
      throw new Error(`"boot" ended before the console told the address of ${missing.join(' and ')}`);
    if (missing.length > 0) return `the address of ${missing.join(' and ')}${this.hasConsole ? ' in a DHCP line' : ''}`;
    if (!this.hasConsole) return null;
    // While "boot" is still printing, an answer could be from the image that ran before.
    for (const endpoint of loaded.filter((name) => !leased.has(name)).map((name) => this.endpointOf(name)))
      if (!settled || !(await answers(endpoint, signal))) return `a DHCP line, or an answer from ${endpoint.host}`;
    return settled || this.endpoints.has(all[0]) ? null : `the address of ${all[0]}`;
  }
}

/** Whether a client echoes a datagram, or takes a connection. */
async function answers({ host, ports }: Endpoint, signal: AbortSignal): Promise<boolean> {
  for (const [transport, port] of [
    ['udp', ports.udp] as const,
    ['tcp', ports.tcp] as const,
    ['tcp', ports.utilisation] as const,
  ]) {
    const soon = deadline(signal, PROBE_S);
    let settle: (answered: boolean) => void = () => undefined;
    const echoed = new Promise<boolean>((resolve) => (settle = resolve));
    const listener = { messageBytes: 1, receive: () => settle(true), fail: () => settle(false) };
    const link = await LINKS[transport]({ host, port }, listener, soon).catch(() => null);
    if (link === null) continue;
    if (transport === 'udp') link.send(Buffer.alloc(8));
    const answered = transport === 'tcp' || (await awaiting('an echo', soon, echoed).catch(() => false));
    link.close();
    if (answered) return true;
  }
  return false;
}
