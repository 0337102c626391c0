import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { cli, folderWith, json, read } from '../support.js';

test('the library exports what it promises, and its parts fit together', async () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'checkClaims',
    'compare',
    'loadPlugin',
    'loadSpec',
    'parseSpec',
    'readResults',
    'runSpec',
    'simulate',
    'writeReport',
    'writeResults',
  ]);
  const spec = library.loadSpec('single-client', { set: ['traffic.samples=500', 'traffic.load_mbps=200'] });
  const results = await library.runSpec(spec, { cache: false, jobs: 1 });
  expect(results.tables.results.rows[1].cpu_pct).toBeCloseTo(library.simulate(spec.cases[0].point).cpuPct, 2);
  expect(library.compare(results, results).passed).toBe(true);
  expect(() => library.loadSpec('nope')).toThrow(library.InputError);
});

test('a spec as an object gives the claims and the files that "run" gives', async () => {
  const content = { traffic: { samples: 500 }, expect: [{ claim: 'c', metric: 'cpu_pct', at_most: 1 }] };
  const folder = folderWith({ 'my.v2.yaml': content });
  const results = await library.runSpec(library.parseSpec(content, { name: 'my.v2' }), { cache: false, jobs: 1 });
  await library.writeResults(join(folder, 'own/results/my.v2'), results);
  await library.writeReport(join(folder, 'own/reports/my.v2'), results);
  expect(library.checkClaims(results)).toEqual((await json(folder, 'run', 'my.v2.yaml')).experiments[0].claims);
  for (const part of ['results/my.v2', 'reports/my.v2'])
    expect(readdirSync(join(folder, 'own', part))).toEqual(readdirSync(join(folder, part)));
  for (const file of ['results/my.v2/results.csv', 'reports/my.v2/index.html'])
    expect(read(folder, 'own', file) === read(folder, file), file).toBe(true);

  writeFileSync(join(folder, 'sweep.csv'), '100000000,100000000,100000000,1472,1,500,5000,12.5,500\n');
  await cli(folder, 'import', 'sweep.csv', '--name', 'board');
  await expect(library.writeResults(join(folder, 'results/board'), results)).rejects.toThrow('holds measured results');
});

test.each([
  [{ traffic: { load_mbps: NaN } }, 'experiment: traffic.load_mbps: "NaN" is not a number'],
  [{ trafic: {} }, 'Did you mean "traffic"?'],
  ['a.yaml', 'not "key: value" lines'],
  [undefined, 'is empty'],
])('the object %j is refused', (value, message) => {
  expect(() => library.parseSpec(value)).toThrow(message);
});

test.each([0, 1.5, NaN])('%d jobs are bad input', async (jobs) => {
  await expect(library.runSpec(library.parseSpec({}), { jobs })).rejects.toThrow(library.InputError);
});

test('a point without the fields that later releases added gives the same measurement', () => {
  const [{ point }] = library.parseSpec({ 'traffic.samples': 300 }).cases;
  const newer = /^(handler|doorbell|dma|irqGapUs|timeoutCycles|others|forwarders|flows|[rt]xVia|workCyclesPerByte)$/;
  const older = JSON.parse(JSON.stringify(point, (key, value) => (newer.test(key) ? undefined : value)));
  expect(library.simulate(older)).toEqual(library.simulate(point));
});
