import { join } from 'node:path';
import { expect, test } from 'vitest';
import { givenEndpoints } from '../../dist/board/lab/addresses.js';
import { readLab } from '../../dist/board/lab/lab.js';
import { hashImages, recordOf } from '../../dist/board/lab/record.js';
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
  expect(samplingS(...loads)).toBe(200);
  expect(likelyPointS(loads, lab)).toEqual(3 + 200 + 4 + 10);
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

test('the images are those listed, or else the files that "boot" names, and two of one name stay apart', () => {
  const folder = folderWith({ 'a/x.img': 'abc', 'b/x.img': '', 'c.txt': '' });
  const hashes = (images) =>
    Object.entries(hashImages({ folder, images, commands: { boot: 'load a/x.img b/x.img c.txt gone.bin' } })).map(
      ([name, hash]) => `${name} ${hash.slice(0, 4)}`,
    );
  expect(hashes(null)).toEqual(['x.img ba78', 'x.img (2) e3b0']);
  expect(hashes(['c.txt'])).toEqual(['c.txt e3b0']);
});

test("results record a lab's name, its kind of generator and its timings", () => {
  expect(recordOf(labOf({ generators: ['localhost', '127.0.0.1'], warmup_s: 3, drop_s: 2 }), [])).toEqual({
    ...{ name: 'lab', generators: 'ipbench × 2', images: [] },
    ...{ warmup_s: 3, cooldown_s: 10, drop_s: 2 },
  });
  expect(recordOf(labOf({}), []).generators).toBe('builtin');
});

test.each([
  [{ boot: 'b', boot_marker: ' ' }, /boot_marker: it is empty/],
  [{ generators: ['localhost:0'] }, /not HOST or HOST:PORT/],
  [{ ports: { udp: 65_536 } }, /ports.udp/],
  [{ drop_s: 0 }, /drop_s/],
  [{ point_timeout_s: 0 }, /point_timeout_s/],
  [{ forward: { '10.0.2.15': 'no host' } }, /forward: "no host" is not a host name/],
])('so is one with %j', (more, message) => {
  expect(() => labOf(more)).toThrow(message);
});

test('a plan allows 30 s for each boot that the leak calls for', () => {
  // A point is a second of samples.
  const spec = specOf({ repeats: 32, traffic: { samples: 1000, packet_bytes: 1000, load_mbps: 8 } });
  const likelyS = (more) => planFor(spec, labOf({ warmup_s: 0, cooldown_s: 0, ...more })).boots[0].likelyS;
  expect(likelyS({})).toBe(32);
  expect(likelyS({ boot: 'b' })).toBe(92);
});
