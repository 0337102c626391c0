// The built-in generator against an echo in this process. A busy machine can only make these slower, and no bound here minds that.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { BuiltinGenerator } from '../../dist/board/load/builtin.js';
import { LINKS } from '../../dist/board/load/link.js';
import { loadsOf } from '../../dist/board/load/load.js';
import { Tally } from '../../dist/board/load/tally.js';
import { NEVER } from '../../dist/io/deadline.js';
import { pointOf, until } from '../support.js';
import { freePort, listen } from './support.js';

/** 1,000 packets a second, from two sockets, and 100 samples. */
function generatorOf(traffic, lab, others = []) {
  const settings = { generators: 'builtin', warmupS: 0, cooldownS: 0, dropS: 0.05, ...lab };
  const spec = {
    'system.protocol': 'upstream',
    traffic: { packet_bytes: 125, load_mbps: 1, generators: 2, samples: 100, ...traffic },
  };
  const [load] = loadsOf(pointOf(spec), settings);
  const sampling = new Set([load, ...others]);
  const generator = new BuiltinGenerator(load, { lab: settings, sampling, signal: NEVER });
  onTestFinished(() => generator.close());
  const run = async (port, ending = async () => undefined) => {
    await generator.setUp({ host: '127.0.0.1', port });
    return generator.run(ending);
  };
  return { run, sampling };
}

