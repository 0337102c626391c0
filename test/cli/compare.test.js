import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSides } from '../../dist/analysis/compare/sides.js';
import { cli, folderWith, repository } from '../support.js';

test('a folder against itself, and results that a deleted spec left, get a warning', async () => {
  const folder = folderWith({ 'specs/s.yaml': { 'traffic.samples': 500 }, 'specs/t.yaml': { 'traffic.samples': 500 } });
  await cli(folder, 'run', 'specs', '--no-charts');
  rmSync(join(folder, 'specs/t.yaml'));
  const { stdout } = await cli(folder, 'compare', 'results', '.');
  expect(stdout).toMatch(/In doubt: t was left behind by specs\/t.yaml[^]*are the same folder/);
  expect(stdout).not.toContain('s was left behind');
});

test('a base may be a revision, at the same path or another, and one experiment finds its namesake in a tree', async () => {
  const csv = (mbps) => `variant,repeat,client,throughput_mbps\nv,1,total,${mbps}\n`;
  const { folder, commit } = repository({
    'results/a/results.csv': csv(1),
    'results/b/results.csv': csv(2),
    'old/b/results.csv': csv(3),
  });
  commit({ add: ['.'] });
  writeFileSync(join(folder, 'results/b/results.csv'), csv(9));
  const sides = async (base) =>
    Object.values(await loadSides(base, join(folder, 'results/b'), () => undefined)).map(
      ({ tables }) => tables.results.rows[0].throughput_mbps,
    );
  expect(await sides('HEAD')).toEqual([2, 9]);
  expect(await sides('HEAD:old')).toEqual([3, 9]);
  expect(await sides(join(folder, 'old'))).toEqual([3, 9]);
});
