// ipbench's protocol, against servers that say exactly what they are told to.
import { expect, onTestFinished, test } from 'vitest';
import { Daemons } from '../../dist/board/load/ipbench.js';
import { Connection } from '../../dist/board/target/connection.js';
import { Utilisation } from '../../dist/board/target/utilisation.js';
import { NEVER } from '../../dist/io/deadline.js';
import { freePort, listen } from './support.js';

/** A server that greets, and then answers each command with the next of `answers`. */
async function scripted(greeting, ...answers) {
  const heard = [];
  const server = await listen((socket) => {
    socket.write(greeting);
    socket.on('data', (chunk) => (heard.push(String(chunk).trim()), socket.write(answers.shift() ?? '')));
    onTestFinished(() => socket.destroy());
  });
  return { host: '127.0.0.1', port: server.unref().address().port, heard };
}
const HELLO = '100 IPBENCH V1.0\n';
const resultOf = (body) =>
  Buffer.concat([Buffer.from(`220 VALID\nContent-length: ${body.length}\n`), Buffer.from(body)]);

test.each(['-1', '1.5', 'many', '999999999999'])('a result of length %s is refused', async (length) => {
  const connection = await Connection.open('it', await scripted(`220 VALID\nContent-length: ${length}\n`), NEVER);
  await expect(connection.result(NEVER)).rejects.toThrow('which is no length of a result');
});

test('a line without an end is cut off', async () => {
  const connection = await Connection.open('it', await scripted('x'.repeat(5000)), NEVER);
  expect(await connection.line('a line', NEVER)).toHaveLength(1000);
});

test.each([
  [',30,40\0', { idle: 30, total: 40 }],
  [',0,0\0', null],
  ['25.0', null],
])("the utilisation port's %j is %j", async (body, cycles) => {
  const { host, port, heard } = await scripted(HELLO, '200\n', '200\n', '200\n', resultOf(body));
  const ports = { udp: 1, tcp: port, utilisation: await freePort() };
  const found = await Utilisation.find({ host, ports }, NEVER);
  await found.setUp(NEVER);
  found.stop();
  expect(await found.result(NEVER)).toEqual(cycles);
  expect(heard).toEqual(['HELLO', 'LOAD cpu_target_lukem', 'SETUP args::""', 'STOP']);
  expect(found.correct({ host, ports }).ports).toEqual({ udp: 1, tcp: ports.utilisation, utilisation: port });
  expect(found.transcript).toContain(
    `> STOP\n< 220 VALID\n< Content-length: ${body.length}\n< ${body.replace('\0', '')}\n`,
  );
});

test('a port that greets as something else is no utilisation port', async () => {
  const { host, port } = await scripted('220 mail\n');
  expect(await Utilisation.find({ host, ports: { tcp: port, utilisation: port } }, NEVER)).toBe(null);
});

/** What is made of a daemon that was asked for 10,000 Mb/s, and returns these words. */
async function measured(transport, words) {
  const body = Buffer.alloc(8 * words.length);
  words.forEach((word, i) => body.writeBigUInt64BE(BigInt(word), 8 * i));
  const daemon = await scripted(HELLO, '200\n', '200\n', '200\n', resultOf(body));
  const load = { transport, loadMbps: 10_000, packetBytes: 1000, samples: 1 };
  const daemons = new Daemons(load, [daemon], {
    lab: { warmupS: 0, cooldownS: 0, dropS: null },
    lingerS: 0,
    signal: NEVER,
  });
  await daemons.setUp({ host: '127.0.0.1', port: 1 });
  return daemons.run(async () => undefined);
}

// At 8,000 Mb/s, 64 KiB are in flight from an RTT of 66 µs.
test.each([
  ['tcp', 65, 'only 80% of the load was sent'],
  ['tcp', 66, null],
  ['udp', 66, 'only 80% of the load was sent'],
])(
  'a daemon that sends too little %s, with an RTT of %d µs, has the shortfall %j',
  async (transport, rttUs, shortfall) => {
    expect(await measured(transport, [0, 3, 1000, 3, 3, 0, 1e10, 7e9, 8e9, 900, 1, rttUs])).toMatchObject({
      ...{ sentMbps: 8000, throughputMbps: 7000, shortfall, badPackets: null, duplicates: 0, longestWaitS: 1 },
      rttsUs: Float64Array.of(1, rttUs, 900),
    });
  },
);

test.each([[[0, 0, 0, 0, 0, 0, 0, 0, 0]], [[0, 2, 0, 0, 0, 0, 0, 0, 0, 5]], [[0, 1]]])(
  'the result %j is refused',
  async (words) => {
    await expect(measured('udp', words)).rejects.toThrow('not one of latency-check with samples');
  },
);
