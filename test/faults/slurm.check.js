import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { cli, folderWith, read, ROOT, start, until } from '../support.js';

// Only on a Slurm that is there to be tested on, never on whatever cluster this machine belongs to.
const available = process.env.SDDF_BENCH_TEST_SLURM === '1';
if (!available) console.warn('Skipping the Slurm tests: there is no test Slurm. ".ci/with-slurm npm test" starts one.');

const SPEC = { 'traffic.samples': 2000, 'sweep.traffic.load_mbps': { from: 100, to: 1000, step: 100 } };
const SLOW = { 'traffic.samples': 600_000, 'sweep.traffic.load_mbps': [500, 600] };
const RUN = ['run', 's.yaml', '--no-charts', '--executor', 'slurm'];
const queue = (id, ...more) =>
  execaSync('squeue', ['--noheader', `--jobs=${id}`, ...more], { reject: false }).stdout.trim();

async function startRunning(folder) {
  const run = start(folder, [...RUN, '--file-wait', '1']);
  await until(() => /job (\d+)/.test(run.output.stderr));
  const [, id] = /job (\d+)/.exec(run.output.stderr);
  await until(() => queue(id, '--states=RUNNING') !== '');
  return { ...run, id };
}

test('without Slurm, it says what is missing', async () => {
  const run = await start(folderWith({ 's.yaml': SPEC }), RUN, { env: { PATH: folderWith() } }).done;
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('"sbatch", which is not on the PATH') });
});

describe('against stand-in commands', () => {
  /** Each script notes its arguments, and prints a site's banner. `$TASK` runs the job's only task. */
  function site(scripts) {
    const head = (name) => `#!/bin/bash
      [ "$1" = --help ] && exit
      echo "${name} $*" >>calls; echo 'Welcome to the cluster'; echo 2026
      TASK="env SLURM_ARRAY_TASK_ID=0 sh \${@: -1}"\n`;
    const all = Object.entries({ sbatch: '', squeue: '', scancel: '', scontrol: '', ...scripts });
    const folder = folderWith({
      's.yaml': { 'traffic.samples': 200 },
      ...Object.fromEntries(all.map(([name, script]) => [`bin/${name}`, head(name) + script])),
    });
    for (const [name] of all) chmodSync(join(folder, 'bin', name), 0o755);
    return {
      folder,
      ...start(folder, RUN, { env: { PATH: `${folder}/bin:${process.env.PATH}`, SQUEUE_STATES: 'F' } }),
    };
  }

  test("a job on another cluster is watched and cancelled there, whatever the user's SQUEUE variables", async () => {
    const { folder, child, done } = site({
      sbatch: "echo '42;far'",
      squeue: '[ -z "$SQUEUE_STATES" ] && echo 42_0 && touch asked',
    });
    await until(() => existsSync(join(folder, 'asked')));
    child.kill('SIGINT');
    expect((await done).stderr).not.toContain('has ended');
    expect(read(folder, 'calls')).toMatch(/^squeue --clusters=far .*--jobs=42[^]*^scancel --clusters=far 42$/m);
  });

  test.each([
    ['results that show late', '', /has ended without all its results/],
    [
      'a controller that is down',
      'echo "Unable to contact slurm controller" >&2; exit 1',
      /controller does not answer/,
    ],
  ])('%s cost no job', async (_, squeue, notice) => {
    const { folder, done } = site({ sbatch: '(sleep 3; $TASK) >/dev/null 2>&1 & echo 42', squeue });
    expect(await done).toMatchObject({ code: 0, stderr: expect.stringMatching(notice) });
    expect(read(folder, 'calls').match(/^(sbatch|scancel)/gm)).toEqual(['sbatch']);
  });

  test('at a submit limit, the advice names --points-per-task', async () => {
    const { done } = site({ sbatch: 'echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1' });
    expect(await done).toMatchObject({ code: 2, stderr: expect.stringContaining('raise --points-per-task') });
  });
});

describe.skipIf(!available)('on a one-node Slurm whose arrays hold 4 tasks', () => {
  test('it gives the bytes of a local run, in a folder with spaces and quotes, and submits only what is not cached', async () => {
    const folder = folderWith({ 's.yaml': SPEC });
    const out = `it's "a" $dir %j`;
    await cli(folder, 'run', 's.yaml', '--no-charts', '--no-cache', '--out', 'local');
    const run = await cli(
      folder,
      ...RUN,
      '--out',
      out,
      '--points-per-task',
      '1',
      '--partition',
      'test',
      '--time-limit',
      '5',
      '--sbatch-arg=--comment=a b',
    );
    expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining('10 points in 4 tasks') });
    const tables = readdirSync(join(folder, 'local/results/s')).filter((name) => name.endsWith('.csv'));
    expect(tables.map((name) => read(folder, out, 'results/s', name))).toEqual(
      tables.map((name) => read(folder, 'local/results/s', name)),
    );
    expect((await cli(folder, ...RUN)).stderr).not.toContain('Submitted');
  });

  test("it runs a plug-in's policy on the nodes", async () => {
    const [spec, plugin] = ['drr.yaml', 'drr.mjs'].map((name) => join(ROOT, 'examples', name));
    const run = await cli(folderWith(), 'run', spec, '--plugin', plugin, ...RUN.slice(2));
    expect(run.code).toBe(0);
    expect(run.stdout).toContain('1 of 1 claims hold');
  });

  test('it retries a task that is lost', async () => {
    const { id, done } = await startRunning(folderWith({ 's.yaml': SLOW }));
    execaSync('scancel', [id]);
    expect(await done).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Slurm lost \d points?: trying them once more/),
    });
  });

  test('it cancels its job on Ctrl-C', async () => {
    const { id, child, done } = await startRunning(folderWith({ 's.yaml': { ...SLOW, 'traffic.samples': 1e8 } }));
    child.kill('SIGINT');
    expect((await done).code).toBe(130);
    expect(queue(id, '--states=RUNNING,PENDING')).toBe('');
  });

  test("it passes on sbatch's refusal", async () => {
    expect(await cli(folderWith({ 's.yaml': SPEC }), ...RUN, '--partition', 'nope')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/sbatch refused.*partition/i),
    });
  });
});
