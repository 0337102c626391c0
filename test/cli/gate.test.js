import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, ipbenchRow, read, start } from '../support.js';

function repository(files) {
  const folder = folderWith(files);
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd: folder,
      encoding: 'utf8',
    }).trim();
  git('init', '--quiet');
  const commit = (...paths) => {
    if (paths.length > 0) git('add', ...paths);
    git('commit', '--quiet', '--allow-empty', '--no-gpg-sign', '--message=change');
    return git('rev-parse', 'HEAD');
  };
  return { folder, commit };
}

test('compare takes a git revision, says what changed, and writes every format', async () => {
  const { folder, commit } = repository({
    's.yaml': { 'traffic.samples': 2000 },
    't.yaml': { 'traffic.samples': 500 },
  });
  await cli(folder, 'run', 's.yaml', 't.yaml', '--no-charts');
  commit('results');
  expect(await cli(folder, 'compare', 'HEAD', 'results')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('single run on each side'),
  });

  await cli(folder, 'run', 's.yaml', '--no-charts', '--set', 'costs.copier_cycles=3000');
  const args = ['compare', 'HEAD', 'results/s', '--markdown', 'c.md', '--junit', 'c.xml', '--out', 'out'];
  const { code, stdout } = await start(folder, args, { env: { GITHUB_STEP_SUMMARY: join(folder, 'step.md') } }).done;
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(
      /regression +s +default +CPU[^]*changed costs.copier_cycles: not set → 3000[^]*moved most is A.copier/,
    ),
  ]);
  expect(read(folder, 'step.md')).toBe(read(folder, 'c.md'));
  expect([
    read(folder, 'c.xml').includes('<failure'),
    existsSync(join(folder, 'out/reports/compare/comparison.png')),
  ]).toEqual([true, true]);

  rmSync(join(folder, 'results/t'), { recursive: true });
  expect(JSON.parse((await cli(folder, 'compare', 'HEAD:results', '.', '--json')).stdout)).toMatchObject({
    passed: false,
    missingExperiments: ['t'],
  });
  expect((await cli(folder, 'compare', 'no-such-revision', 'results')).code).toBe(2);
});

test('history marks the commit of a step, whatever the order of its lines, and survives a torn one', async () => {
  const { folder, commit } = repository({});
  const commits = [];
  for (const cpu of [0.5, 0.5, 0.6, 0.6]) {
    commits.push(commit());
    writeFileSync(join(folder, 'sweep'), ipbenchRow(100, { cpu }));
    await cli(folder, 'import', 'sweep', '--name', 'board');
    expect((await cli(folder, 'history', 'record', 'results')).code).toBe(0);
    if (commits.length === 2) appendFileSync(join(folder, 'history.jsonl'), '{"format":1,"experiment":"bo');
  }
  writeFileSync(join(folder, 'history.jsonl'), read(folder, 'history.jsonl').split('\n').reverse().join('\n'));
  const { code, stdout, stderr } = await cli(folder, 'history', '--check', '--out', '.');
  expect([code, stderr]).toEqual([1, expect.stringContaining('skipped a torn')]);
  expect(stdout).toMatch(new RegExp(`worse: step at +${commits[2].slice(0, 8)} +board +CPU[^]*4 commits`));
  expect(read(folder, 'reports/history/history.svg')).toContain(commits[2].slice(0, 8));
});