/** `replies` gives, for each packet's count, how often it is echoed. */
async function udpEcho(replies = () => 1) {
  const [socket, heard] = [createSocket('udp4'), []];
  socket.on('message', (message, from) => {
    heard.push({ port: from.port, atMs: performance.now() });
    for (let i = replies(heard.length); i > 0; i--) socket.send(message, from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => socket.close());
  return { port: socket.address().port, heard };
}

test('sends from each socket in turn, never ahead of time, through the warm-up, the samples and the cool-down', async () => {
  const { port, heard } = await udpEcho();
  const startMs = performance.now();
  let endings = 0;
  const echoes = await generatorOf({}, { warmupS: 0.1, cooldownS: 0.2 }).run(port, async () => endings++);
  expect(heard.filter(({ atMs }, i) => atMs - startMs < i - 2)).toEqual([]);
  expect(new Set(heard.map((each) => each.port)).size).toBe(2);
  expect(performance.now() - startMs).toBeGreaterThan(290);
  expect(heard.length).toBeGreaterThan(150);
  expect(endings).toBe(1);
  expect(echoes).toMatchObject({ rttsUs: { length: 100 }, badPackets: 0, duplicates: 0, longestWaitS: 0.05 });
});

test("goes on while another client's load is still sampling", async () => {
  const { run, sampling } = generatorOf({ samples: 10 }, {}, ['other']);
  const { port, heard } = await udpEcho((count) => (count === 60 && sampling.delete('other'), 1));
  expect((await run(port)).rttsUs.length).toBe(10);
  expect(heard.length).toBeGreaterThanOrEqual(60);
});

test('asks once for the counters to stop, and keeps the load on until they have', async () => {
  const { port, heard } = await udpEcho();
  let endings = 0;
  await generatorOf({ samples: 10 }).run(port, async () => {
    endings++;
    await until(() => heard.length > 100);
  });
  expect(endings).toBe(1);
  expect(heard.length).toBeGreaterThan(100);
});

test('waits for the whole of drop_s before it calls a packet lost', async () => {
  const { port, heard } = await udpEcho((count) => (count === 1 ? 0 : 1));
  await generatorOf({ samples: 10 }, { dropS: 0.3 }).run(port);
  expect(performance.now() - heard[0].atMs).toBeGreaterThan(290);
});

test('says how many packets were due while it sampled', async () => {
  const { raw } = await generatorOf({}, { warmupS: 0.05 }).run((await udpEcho()).port);
  const [due, sent] = /due (-?\d+), sent (\d+)/.exec(raw['builtin.txt']).slice(1).map(Number);
  expect(due).toBeGreaterThan(0);
  expect(sent).toBeGreaterThan(0);
});

test('takes the blame where it stalled, and then gives no loss', async () => {
  const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  const { port } = await udpEcho((count) => (count === 20 && stall(), 1));
  const { shortfall, lossPct, rttsUs } = await generatorOf().run(port);
  expect(shortfall).toMatch(/^the generator stalled for/);
  expect(lossPct).toBe(null);
  expect(Math.max(...rttsUs)).toBeGreaterThan(290_000);
});

test('over TCP, finds each message in a stream that is cut anywhere, and loses none', async () => {
  const server = await listen((socket) =>
    socket.setNoDelay().on('data', (chunk) => {
      socket.write(chunk.subarray(0, 7));
      socket.write(chunk.subarray(7));
    }),
  );
  server.unref();
  expect(await generatorOf({ transport: 'tcp' }).run(server.address().port)).toMatchObject({
    badPackets: 0,
    lossPct: 0,
  });
});

test('says where nothing listens, or the connection closes', async () => {
  await expect(generatorOf().run(await freePort())).rejects.toThrow(/^cannot reach UDP echo at 127.0.0.1:\d+/);
  const server = (await listen((socket) => socket.once('data', () => socket.destroy()))).unref();
  await expect(generatorOf({ transport: 'tcp' }).run(server.address().port)).rejects.toThrow('closed the connection');
});

test('a tally counts what is sent while it samples, and keeps its raw RTTs', () => {
  const tally = new Tally({ packetBytes: 125, samples: 2, seed: 1 }, 0, 10);
  const [warm, first, second] = [5, 10, 11].map((at) => tally.send(at, at));
  tally.receive(warm, 12);
  expect(tally.unanswered).toBe(2);
  expect(tally.untilMs).toEqual(Infinity);
  tally.receive(first, 20);
  tally.send(21, 21);
  tally.receive(second, 50);
  tally.receive(Buffer.alloc(125, 255), 51);
  expect(tally.untilMs).toBe(20);
  expect(tally.lastReplyMs).toBe(50);
  expect(tally.longestRttMs).toBe(39);
  const { raw, ...rest } = tally.result(4, true);
  expect(rest).toMatchObject({ sentMbps: 0.2, throughputMbps: 0.2, lossPct: 0, shortfall: null });
  expect(String(raw['builtin.txt'])).toBe(
    '# due 4, sent 2, answered 2, bad 1, duplicates 0; then each RTT in µs\n7000.0\n10000.0\n',
  );
});

test('a tally sends each size of a mix, and counts a reply by its own', () => {
  const spec = { 'system.protocol': 'upstream', traffic: { packet_mix: 'imix', samples: 100 } };
  const tally = new Tally(loadsOf(pointOf(spec), { generators: 'builtin' })[0], 0, 0);
  const sent = Array.from({ length: 100 }, () => tally.send(0, 0));
  for (const message of sent) tally.receive(message, 8);
  const bytes = sent.reduce((sum, { length }) => sum + length, 0);
  const { throughputMbps, badPackets } = tally.result(100, false);
  expect(new Set(sent.map(({ length }) => length)).size).toBe(3);
  expect(badPackets).toBe(0);
  expect(throughputMbps).toBeCloseTo(bytes / 1000);
});

test.runIf(process.platform === 'linux')(
  "counts the replies that this machine's own socket had no room for",
  async () => {
    const socket = createSocket('udp4');
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    const listener = { receive: () => undefined, fail: () => undefined };
    const link = await LINKS.udp({ host: '127.0.0.1', port: socket.address().port }, listener, NEVER);
    onTestFinished(() => [link, socket].forEach((each) => each.close()));
    link.send(Buffer.of(1));
    const [, { port }] = await once(socket, 'message');
    expect(link.dropped()).toBe(0);
    // 24 MB in one turn of the event loop, where the socket holds 16 at most.
    for (let i = 0; i < 400; i++) socket.send(Buffer.alloc(60_000), port, '127.0.0.1');
    await expect.poll(() => link.dropped()).toBeGreaterThan(100);
  },
);
