import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesBelow } from '../../dist/io/files.js';
import { BIN, cli, folderWith, read, readCsv, ROOT, start, until } from '../support.js';

const SPEC = { 'traffic.samples': 40_000, 'sweep.traffic.load_mbps': { from: 100, to: 240, step: 10 } };
const RUN = ['run', 's.yaml', '--no-charts', '--jobs', '1'];
const QUICK = [...RUN, '--set', 'traffic.samples=500'];
const cached = (folder) => (existsSync(join(folder, '.cache')) ? filesBelow(join(folder, '.cache'), 2).length : 0);
const snapshot = (folder) =>
  Object.fromEntries(readdirSync(join(folder, 'results/s')).map((name) => [name, read(folder, 'results/s', name)]));

test.each([
  ['SIGINT', 130, /Interrupted.*run the same command again/],
  ['SIGKILL', null, /Simulated 0 of 15/],
])('after %s the earlier results are whole, and the next run continues', async (signal, code, message) => {
  const folder = folderWith({ 's.yaml': SPEC });
  await cli(folder, ...QUICK, '--no-cache');
  const before = snapshot(folder);
  const { child, done } = start(folder, RUN);
  await until(() => cached(folder) >= 2);
  child.kill(signal);
  expect(await done).toMatchObject({ code, stderr: expect.stringMatching(message) });
  const kept = cached(folder);
  expect(kept).toBeLessThan(15);
  expect(snapshot(folder)).toEqual(before);
  expect((await cli(folder, ...RUN)).stderr).toContain(`simulated and ${kept} from the cache`);
});

test('Ctrl-C while charts are drawn stops too, with the results written', async () => {
  const folder = folderWith({ 's.yaml': SPEC });
  const { child, done } = start(
    folder,
    QUICK.filter((arg) => arg !== '--no-charts'),
  );
  await until(() => existsSync(join(folder, 'results/s/manifest.json')));
  child.kill('SIGINT');
  expect((await done).code).toBe(130);
  expect(readCsv(folder, 'results/s/results.csv').length).toBe(30);
});

test('when no more can be written, the earlier results are whole and the points are kept', async () => {
  const folder = folderWith({ 's.yaml': SPEC });
  await cli(folder, ...QUICK, '--no-cache', '--set', 'seed=2');
  const before = snapshot(folder);
  // A limit on a file's size fails a write part-way, as a full disk does, and needs no privileges.
  const command = ['bash', '-c', 'ulimit -f 8; exec "$@"', '-', process.execPath, BIN];
  expect(await start(folder, QUICK, { command }).done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/cannot write.*Earlier files are untouched/),
  });
  expect(snapshot(folder)).toEqual(before);
  expect((await cli(folder, ...QUICK)).stderr).toContain('0 points simulated and 15 from the cache');
});

test("runs that share a cache and an output folder leave one run's results, whole", async () => {
  const folder = folderWith({ 's.yaml': SPEC });
  const runs = await Promise.all([1, 2, 1].map((seed) => cli(folder, ...QUICK, '--set', `seed=${seed}`)));
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0]);
  const seeds = ['results', 'cores', 'components', 'queues'].flatMap((table) =>
    readCsv(folder, `results/s/${table}.csv`).map(({ seed }) => seed),
  );
  expect(new Set(seeds).size).toBe(1);
  expect(cached(folder)).toBe(30);
  expect(Object.keys(snapshot(folder)).length).toBe(9);
});

/** Runs a copy of the package whose simulator has been edited. */
function startEdited(folder, edit, args = QUICK) {
  const copy = join(folder, 'copy');
  for (const part of ['bin', 'dist', 'platforms', 'schema', 'package.json'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  writeFileSync(join(copy, 'dist/sim/simulate.js'), edit(read(copy, 'dist/sim/simulate.js')));
  return start(folder, args, { command: [process.execPath, join(copy, 'bin/run.js')] });
}

const runEdited = (folder, edit) => startEdited(folder, edit).done;
const beforeEachPoint = (code) => (text) => text.replace('const { point } = world;', `$& ${code}`);

test('a point that throws, or kills its worker, is named and the rest finish; changed code gets no old point', async () => {
  const folder = folderWith({ 's.yaml': SPEC });
  await cli(folder, ...QUICK);
  const sabotage =
    'const { loadMbps } = point.system.clients[0]; if (loadMbps === 120) throw new Error("boom"); if (loadMbps === 150) process.exit(3);';
  const { code, stderr } = await runEdited(folder, beforeEachPoint(sabotage));
  expect(code).toBe(1);
  expect(stderr).toMatch(/15 points simulated and 0 from[^]*failed: s: load_mbps=120: boom\nfailed: s: load_mbps=150/);
  const empty = readCsv(folder, 'results/s/results.csv').filter(
    (row) => row.client === 'total' && row.throughput_mbps === '',
  );
  expect(empty.map((row) => row['traffic.load_mbps'])).toEqual(['120', '150']);
});

test('a long point stops part-way on SIGTERM', async () => {
  const folder = folderWith({ 's.yaml': { 'traffic.samples': 1e8 } });
  const { child, output, done } = startEdited(folder, beforeEachPoint('console.log("begun");'), RUN);
  await until(() => output.stdout.includes('begun') || child.exitCode !== null);
  child.kill('SIGTERM');
  expect(await done).toMatchObject({ code: 143, stderr: expect.stringContaining('Interrupted') });
  expect(cached(folder)).toBe(0);
});

test('a reader that goes away does not cost the run, and a full standard output gets one line', async () => {
  const folder = folderWith({ 's.yaml': SPEC });
  const piped = (how, ...args) =>
    start(folder, args, { command: ['bash', '-c', `"$@" ${how}`, '-', process.execPath, BIN] }).done;
  await piped('2>&1 | head -1', ...QUICK);
  expect(readCsv(folder, 'results/s/results.csv')).toHaveLength(30);
  expect(await piped('>/dev/full', 'check', 's.yaml')).toMatchObject({
    code: 1,
    stderr: 'error: cannot write to standard output: the disk is full.\n',
  });
});
