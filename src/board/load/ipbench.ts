// Speaks to ipbench's daemons directly. Its controller exits 0 on most failures, never times out, and keeps no RTTs.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, type Notify } from '../../io/errors.js';
import { sum } from '../../results/table.js';
import { Connection, GREETING, LONGEST_BODY } from '../target/connection.js';
import { deadline, NEVER } from '../../io/deadline.js';
import { type Address, type Lab, showAddress } from '../lab/lab.js';
import { type Echoes, type Generator, type Load, samplingS, underSent } from './load.js';

const KIND = 'the ipbench daemon';
const ANSWER_S = 10;
const ABORT_S = 5;
/** A daemon may still be winding up the point before, so it is asked again this much later. */
const SECOND_TRY_MS = 1000;
/** Sampling time, samples, size, sends, receives, bad packets, and the requested, received and sent bit/s. */
const HEADER_WORDS = 9;
/** With this much in flight, a connection is waiting for the board's window. */
const FULL_WINDOW_BYTES = 2 ** 16;

/** As many as fit in the longest result that is read. */
export const MAX_DAEMON_SAMPLES = LONGEST_BODY / 8 - HEADER_WORDS;

/** Someone else's test is running. That is no fault of the board's. */
export class BusyError extends Error {}

export interface DaemonOptions {
  readonly lab: Lab;
  /** How much longer than this load the point's other loads take. */
  readonly lingerS: number;
  readonly abortBusy: boolean;
  readonly notify: Notify;
  readonly signal: AbortSignal;
}

/** The daemons that share one client's load. */
export class Daemons implements Generator {
  private readonly connections: Connection[] = [];
  /** The daemons that are running a test of ours. */
  private readonly ours = new Set<Address>();

  constructor(
    private readonly load: Load,
    private readonly daemons: readonly Address[],
    private readonly options: DaemonOptions,
  ) {}

  async setUp(target: Address): Promise<void> {
    const { lab, lingerS, signal } = this.options;
    const each = (total: number): number => Math.max(1, Math.floor(total / this.daemons.length));
    const args = Object.entries({
      socktype: this.load.transport,
      bps: each(Math.round(this.load.loadMbps * 1e6)),
      size: this.load.packetBytes,
      warmup: Math.ceil(lab.warmupS),
      cooldown: Math.ceil(lab.cooldownS + lingerS),
      samples: each(this.load.samples),
      ...(lab.dropS !== null && { drop: lab.dropS }),
    }).map(([key, value]) => `${key}=${value}`);
    for (const daemon of this.daemons) await this.claim(daemon);
    await Promise.all(
      this.connections.map(async (connection) => {
        await connection.ask('LOAD latency-check', deadline(signal, ANSWER_S));
        await connection.ask(`SETUP target::${target.host}||port::${target.port}||args::"${args.join(',')}"`, signal);
      }),
    );
  }

  async run(ending: () => Promise<void>): Promise<Echoes> {
    const { lab, lingerS, signal } = this.options;
    // A daemon does not say when its load ends, and waits for stragglers before it answers. It cannot end before this.
    const leastS = Math.ceil(lab.warmupS) + samplingS(this.load) + Math.ceil(lab.cooldownS + lingerS);
    const timer = setTimeout(() => void ending(), Math.min(2 ** 31 - 1, 1000 * leastS));
    const bodies = await Promise.all(
      this.connections.map(async (connection, i) => {
        connection.send('START');
        const body = await connection.result(signal, () => void ending());
        this.ours.delete(this.daemons[i]);
        return body;
      }),
    ).finally(() => clearTimeout(timer));
    const results = bodies.map((body, i) => decode(body, this.connections[i].name));
    const total = (key: 'sentMbps' | 'throughputMbps' | 'badPackets'): number => sum(results.map((each) => each[key]));
    const rttsUs = rttsOf(bodies).sort();
    const inFlightBytes = ((total('sentMbps') / 8) * rttsUs[rttsUs.length >> 1]) / results.length;
    const heldBack = this.load.transport === 'tcp' && inFlightBytes >= FULL_WINDOW_BYTES;
    const raw = bodies.flatMap((body, i): [string, string | Buffer][] => [
      [`daemon-${i + 1}.bin`, body],
      [`daemon-${i + 1}.txt`, `# ${this.connections[i].name}\n${this.connections[i].transcript}`],
    ]);
    return {
      sentMbps: total('sentMbps'),
      throughputMbps: total('throughputMbps'),
      // TCP loses nothing: what was sent and has not come back is still queued.
      ...(this.load.transport === 'tcp' && { lossPct: 0 }),
      shortfall: heldBack ? null : underSent(total('sentMbps') / this.load.loadMbps),
      // ipbench leaves its count at 0 whatever comes back.
      badPackets: total('badPackets') || null,
      duplicates: 0,
      longestWaitS: lab.dropS ?? 1,
      rttsUs,
      raw: Object.fromEntries(raw),
    };
  }

