// Runs the action's own steps as a runner would, in clones of a repository that has no package.json.
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa, execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith, read, repository, ROOT } from '../support.js';
import { WIRED, withPd } from '../wired-system.js';

const action = parse(read(ROOT, 'action.yml'));
const hasLinter = !execaSync('actionlint', ['-version'], { reject: false }).failed;

test('the action is valid, and no script holds an expression', async () => {
  const { exitCode, all } = await execa('action-validator', ['action.yml'], {
    cwd: ROOT,
    preferLocal: true,
    reject: false,
    all: true,
  });
  expect(exitCode, all).toBe(0);
  expect(action.runs.steps.filter(({ run }) => run?.includes('${{'))).toEqual([]);
});

test.skipIf(!hasLinter)("actionlint accepts the example, and its use of the action's inputs and outputs", async () => {
  const workflow = read(ROOT, 'examples/github-workflow.yml').replace('OWNER/sddf-bench@COMMIT', './');
  const { folder } = repository({ 'action.yml': read(ROOT, 'action.yml'), '.github/workflows/a.yml': workflow });
  const { exitCode, all } = await execa('actionlint', { cwd: folder, reject: false, all: true });
  expect(exitCode, all).toBe(0);
});

describe.sequential('its steps', () => {
  const tool = folderWith();
  for (const file of execaSync('git', ['ls-files', '-co', '--exclude-standard'], { cwd: ROOT, lines: true }).stdout)
    if (existsSync(join(ROOT, file)) && !dirname(file).startsWith('re')) cpSync(join(ROOT, file), join(tool, file));
  const origin = repository({ 'source.xml': WIRED });
  const first = origin.commit({ add: ['.'] });
  origin.git('branch', 'trunk');
  origin.git('checkout', '--quiet', '-b', 'topic');
  origin.commit();
  writeFileSync(join(origin.folder, 'source.xml'), withPd('eth', 'priority="101" budget="40" period="400"'));
  origin.git('tag', 'trunk', origin.commit({ add: ['.'] }));
  const temp = folderWith({ 'event.json': { repository: { default_branch: 'trunk' } } });
  const NAME = '$(touch injected) x.system';

  async function use(given, { depth = ['--depth=1'], prepare = () => undefined } = {}) {
    const workspace = folderWith({ 'summary.md': '', outputs: '' });
    const clone = join(workspace, 'clone');
    execaSync('git', ['clone', '--quiet', ...depth, `file://${origin.folder}`, clone]);
    prepare(clone);
    const usual = {
      files: `${NAME}\n`,
      build: `cp source.xml '${NAME}'`,
      base: 'trunk',
      set: 'traffic.samples=500',
      'working-directory': 'clone',
    };
    const context = { 'github.action_path': tool, 'runner.temp': temp };
    for (const [key, input] of Object.entries(action.inputs))
      context[`inputs.${key}`] = { ...usual, ...given }[key] ?? input.default;
    const runner = {
      GITHUB_STEP_SUMMARY: join(workspace, 'summary.md'),
      GITHUB_OUTPUT: join(workspace, 'outputs'),
      GITHUB_EVENT_PATH: join(temp, 'event.json'),
      SDDF_BENCH_CACHE: join(temp, 'cache'),
    };
    let code;
    for (const { run, env } of action.runs.steps.filter((step) => step.run)) {
      const variables = Object.entries(env).map(([key, text]) => [
        key,
        text.replace(/\$\{\{ (.*?) \}\}/g, (_, name) => context[name]),
      ]);
      const options = { cwd: workspace, env: { ...Object.fromEntries(variables), ...runner }, reject: false };
      code = (await execa('bash', ['-eo', 'pipefail', '-c', run], options)).exitCode;
    }
    const outputs = Object.fromEntries(
      read(workspace, 'outputs')
        .trim()
        .split('\n')
        .map((line) => line.split('=')),
    );
    expect(execaSync('git', ['-c', 'safe.directory=*', 'status', '--porcelain'], { cwd: clone }).stdout).toBe('');
    return { code, summary: read(workspace, 'summary.md'), ...outputs };
  }

  test('install the tool, fetch the branch and not the tag of its name, and fail a harmful change', async () => {
    const { code, verdict, summary, markdown, report } = await use({ thresholds: 'cpu=5\nrtt=20' });
    expect(code).toBe(1);
    expect(verdict).toBe('failed');
    expect(read(markdown)).toEqual(summary);
    expect(summary).toMatch(/^### Failed.*\n- Simulated on maaxboard. The driver's budget went from 100 to 40 µs/);
    expect(read(report, 'reports/gate/index.html')).toContain('nothing is delivered');
  }, 300_000);

  const offline = (clone) => execaSync('git', ['remote', 'set-url', 'origin', join(clone, 'nowhere')], { cwd: clone });
  test.each([
    ['a first push', { base: '0'.repeat(40) }],
    ['the parent', { base: 'HEAD^' }],
    ['a short hash', { base: first.slice(0, 8) }],
    ['a whole history and no way to origin', {}, { depth: [], prepare: offline }],
    ...(process.getuid() === 0
      ? [['another owner', {}, { prepare: (clone) => execaSync('chown', ['-R', '1234', clone]) }]]
      : []),
  ])('find the base with %s', async (_, given, options) => {
    expect(await use(given, options)).toMatchObject({ code: 1, verdict: 'failed' });
  });

  test.each([
    [{ base: 'nowhere' }, /"nowhere" was not found/],
    [{ 'working-directory': '.' }, /is not a git checkout/],
    [{ 'fail-undecided': 'yes please' }, /fail-undecided is "yes please". Give true or false/],
    [{ accept: 'speed' }, /no metric "speed"/],
    [{ files: '' }, /Missing 1 required arg/],
  ])('with %j give an error, in a report of its own', async (given, message) => {
    const [one, two] = [await use(given), await use(given)];
    expect(one).toMatchObject({ code: 2, verdict: 'error', summary: expect.stringMatching(message) });
    expect(one.report).not.toBe(two.report);
    expect(one.artifact).not.toBe(two.artifact);
  });
});
