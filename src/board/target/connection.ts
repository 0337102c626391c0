import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { reasonOf } from '../../io/errors.js';
import { awaiting, deadline } from '../../io/deadline.js';
import { type Address, showAddress } from '../lab/lab.js';

const CONNECT_S = 10;
const LONGEST_LINE = 1000;
export const LONGEST_BODY = 2 ** 28;
export const GREETING = '100 IPBENCH';

/** A connection that speaks ipbench's protocol, as its daemons and a board's utilisation port do. */
export class Connection {
  /** All that was said, less the bodies. */
  transcript = '';
  private chunks: Buffer[] = [];
  private length = 0;
  private closed = false;
  private wake: () => void = () => undefined;

  private constructor(
    readonly name: string,
    private readonly socket: Socket,
  ) {
    socket.on('data', (chunk: Buffer) => {
      this.chunks.push(chunk);
      this.length += chunk.length;
      if (this.length > 2 * LONGEST_BODY) socket.destroy();
      this.wake();
    });
    socket.on('close', () => {
      this.closed = true;
      this.wake();
    });
  }

  static async open(kind: string, address: Address, signal: AbortSignal): Promise<Connection> {
    const name = `${kind} ${showAddress(address)}`;
    const socket = await openSocket(name, address, signal);
    return new Connection(name, socket.setNoDelay());
  }

  send(command: string): void {
    this.transcript += `> ${command}\n`;
    this.socket.write(`${command}\n`);
  }

  /** Sends a command, and throws unless it is accepted. */
  async ask(command: string, signal: AbortSignal): Promise<void> {
    this.send(command);
    await this.expect('200', `its answer to ${command.split(' ')[0]}`, signal);
  }

  async expect(start: string, what: string, signal: AbortSignal): Promise<string> {
    const line = await this.line(what, signal);
    if (!line.startsWith(start)) throw new Error(`${this.name} sent "${line}" as ${what}`);
    return line;
  }

  async line(what: string, signal: AbortSignal): Promise<string> {
    const end = (): number => this.received().indexOf('\n');
    await this.until(() => end() >= 0 || this.length > LONGEST_LINE, what, signal);
    const line = this.take(Math.min(end() + 1 || LONGEST_LINE, LONGEST_LINE))
      .toString('latin1')
      .trimEnd();
    this.transcript += `< ${line}\n`;
    return line;
  }

  /** A result. Its length is given first, so there is no need to wait for the other side to close. */
  async result(signal: AbortSignal, begun?: () => void): Promise<Buffer> {
    await this.expect('220', 'its result', signal);
    begun?.();
    const header = await this.expect('Content-length:', "its result's length", signal);
    const bytes = Number(header.split(':')[1]);
    if (!(Number.isInteger(bytes) && bytes >= 0 && bytes <= LONGEST_BODY))
      throw new Error(`${this.name} sent "${header}", which is no length of a result`);
    await this.until(() => this.length >= bytes, 'the rest of its result', signal);
    return this.take(bytes);
  }

  async ended(signal: AbortSignal): Promise<void> {
    await this.until(() => this.closed, 'it to close', signal);
  }

  close(): void {
    this.socket.destroy();
  }

  private async until(ready: () => boolean, what: string, signal: AbortSignal): Promise<void> {
    while (!ready()) {
      if (this.closed) throw new Error(`${this.name} closed the connection before ${what}`);
      await awaiting(`${this.name}: ${what}`, signal, new Promise<void>((resolve) => (this.wake = resolve)));
    }
  }

  private received(): Buffer {
    if (this.chunks.length !== 1) this.chunks = [Buffer.concat(this.chunks)];
    return this.chunks[0];
  }

  private take(bytes: number): Buffer {
    const all = this.received();
    this.chunks = [all.subarray(bytes)];
    this.length -= bytes;
    return all.subarray(0, bytes);
  }
}

/** A connected socket. Its later errors show as its closing. */
export async function openSocket(name: string, address: Address, signal: AbortSignal): Promise<Socket> {
  const socket = connect(address).on('error', () => undefined);
  const connected = once(socket, 'connect').catch((error: unknown) => {
    throw new Error(`cannot connect to ${name}: ${reasonOf(error)}`);
  });
  try {
    await awaiting(`a connection to ${name}`, deadline(signal, CONNECT_S), connected);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
