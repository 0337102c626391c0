import { join } from 'node:path';
import { expect, test } from 'vitest';
import { givenEndpoints } from '../../dist/board/lab/addresses.js';
import { readLab } from '../../dist/board/lab/lab.js';
import { loadsOf, samplingS } from '../../dist/board/load/load.js';
import { likelyPointS, planFor } from '../../dist/board/plan.js';
import { folderWith, pointOf, specOf } from '../support.js';

const BARE = { address: '127.0.0.1', generators: 'builtin' };
const labOf = (more) => readLab(join(folderWith({ 'lab.yaml': { ...BARE, ...more } }), 'lab.yaml'));

test('a lab has the defaults of docs/board.md', () => {
  expect(labOf({ generators: ['localhost', '127.0.0.1:9', '[::1]:10'] })).toMatchObject({
    ports: { udp: 1235, tcp: 1236, utilisation: 1237 },
    generators: [
      { host: 'localhost', port: 8036 },
      { host: '127.0.0.1', port: 9 },
      { host: '::1', port: 10 },
    ],
    warmupS: 10,
    cooldownS: 10,
    timeoutsS: { acquire: 3600, build: 1800, boot: 180, release: 60, point: null },
  });
  expect([5, 40].map((point_timeout_s) => labOf({ point_timeout_s }).timeoutsS.boot)).toEqual([20, 40]);
});

test("a client's own ports go over the lab's, and unnamed clients take the numbered addresses in order", () => {
  const lab = labOf({
    ports: { udp: 7 },
    address: { client0: '127.0.0.2', client1: { address: '127.0.0.3', ports: { udp: 8 } } },
  });
  expect(
    [...givenEndpoints(['A', 'B'], 'A', lab)].map(([name, { host, ports }]) => [name, host, ports.udp, ports.tcp]),
  ).toEqual([
    ['A', '127.0.0.2', 7, 1236],
    ['B', '127.0.0.3', 8, 1236],
  ]);
});

test.each([
  [{ address: undefined }, /address: it is missing/],
  [{ address: '127.0.0.1:80' }, /not a host name/],
  [{ address: '127.0.0.300' }, /not a host name/],
  [{ generators: [] }, /there are none/],
  [{ generators: ['builtin', 'localhost'] }, /cannot be mixed/],
  [{ generators: ['localhost', 'localhost:8036'] }, /listed twice/],
  [{ generators: ['localhost:65536'] }, /not HOST or HOST:PORT/],
  [{ boot_marker: 'x' }, /no "boot"/],
  [{ build_reads: 'system' }, /no "build"/],
  [{ format: 2 }, /newer than this release/],
])('a lab with %j is refused', (more, message) => {
  expect(() => labOf(more)).toThrow(message);
});

test('daemons are shared evenly, and a light load is sampled for 30 s but gives at least 2,000 samples', () => {
  const lab = labOf({ generators: [1, 2, 3, 4, 5].map((port) => `127.0.0.1:${port}`), warmup_s: 3, cooldown_s: 4 });
  // 1,000 and 10 packets a second.
  const loads = loadsOf(
    pointOf({
      'system.clients': { A: { load_mbps: 8 }, B: { load_mbps: 0.08 }, C: { app: 'idle' } },
      'traffic.packet_bytes': 1000,
    }),
    lab,
  );
  expect(loads.map(({ generators, samples }) => [generators, samples])).toEqual([
    [2, 30_000],
    [2, 2000],
  ]);
  expect([samplingS(...loads), likelyPointS(loads, lab)]).toEqual([200, 3 + 200 + 4 + 10]);
});

test('ipbench takes any size that fits a frame, and no larger', () => {
  const plan = (packet_bytes) =>
    planFor(
      specOf({ 'system.protocol': 'upstream', traffic: { transport: 'tcp', packet_bytes } }),
      labOf({ generators: 'localhost' }),
    );
  expect([8, 1472].map((bytes) => plan(bytes).boots.length)).toEqual([1, 1]);
  expect(() => plan(1473)).toThrow(/ipbench sends one size/);
});
