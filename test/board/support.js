import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Journal } from '../../dist/board/journal.js';
import { readLab } from '../../dist/board/lab/lab.js';
import { planFor } from '../../dist/board/plan.js';
import { Session } from '../../dist/board/session.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, read, readCsv, ROOT, start } from '../support.js';

export async function listen(accept, port = 0) {
  const server = createServer((socket) => accept(socket.on('error', () => socket.destroy())));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server;
}

// Below the range from which the kernel picks ports. To listen on a block's first port keeps other workers, and other runs, out of it.
const BLOCK = 200;
let nextPort = 0;

async function claimBlock(first = 10_000) {
  const lock = await listen(() => undefined, first).catch(() => null);
  lock?.unref();
  return lock === null ? claimBlock(first + BLOCK) : first + 1;
}

export async function freePort() {
  if (nextPort % BLOCK === 0) nextPort = await claimBlock();
  const port = nextPort++;
  const server = await listen(() => undefined, port).catch(() => null);
  if (server === null) return freePort();
  await once(server.close(), 'close');
  return port;
}

/** Behaves as ipbenchd does, but sends no traffic: its RTTs are 1, 2, 3… µs. `faults` are for its tests in turn. */
export async function standInDaemon({ faults = [], busy = false, sentShare = 1, badPackets = 0 } = {}) {
  const daemon = { heard: [], busy, tests: 0 };
  let aborts = 0;
  const result = (setup) => {
    const [bps, size, samples] = ['bps', 'size', 'samples'].map((key) =>
      Number(new RegExp(`${key}=(\\d+)`).exec(setup)[1]),
    );
    const sent = Math.round(bps * sentShare);
    const words = [1e6, samples, size, samples, samples, badPackets, bps, Math.round(0.9 * sent), sent];
    const body = Buffer.alloc(8 * (9 + samples));
    [...words, ...Array.from({ length: samples }, (_, i) => i + 1)].forEach((word, i) =>
      body.writeBigUInt64BE(BigInt(word), 8 * i),
    );
    return Buffer.concat([Buffer.from(`220 VALID DATA (Data to follow)\nContent-length: ${body.length}\n`), body]);
  };
  const server = await listen((socket) => {
    let setup, fault;
    socket.write('100 IPBENCH V1.0\n');
    socket.on('data', (chunk) => {
      const command = chunk.toString();
      daemon.heard.push(command);
      if (command === 'HELLO\n' && daemon.busy) socket.end('421 SERVICE NOT AVAILABLE (Already Running)\n');
      else if (command === 'HELLO\n') {
        [daemon.busy, fault, aborts] = [true, faults[daemon.tests++], 0];
        socket.write('200 OK (Ready to go)\n');
      } else if (command === 'ABORT\n') {
        if (++aborts >= 2) daemon.busy = false;
        socket.end();
      } else if (command === 'LOAD latency-check\n') socket.write('200 OK\n');
      else if (command.startsWith('SETUP ')) {
        setup = command;
        socket.write(fault === 'setup' ? '451 LOCAL PROCESSING ERROR (bad argument)\n' : '200 OK\n');
      } else if (command !== 'START\n') socket.write('500 SYNTAX ERROR\n');
      else if (fault === 'die') socket.destroy();
      else if (fault === 'port-closed') socket.write('451 LOCAL PROCESSING ERROR (Plugin failed to start!)\n');
      else if (fault === 'cut') socket.end(result(setup).subarray(0, 100));
      else if (fault !== 'hang') {
        daemon.busy = false;
        socket.end(result(setup));
      }
    });
  });
  server.unref();
  return Object.assign(daemon, { address: `127.0.0.1:${server.address().port}` });
}

export const SPEC = { 'system.protocol': 'upstream', 'traffic.samples': 200, 'sweep.traffic.load_mbps': [10, 20] };

/** A folder with a spec, and a lab whose commands note what they do in `events`. */
export async function standInLab({ spec = {}, lab = {}, board = {}, files = {} } = {}) {
  const ports = { udp: await freePort(), tcp: await freePort(), utilisation: await freePort() };
  const settings = JSON.stringify({ ...board, ports: board.ports?.(ports) ?? ports });
  const folder = folderWith({
    's.yaml': { ...SPEC, ...spec },
    'lab.yaml': {
      acquire: 'echo "acquire $SDDF_BENCH_RUN" >> events',
      release: 'echo "release $SDDF_BENCH_RUN" >> events',
      boot: `'${process.execPath}' '${join(ROOT, 'test/board/stand-in-board.js')}' '${settings}'`,
      ...{ ports, generators: 'builtin', warmup_s: 0, cooldown_s: 0, ...lab },
    },
    ...files,
  });
  const events = () => (existsSync(join(folder, 'events')) ? read(folder, 'events').trim().split('\n') : []);
  const begin = (...flags) =>
    start(folder, ['run', 's.yaml', '--executor', 'board', '--lab', 'lab.yaml', ...flags], {
      env: { SHELL: '/bin/sh' },
    });
  return {
    folder,
    ports,
    events,
    begin,
    run: (...flags) => begin('--no-charts', ...flags).done,
    session: (options) => sessionIn(folder, options),
    steps: () => events().map((event) => event.split(' ')[0]),
    totals: () => readCsv(folder, 'results/s/results.csv').filter(({ client }) => client === 'total'),
    /** The stand-in boards that still run. */
    survivors: () => events().filter((event) => event.startsWith('boot ') && isRunning(event.split(' ')[1])),
  };
}

/** Measures a lab's spec in this process, and goes on from the points that its journal has. */
async function sessionIn(folder, options) {
  const [spec, lab, notes] = [loadSpec(join(folder, 's.yaml')), readLab(join(folder, 'lab.yaml')), []];
  const notify = (note) => notes.push(note);
  const journal = new Journal(join(folder, 'results/s'), spec, lab, notify);
  const { boots } = planFor(spec, lab);
  const found = boots.flatMap((boot) => boot.cases.map((each) => [each, journal.find(boot, each)]));
  const [kept, failures] = [new Map(found.filter(([, point]) => point)), new Map()];
  const session = new Session([{ spec, boots, journal, kept, failures }], {
    lab,
    notify,
    signal: new AbortController().signal,
    ...options,
  });
  const error = await session.run().catch((thrown) => thrown.message);
  const totals = spec.cases.map((each) => kept.get(each)?.rows.results.at(-1));
  return {
    error,
    journal,
    totals,
    measured: totals.map((row) => (row ? 'measured' : 'missing')),
    stored: [...failures.values()].map(({ reason }) => reason),
    failures: [...failures.values()].map(({ message }) => message),
    notes: notes.join('\n'),
    unreleased: session.unreleased,
  };
}

/** On loopback, only a pause of the generator or of the stand-in makes an RTT this long. */
const PAUSE_US = 100_000;

/** Runs a lab whose figures depend on the clock. Where a busy machine paused it, a new one is run, up to four times. */
export async function timedRun(options, tries = 5) {
  const lab = await standInLab(options);
  const run = await lab.run();
  const paused = run.code === 0 && lab.totals().some((row) => row.rtt_max_us > PAUSE_US + (options.delayUs ?? 0));
  return paused && tries > 1 ? timedRun(options, tries - 1) : { ...lab, ...run };
}

export function isRunning(pid) {
  return existsSync(`/proc/${pid}/stat`) && !/\) Z /.test(read(`/proc/${pid}/stat`));
}
