import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadPlugin, loadSpec, runSpec } from '../../dist/index.js';
import { Cache } from '../../dist/run/cache.js';
import { runSpecs } from '../../dist/run/experiment.js';
import { LocalExecutor } from '../../dist/run/local.js';
import { Runner } from '../../dist/run/runner.js';
import simulate from '../../dist/run/worker.js';
import { folderWith, read, ROOT, specOf } from '../support.js';

const SPEC = read(ROOT, 'examples', 'drr.yaml')
  .replace('policy: drr', 'policy: mine')
  .replace(/expect:[^]*/, '')
  .replace('load_mbps: 10', 'load_mbps: 10, samples: 300');
const pluginWith = (body) =>
  `export const policies = {\n  mine: ({ random }) => ({\n    next(waiting) {\n      ${body}\n    },\n  }),\n};\n`;
const FIRST = pluginWith('return waiting.findIndex(Boolean);');
const LAST = pluginWith('return waiting.findLastIndex(Boolean);');

const specIn = async (folder) =>
  loadSpec(join(folder, 's.yaml'), { plugins: [await loadPlugin(join(folder, 'p.mjs'))] });

/** As a worker would, but on this thread. */
async function run(folder) {
  const attempt = (point) =>
    simulate({ point }).then(
      (measurement) => ({ measurement }),
      ({ message }) => ({ error: message }),
    );
  const executor = {
    run: (tasks, finish) => Promise.all(tasks.map(async (task) => finish(task, await attempt(task.point)))),
  };
  const runner = new Runner(executor, new Cache(join(folder, 'cache')));
  const [results] = await runSpecs([await specIn(folder)], runner);
  return { ...results, cached: runner.cached };
}
const winner = async (folder) =>
  (await run(folder)).tables.results.rows.find(({ throughput_mbps }) => throughput_mbps > 50).client;

describe.concurrent('a plug-in', () => {
  test('is needed for a policy that is not built in', () => {
    expect(() => specOf(SPEC)).toThrow(/spec.yaml:\d+: system.tx_mux.policy: "mine" is not known.*--plugin FILE/);
  });

  test('is not served from the cache once edited, and the manifest has its hash', async () => {
    const folder = folderWith({ 's.yaml': SPEC, 'p.mjs': FIRST });
    expect(await winner(folder)).toBe('gold');
    writeFileSync(join(folder, 'p.mjs'), LAST);
    expect(await winner(folder)).toBe('bronze');
    const { cached, manifest } = await run(folder);
    expect(cached).toBe(1);
    expect(manifest.spec.plugins).toEqual({
      'p.mjs': createHash('sha256').update(LAST).digest('hex'),
    });
  });

  test('nor ever, if it imports another file', async () => {
    const folder = folderWith({
      's.yaml': SPEC,
      'p.mjs': "export { policies } from './inner.mjs';",
      'inner.mjs': FIRST,
    });
    await run(folder);
    expect((await run(folder)).cached).toBe(0);
  });

  test.each([
    ["throw new Error('oops');", /p\.mjs:4: the policy "mine" failed: oops/],
    ['return 1;', /p\.mjs:3: .*chose client 1 \(bronze\), which cannot send/],
    ['return 2;', /p\.mjs:3: .*returned 2, which is no client's index/],
  ])('that does %s fails its point with its line', async (body, message) => {
    const { manifest } = await run(folderWith({ 's.yaml': SPEC, 'p.mjs': pluginWith(body) }));
    expect(manifest.failed).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    ['export const policy = {};', /must export "policies"/],
    ['export const policies = { priority() {} };', /built-in/],
    ['\nnope();', /p\.mjs:2: the plug-in does not load: nope is not defined/],
  ])('%j is refused', async (source, message) => {
    await expect(specIn(folderWith({ 's.yaml': SPEC, 'p.mjs': source }))).rejects.toThrow(message);
  });

  test('tells how far a long point has got', async () => {
    const dawdle = 'for (until ??= Date.now() + 1100; Date.now() < until; );';
    const source = `let until;\n${pluginWith(`${dawdle} return waiting.findIndex(Boolean);`)}`;
    const spec = await specIn(folderWith({ 's.yaml': SPEC, 'p.mjs': source }));
    const done = [];
    const runner = new Runner(new LocalExecutor(1), null, undefined, (points) => done.push(points));
    await runner.measure([spec.cases[0].point]).finally(() => runner.close());
    expect(done.filter((points) => points > 0 && points < 1)).not.toEqual([]);
  });

  test('gives the same bytes on any number of workers, even with state in its module', async () => {
    const source = `let calls = 0;\n${pluginWith('return ++calls < 2000 && random() < 0.5 ? waiting.findIndex(Boolean) : waiting.findLastIndex(Boolean);')}`;
    const folder = folderWith({ 's.yaml': `${SPEC}repeats: 3`, 'p.mjs': source });
    const spec = await specIn(folder);
    const [one, three] = await Promise.all([1, 3].map((jobs) => runSpec(spec, { jobs, cache: false })));
    expect(one.manifest.failed).toEqual([]);
    expect(one.tables).toEqual(three.tables);
  });
});