  async close(): Promise<void> {
    const aborts = [...this.ours].map((daemon) =>
      abort(daemon).catch((error: unknown) =>
        this.options.notify(`warning: our test may still be running: ${messageOf(error)}.`),
      ),
    );
    await Promise.all(aborts);
    for (const connection of this.connections) connection.close();
  }

  private async claim(daemon: Address): Promise<void> {
    const { abortBusy, notify } = this.options;
    if (await this.hello(daemon)) return;
    await sleep(SECOND_TRY_MS);
    if (await this.hello(daemon)) return;
    const name = `${KIND} ${showAddress(daemon)}`;
    if (abortBusy) {
      notify(`Aborting the test that ${name} is running.`);
      await abort(daemon);
      if (await this.hello(daemon)) return;
    }
    throw new BusyError(`${name} is busy with someone else's test. Wait for it or, if it is stuck, pass --abort-busy`);
  }

  /** False where the daemon is busy. */
  private async hello(daemon: Address): Promise<boolean> {
    const connection = await greet(daemon, deadline(this.options.signal, ANSWER_S));
    try {
      connection.send('HELLO');
      // Even an interrupted run must learn whether it now holds the daemon.
      const answer = await connection.line('its answer to HELLO', deadline(NEVER, ABORT_S));
      if (answer.startsWith('421')) return false;
      if (!answer.startsWith('200')) throw new Error(`${connection.name} sent "${answer}" as its answer to HELLO`);
      this.ours.add(daemon);
      this.connections.push(connection);
      return true;
    } finally {
      if (!this.ours.has(daemon)) connection.close();
    }
  }
}

async function greet(daemon: Address, signal: AbortSignal): Promise<Connection> {
  const connection = await Connection.open(KIND, daemon, signal);
  try {
    await connection.expect(GREETING, 'its greeting', signal);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** The first ABORT kills the test, and the second clears the daemon's busy flag. */
async function abort(daemon: Address): Promise<void> {
  const signal = deadline(NEVER, ABORT_S);
  for (let i = 0; i < 2; i++) {
    const connection = await greet(daemon, signal);
    connection.send('ABORT');
    await connection.ended(signal).finally(() => connection.close());
  }
}

function wordAt(body: Buffer, index: number): number {
  return body.length < 8 * (index + 1)
    ? NaN
    : body.readUInt32BE(8 * index) * 2 ** 32 + body.readUInt32BE(8 * index + 4);
}

function decode(body: Buffer, name: string): Record<'sentMbps' | 'throughputMbps' | 'badPackets', number> {
  const [, samples, , , , badPackets, , received, sent] = Array.from({ length: HEADER_WORDS }, (_, i) =>
    wordAt(body, i),
  );
  if (body.length !== 8 * (HEADER_WORDS + samples) || samples === 0)
    throw new Error(`${name} sent a result of ${body.length} bytes, which is not one of latency-check with samples`);
  return { sentMbps: sent / 1e6, throughputMbps: received / 1e6, badPackets };
}

function rttsOf(bodies: readonly Buffer[]): Float64Array {
  const rttsUs = new Float64Array(sum(bodies.map(({ length }) => length / 8 - HEADER_WORDS)));
  let at = 0;
  for (const body of bodies) for (let i = HEADER_WORDS; i < body.length / 8; i++) rttsUs[at++] = wordAt(body, i);
  return rttsUs;
}
