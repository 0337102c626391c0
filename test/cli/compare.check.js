import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, json, read, repository, start } from '../support.js';

test('compare takes a git revision, says what changed, and writes every format', async () => {
  const { folder, commit } = repository({
    's.yaml': { 'traffic.samples': 2000 },
    't.yaml': { 'traffic.samples': 500 },
  });
  await cli(folder, 'run', 's.yaml', 't.yaml', '--no-charts');
  commit({ add: ['results'] });
  expect(await cli(folder, 'compare', 'HEAD', 'results')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Passed'),
  });

  await cli(folder, 'run', 's.yaml', '--no-charts', '--set', 'costs.copier_cycles=3000');
  const args = ['compare', 'HEAD', 'results/s', '--markdown', 'c.md', '--junit', 'c.xml', '--out', 'out'];
  const { code, stdout } = await start(folder, args, { env: { GITHUB_STEP_SUMMARY: join(folder, 'step.md') } }).done;
  expect(code).toBe(1);
  expect(stdout).toMatch(/costs.copier_cycles went from its default to 3000[^]*regression +CPU /);
  expect(read(folder, 'step.md')).toBe(read(folder, 'c.md'));
  expect(read(folder, 'c.xml')).toContain('<failure');
  expect(existsSync(join(folder, 'out/reports/compare/comparison.png'))).toBe(true);

  rmSync(join(folder, 'results/t'), { recursive: true });
  expect(await json(folder, 'compare', 'HEAD:results', '.')).toMatchObject({
    passed: false,
    missingExperiments: ['t'],
  });
  expect((await cli(folder, 'compare', 'no-such-revision', 'results')).code).toBe(2);
});
