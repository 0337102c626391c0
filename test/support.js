import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { execa, execaSync } from 'execa';
import { runSpecs } from '../dist/run/experiment.js';
import { Runner } from '../dist/run/runner.js';
import { measure } from '../dist/sim/simulate.js';
import { World } from '../dist/sim/world.js';
import { policies } from '../examples/drr.mjs';
import { loadPlugin } from '../dist/spec/plugin.js';
import { loadSpec } from '../dist/spec/spec.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BIN = join(ROOT, 'bin', 'run.js');

/** A new folder that holds the given files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(process.env.SDDF_BENCH_SCRATCH, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** .ci/run has one cache, so that it simulates the bundled experiments only once. */
export const sharedCache = () => process.env.SDDF_BENCH_CACHE ?? folderWith();

export const input = (name) => join(ROOT, 'test', 'inputs', name);

/** A git repository that holds the given files. `commit` returns the new commit's hash. */
export function repository(files = {}) {
  const folder = folderWith(files);
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  const gitAt = (date, ...args) =>
    execaSync('git', [...identity, ...args], { cwd: folder, env: { GIT_COMMITTER_DATE: date } }).stdout;
  const git = (...args) => gitAt(undefined, ...args);
  git('init', '--quiet');
  const commit = ({ add = [], date } = {}) => {
    if (add.length > 0) git('add', ...add);
    gitAt(date, 'commit', '--quiet', '--allow-empty', '--message=change');
    return git('rev-parse', 'HEAD');
  };
  return { folder, git, commit };
}

const plugins = [await loadPlugin(join(ROOT, 'examples', 'drr.mjs'))];

export function specOf(content, ...set) {
  return loadSpec(join(folderWith({ 'spec.yaml': content }), 'spec.yaml'), { set, plugins });
}

export function simulate(point) {
  return measure(new World(point, policies));
}

/** A runner that simulates on this thread. */
export function runnerHere(cache = null) {
  return new Runner(
    { run: async (tasks, finish) => tasks.forEach((task) => finish(task, { measurement: simulate(task.point) })) },
    cache,
  );
}

export async function resultsOf(content, ...set) {
  return (await runSpecs([specOf(content, ...set)], runnerHere()))[0];
}

export function pointOf(content, ...set) {
  return specOf(content, ...set).cases[0].point;
}

/** Starts the built CLI in a folder, with a cache of its own there. `done` gives its exit code and output. */
export function start(cwd, args, { env = {}, command = [process.execPath, BIN] } = {}) {
  const child = execa(command[0], [...command.slice(1), ...args], {
    cwd,
    env: { SDDF_BENCH_CACHE: join(cwd, '.cache'), GITHUB_STEP_SUMMARY: '', COLUMNS: '', ...env },
    stdin: 'ignore',
    buffer: false,
    reject: false,
    forceKillAfterDelay: false,
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const done = child.then(({ exitCode }) => ({ code: exitCode ?? null, ...output }));
  return { child, output, done };
}

export function cli(cwd, ...args) {
  return start(cwd, args).done;
}

export async function json(cwd, ...args) {
  return JSON.parse((await cli(cwd, ...args, '--json')).stdout);
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 20));
}

export function read(...path) {
  return readFileSync(join(...path), 'utf8');
}

export function readCsv(...path) {
  return parse(read(...path), { columns: true });
}

/** A made-up line of ipbench's output. */
export function ipbenchRow(mbps, { received = mbps, sent = mbps, rtt = 500, cpu = 0.25 } = {}) {
  return [
    mbps * 1e6,
    Math.round(received * 1e6),
    sent * 1e6,
    1472,
    1,
    rtt,
    10 * rtt,
    12.5,
    rtt,
    Math.round((1 - cpu) * 1e9),
    1e9,
  ].join(',');
}
