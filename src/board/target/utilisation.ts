import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, GREETING } from './connection.js';
import { deadline } from '../../io/deadline.js';
import type { Endpoint } from '../lab/lab.js';

const GREETING_S = 2;
const ANSWER_S = 10;
/** The board sees only the first command of a segment, and START has no answer to wait for. */
const GAP_MS = 100;

/** START and STOP. */
export const COMMANDS_PER_POINT = 2;

/** Summed over the cores in use. */
export interface Cycles {
  readonly idle: number;
  readonly total: number;
}

/** A connection to a client's utilisation port, which serves one point. */
export class Utilisation {
  private constructor(
    readonly port: number,
    private readonly connection: Connection,
  ) {}

  /**
   * Null where the client has no such port. It has changed places with TCP echo between versions of sDDF,
   * and is known by speaking first.
   */
  static async find({ host, ports }: Endpoint, signal: AbortSignal): Promise<Utilisation | null> {
    for (const port of [ports.utilisation, ports.tcp]) {
      const soon = deadline(signal, GREETING_S);
      const connection = await Connection.open('the utilisation port', { host, port }, soon).catch(() => null);
      const greeting = await connection?.line('its greeting', soon).catch(() => '');
      if (connection !== null && greeting?.startsWith(GREETING) === true) return new Utilisation(port, connection);
      connection?.close();
    }
    return null;
  }

  get transcript(): string {
    return `# ${this.connection.name}\n${this.connection.transcript}`;
  }

  /** An endpoint with its two TCP ports the way round that this connection shows them to be. */
  correct({ host, ports }: Endpoint): Endpoint {
    return {
      host,
      ports: this.port === ports.tcp ? { ...ports, tcp: ports.utilisation, utilisation: ports.tcp } : ports,
    };
  }

  /** Only a real ipbench daemon needs this. sDDF does not, and leaks an Rx buffer for every command. */
  async setUp(signal: AbortSignal): Promise<void> {
    for (const command of ['HELLO', 'LOAD cpu_target_lukem', 'SETUP args::""'])
      await this.connection.ask(command, deadline(signal, ANSWER_S));
  }

  /** A command that has an answer, and does nothing. */
  async greet(signal: AbortSignal): Promise<void> {
    await this.connection.ask('HELLO', deadline(signal, ANSWER_S));
  }

  /** Resolves once STOP may follow. */
  async start(): Promise<void> {
    this.connection.send('START');
    await sleep(GAP_MS);
  }

  stop(): void {
    this.connection.send('STOP');
  }

  /** Null from a client, or a build, that does not count cycles. */
  async result(signal: AbortSignal): Promise<Cycles | null> {
    const body = (await this.connection.result(deadline(signal, ANSWER_S))).toString('latin1').replace('\0', '');
    this.connection.transcript += `< ${body}\n`;

    const [idle, total] = (/^,(\d+),(\d+)/.exec(body) ?? []).slice(1).map(Number);
    return total > 0 && idle <= total ? { idle, total } : null;
  }

  close(): void {
    this.connection.close();
  }
}
