// Whole reports, as the command and the library write them.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { filesBelow } from '../../dist/io/files.js';
import { compile, invalid } from '../json-schema.js';
import { cli, folderWith, input, ipbenchRow, json, read, readCsv } from '../support.js';

test("users' names stay text, and inside the output folder", async () => {
  const nasty = ['<script>alert(1)</script>', '=cmd|"x\'', '../../up'];
  const variants = Object.fromEntries(nasty.map((name) => [name, {}]));
  const spec = {
    title: nasty[0],
    'traffic.samples': 500,
    'system.clients': { '<b>"\\': {}, '=B': {} },
    variants,
    sweep: { 'system.clients.<b>"\\.work': [0, 1] },
  };
  const folder = folderWith({
    'a.yaml': { ...spec, charts: [{ type: 'throughput', name: '../../../up' }, { type: 'rtt' }] },
    sweep: ipbenchRow(10),
  });
  expect((await cli(folder, 'run', 'a.yaml', '--out', 'x/out')).code).toBe(0);
  expect((await cli(folder, 'import', 'sweep', '--name', '../../../up', '--out', 'x/out')).code).toBe(0);
  expect((await cli(folder, 'compare', 'x/out', 'x/out', '--out', 'x/out')).code).toBe(0);
  const files = filesBelow(join(folder, 'x'), 9);
  expect(files.filter((file) => !file.startsWith(join(folder, 'x/out/')))).toEqual([]);
  expect(existsSync(join(folder, 'up'))).toBe(false);
  for (const file of files.filter((name) => /\.(html|svg)$/.test(name)))
    expect(read(file)).not.toMatch(/<script>alert|<b>/);
  expect(new Set(readCsv(folder, 'x/out/results/a/results.csv').map(({ variant }) => variant))).toEqual(
    new Set([nasty[0], `'${nasty[1]}`, nasty[2]]),
  );
});

test('extrapolation is marked in the results, the charts, the page, explain and search', async () => {
  const spec = { 'traffic.samples': 500, 'sweep.traffic.packet_bytes': [512, 1472], 'search.minimise': 'cpu_pct' };
  const folder = folderWith({ 's.yaml': spec });
  await cli(folder, 'run', 's.yaml');
  expect(readCsv(folder, 'results/s/results.csv').map(({ extrapolation }) => extrapolation.slice(0, 14))).toEqual([
    'packets of 512',
    'packets of 512',
    '',
    '',
  ]);
  const texts = [
    ...['throughput.svg', 'index.html'].map((file) => read(folder, 'reports/s', file)),
    (await cli(folder, 'explain', 's.yaml')).stdout,
    (await cli(folder, 'search', 's.yaml', '--no-charts')).stdout,
  ];
  expect(texts.map((text) => /extrapolation.*packets of 512 bytes/.test(text))).toEqual(Array(4).fill(true));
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

test("charts are valid Vega-Lite, even where a variant is named after an object's own property", async () => {
  const folder = folderWith();
  const set = [
    '--set',
    'variants.__proto__={}',
    '--set',
    'charts=[{type: bars}, {type: rtt, where: {client: A}}, {type: throughput}, {type: cores}]',
  ];
  expect((await cli(folder, 'run', input('constructor.yaml'), ...set)).code).toBe(0);
  expect(read(folder, 'reports/constructor/rtt.svg')).toMatch(/>constructor ?<\/text>/);
  const charts = filesBelow(join(folder, 'reports'), 1).filter((file) => file.endsWith('.vl.json'));
  const validate = compile(createRequire(import.meta.url).resolve('vega-lite/vega-lite-schema.json'));
  expect(charts.length).toBeGreaterThanOrEqual(6);
  expect(invalid(validate, charts)).toEqual([]);
});
