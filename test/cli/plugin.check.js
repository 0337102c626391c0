import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, json, read, repository, ROOT } from '../support.js';

const SPEC = read(ROOT, 'examples', 'drr.yaml');
const choosing = (method) =>
  `export const policies = { drr: () => ({ next: (waiting) => waiting.${method}(Boolean) }) };`;
const [FIRST, LAST] = ['findIndex', 'findLastIndex'].map(choosing);
const ARGS = ['s.yaml', '--plugin', 'p.mjs', '--no-charts'];

test('a plug-in is traced and explained', async () => {
  const folder = folderWith({ 's.yaml': SPEC, 'p.mjs': FIRST });
  expect((await cli(folder, 'trace', ...ARGS)).code).toBe(0);
  expect((await json(folder, 'explain', ...ARGS.slice(0, 3), '--client', 'gold')).points[0].bottleneck).toBe('wire');
});

test("a plug-in is each side's own in the gate", async () => {
  const { folder, commit } = repository({ 's.yaml': SPEC, 'p.mjs': FIRST });
  const base = commit({ add: ['.'] });
  writeFileSync(join(folder, 'p.mjs'), LAST);
  const { code, stdout } = await cli(folder, 'gate', ...ARGS.slice(0, 3), '--base', base);
  expect([code, stdout]).toEqual([1, expect.stringContaining('gold')]);
});
