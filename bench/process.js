import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../bin/run.js', import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), 'sddf-bench-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const REPORT_MEMORY = fileURLToPath(new URL('report-memory.cjs', import.meta.url));

/** Keeps this process, and all that it starts, on one core. Returns the core, or null where there is no `taskset`. */
export function pinToOneCore() {
  const taskset = (...args) => spawnSync('taskset', ['-cp', ...args, `${process.pid}`], { encoding: 'utf8' });
  const core = /(\d+)\s*$/.exec(taskset().stdout ?? '')?.[1];
  return core !== undefined && taskset(core).status === 0 ? core : null;
}

/** Runs a command to its end. The CPU time is that of all its threads and children. */
export function timed(command) {
  const startedAt = performance.now();
  const { status, stdout, stderr } = spawnSync('bash', ['-c', '"$@" >/dev/null && LC_ALL=C times', '-', ...command], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr}`);
  const times = [
    ...stdout
      .trim()
      .split('\n')[1]
      .matchAll(/(\d+)m([\d.]+)s/g),
  ];
  return {
    wallSeconds: (performance.now() - startedAt) / 1000,
    cpuSeconds: times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0),
    peakMb: Number(/^peak (\d+)/m.exec(stderr)?.[1]) / 1024,
  };
}

/** Times `sddf-bench run` as a whole process, on a spec given as an object or by name. */
export function timedRun(spec, ...flags) {
  const file = typeof spec === 'string' ? spec : join(scratch, 'bench.yaml');
  if (file !== spec) writeFileSync(file, JSON.stringify(spec));
  return timed([
    process.execPath,
    '--require',
    REPORT_MEMORY,
    BIN,
    'run',
    file,
    '--no-cache',
    '--out',
    scratch,
    ...flags,
  ]);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
