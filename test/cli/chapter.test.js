import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { Reporter } from '../../dist/cli/reports.js';
import { loadSpec, runSpec } from '../../dist/index.js';
import { catalogue } from '../../dist/spec/bundled.js';
import { findSpecs } from '../../dist/spec/find.js';
import { cli, folderWith, read } from '../support.js';

test("the chapter's page has an experiment's figures alone, each over its own claims and notes", async () => {
  const root = folderWith();
  const results = await runSpec(loadSpec('priorities', { set: ['traffic.samples=300'] }), { cache: false });
  const page = await new Reporter(root, {}, 1, true).write([results], [join(root, 'results')]);
  expect(readdirSync(join(root, 'chapter7')).filter((name) => name.endsWith('.png'))).toEqual([
    'figure-7.6a.png',
    'figure-7.6b.png',
  ]);
  const [throughput, rtt] = read(page).match(/<figure[ >].*?<\/figure>/gs);
  expect(throughput).toMatch(/name of the measured file.*throughput is unaffected/s);
  expect(throughput).not.toContain('lower latency');
  expect(rtt).toContain('lower latency');
});

test('the catalogue has what the specs themselves say', () => {
  for (const { file, title, figures } of catalogue()) {
    const spec = loadSpec(file);
    expect(title).toBe(spec.title);
    expect(figures).toEqual((spec.extras.charts ?? []).flatMap(({ figure }) => figure ?? []));
  }
});

test.each([
  ['7.12', 'isolation'],
  ['7.3', 'single-client'],
  ['7.18b', 'four-clients'],
  ['figure-7.10', 'bandwidth-limit'],
])('%s is in %s', (figure, name) => {
  expect(parse(findSpecs([figure])[0]).name).toBe(name);
});

test('a figure that nothing draws is refused with those that exist', () => {
  expect(() => findSpecs(['7.1'])).toThrow(/no bundled experiment has this figure. They have 7.3a, 7.3b/);
});

test('list gives each experiment one line, with its figures', async () => {
  const { stdout } = await cli(folderWith(), 'list');
  expect(stdout).toMatch(
    /^four-clients +7.16 7.17 7.18a 7.18b +Four overloaded clients on four cores\ntx-copy +7.19 /m,
  );
});
