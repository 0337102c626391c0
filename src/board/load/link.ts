import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { reasonOf } from '../../io/errors.js';
import { openSocket } from '../target/connection.js';
import { awaiting } from '../../io/deadline.js';
import { type Address, showAddress } from '../lab/lab.js';

/** A socket that carries whole messages to an echo server. */
export interface EchoLink {
  /** Whether another message would only wait in this process. */
  isFull(): boolean;
  send(message: Buffer): void;
  /** Replies that this machine threw away for want of room, where it tells. */
  dropped(): number;
  close(): void;
}

export interface ReplyListener {
  readonly receive: (message: Buffer) => void;
  readonly fail: (error: Error) => void;
}

/** So that replies outlast a pause of this process. The kernel may grant less. */
const RECEIVE_BUFFER_BYTES = 2 ** 23;

export const LINKS = { udp: openUdp, tcp: openTcp };

async function openUdp(target: Address, { receive, fail }: ReplyListener, signal: AbortSignal): Promise<EchoLink> {
  const name = `UDP echo at ${showAddress(target)}`;
  const failure = (error: unknown): Error => new Error(`cannot reach ${name}: ${reasonOf(error)}`);
  const socket = createSocket({ type: isIP(target.host) === 6 ? 'udp6' : 'udp4' });
  socket.on('message', receive).on('error', (error) => fail(failure(error)));
  socket.connect(target.port, target.host);
  try {
    await awaiting(name, signal, once(socket, 'connect'));
  } catch (error) {
    socket.close();
    throw failure(error);
  }
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // Some systems refuse where Linux grants what it can. The default then serves.
  }
  return {
    isFull: () => socket.getSendQueueCount() > 0,
    send: (message) => socket.send(message),
    dropped: () => droppedAt(socket.address().port, isIP(target.host) === 6 ? 'udp6' : 'udp'),
    close: () => socket.close(),
  };
}

/** Nagle's algorithm stays on, as it does under ipbench and in the simulation. */
async function openTcp(target: Address, { receive, fail }: ReplyListener, signal: AbortSignal): Promise<EchoLink> {
  const name = `TCP echo at ${showAddress(target)}`;
  const socket = await openSocket(name, target, signal);
  let rest: Buffer = Buffer.alloc(0);
  /** The lengths of the messages whose echoes are to come. */
  const owed: number[] = [];
  socket.on('close', () => fail(new Error(`${name} closed the connection`)));
  socket.on('data', (chunk: Buffer) => {
    rest = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    for (; rest.length >= owed[0]; owed.shift()) {
      receive(rest.subarray(0, owed[0]));
      rest = rest.subarray(owed[0]);
    }
  });
  return {
    isFull: () => socket.writableLength > 0,
    send: (message) => {
      owed.push(message.length);
      socket.write(message);
    },
    dropped: () => 0,
    close: () => socket.destroy(),
  };
}

/** Linux lists each socket with its local address second, and its drops last. */
function droppedAt(port: number, table: string): number {
  const file = `/proc/net/${table}`;
  const sockets = existsSync(file)
    ? readFileSync(file, 'latin1')
        .split('\n')
        .map((line) => line.trim().split(/\s+/))
    : [];
  return Number(sockets.find((fields) => parseInt(fields.at(1)?.split(':')[1] ?? '', 16) === port)?.at(-1) ?? 0);
}
