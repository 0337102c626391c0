import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, folderWith, read, start, until } from '../support.js';

// Only on a Slurm that is there to be tested on, never on whatever cluster this machine belongs to.
const available = process.env.SDDF_BENCH_TEST_SLURM === '1';
if (!available) console.warn('Skipping the Slurm tests: there is no test Slurm. ".ci/with-slurm npm test" starts one.');

const SPEC = { 'traffic.samples': 2000, 'sweep.traffic.load_mbps': { from: 100, to: 1000, step: 100 } };
const SLOW = { 'traffic.samples': 600_000, 'sweep.traffic.load_mbps': [500, 600] };
const RUN = ['run', 's.yaml', '--no-charts', '--executor', 'slurm'];
const queue = (id, ...more) =>
  spawnSync('squeue', ['--noheader', `--jobs=${id}`, ...more], { encoding: 'utf8' }).stdout.trim();

async function startRunning(folder) {
  const run = start(folder, RUN);
  await until(() => /job (\d+)/.test(run.output.stderr));
  const [, id] = /job (\d+)/.exec(run.output.stderr);
  await until(() => queue(id, '--states=RUNNING') !== '');
  return { ...run, id };
}

test('without Slurm, it says what is missing', async () => {
  const run = await start(folderWith({ 's.yaml': SPEC }), RUN, { env: { PATH: folderWith() } }).done;
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('"sbatch", which is not on the PATH') });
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

  test('it retries a task that is lost', async () => {
    const { id, done } = await startRunning(folderWith({ 's.yaml': SLOW }));
    execFileSync('scancel', [id]);
    expect(await done).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Slurm lost \d points?: trying them once more/),
    });
  });

  test('it cancels its job on Ctrl-C', async () => {
    const { id, child, done } = await startRunning(folderWith({ 's.yaml': { ...SLOW, 'traffic.samples': 1e8 } }));
    child.kill('SIGINT');
    expect([(await done).code, queue(id, '--states=RUNNING,PENDING')]).toEqual([130, '']);
  });

  test("it passes on sbatch's refusal", async () => {
    expect(await cli(folderWith({ 's.yaml': SPEC }), ...RUN, '--partition', 'nope')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/sbatch refused.*partition/i),
    });
  });
});
