// Runs the action's own steps as a runner would, in a shallow clone of a repository that has no package.json.
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa, execaSync } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith, read, repository, ROOT } from '../support.js';
import { WIRED, withPd } from '../wired-system.js';

const action = parse(read(ROOT, 'action.yml'));

test.each(['action.yml', 'examples/github-workflow.yml'])('%s is valid', async (file) => {
  const { exitCode, all } = await execa('action-validator', [file], {
    cwd: ROOT,
    preferLocal: true,
    reject: false,
    all: true,
  });
  expect(exitCode, all).toBe(0);
});

test('the example gives the action only inputs that it has, and no script holds an expression', () => {
  const { permissions, jobs } = parse(read(ROOT, 'examples/github-workflow.yml'));
  expect(permissions).toEqual({ contents: 'read' });
  expect(Object.keys(action.inputs)).toEqual(expect.arrayContaining(Object.keys(jobs.gate.steps.at(-1).with)));
  expect(action.runs.steps.filter(({ run }) => run?.includes('${{'))).toEqual([]);
});

test('its steps install the tool, fetch the merge base, fail a harmful change and write the summary', async () => {
  const origin = repository({ 'source.xml': WIRED });
  origin.git('branch', 'trunk', origin.commit({ add: ['.'] }));
  origin.git('checkout', '--quiet', '-b', 'topic');
  writeFileSync(join(origin.folder, 'source.xml'), withPd('eth', 'priority="101" budget="40" period="400"'));
  for (let i = 0; i < 3; i++) origin.commit({ add: ['.'] });
  const [tool, temp, clone] = [folderWith(), folderWith(), folderWith()];
  execaSync('git', ['clone', '--quiet', '--depth=1', `file://${origin.folder}`, clone]);
  for (const file of execaSync('git', ['ls-files', '-co', '--exclude-standard'], { cwd: ROOT, lines: true }).stdout)
    if (existsSync(join(ROOT, file)) && !dirname(file).startsWith('re')) cpSync(join(ROOT, file), join(tool, file));

  const name = '$(touch injected) x.system';
  const given = { files: `${name}\n`, build: `cp source.xml '${name}'`, base: 'trunk', thresholds: 'cpu=5\nrtt=20' };
  const context = { 'github.action_path': tool, 'runner.temp': temp };
  for (const [key, input] of Object.entries(action.inputs)) context[`inputs.${key}`] = given[key] ?? input.default;
  const fill = (text) => text.replace(/\$\{\{ (.*?) \}\}/g, (_, key) => context[key]);
  const codes = [];
  for (const { run, env } of action.runs.steps.filter((step) => step.run)) {
    const variables = Object.fromEntries(Object.entries(env).map(([key, text]) => [key, fill(text)]));
    const runner = { GITHUB_STEP_SUMMARY: join(temp, 'summary.md'), SDDF_BENCH_CACHE: join(temp, 'cache') };
    const step = await execa('bash', ['-eo', 'pipefail', '-c', run], {
      cwd: clone,
      env: { ...variables, ...runner },
      reject: false,
    });
    codes.push(step.exitCode);
  }
  expect(codes).toEqual([0, 1]);
  expect(read(temp, 'summary.md')).toMatch(
    /^### Failed[^\n]*\n\n- The driver's budget went from 100 to 40 µs.*\n.*nothing is delivered/,
  );
  expect(read(fill(action.runs.steps.at(-1).with.path), 'reports/gate/index.html')).toContain('nothing is delivered');
  expect(execaSync('git', ['status', '--porcelain'], { cwd: clone }).stdout).toBe('');
});
