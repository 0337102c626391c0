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
  expect(code).toBe(1);
  expect(stdout).toContain('gold');
});

test.concurrent.each([
  ['loops at the top', 'for (;;);', FIRST, /did not return/],
  ['loops in next', '', FIRST.replace('waiting.findIndex(Boolean)', '{ for (;;); }'), /did not return/],
  ['exits at the top', 'process.exit(0);', FIRST, /process.exit/],
  ['exits in next', '', FIRST.replace('waiting.findIndex(Boolean)', 'process.exit(0)'), /process.exit/],
  ['never settles', 'await new Promise(() => {});', FIRST, /never comes/],
  ['never settles, with a timer', 'await new Promise(() => setInterval(() => {}, 9));', FIRST, /did not return/],
  ['leaves a timer', 'setInterval(() => {}, 1000);', FIRST, /leaves a timer/],
])('a plug-in that %s fails, with its file', async (_, top, rest, message) => {
  const { code, stderr } = await cli(folderWith({ 's.yaml': SPEC, 'p.mjs': top + rest }), 'run', ...ARGS);
  expect(code).toBeGreaterThan(0);
  expect(stderr).toEqual(expect.stringMatching(new RegExp(`p\\.mjs: .*${message.source}`)));
});

test('what a plug-in prints goes to stderr, and leaves --json whole', async () => {
  const folder = folderWith({ 's.yaml': SPEC, 'p.mjs': `console.log('hello');${FIRST}` });
  const { stdout, stderr } = await cli(folder, 'run', ...ARGS, '--json');
  expect(JSON.parse(stdout).experiments.length).toBe(1);
  expect(stderr).toContain('hello');
});
