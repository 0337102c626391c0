import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';

export const ROOT = join(import.meta.dirname, '..');
export const BIN = join(ROOT, 'bin', 'run.js');
export const scratch = mkdtempSync(join(tmpdir(), 'sddf-bench-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const CHAPTER_7 = `single-client asymmetric equal-priority priorities overload limited-queues queue-size
  bandwidth-limit multicore isolation round-robin priority-mux split-driver four-clients tx-copy`.split(/\s+/);

/** Runs a command to its end. The CPU time is that of all its threads and children. */
export function timed(command) {
  const { durationMs, stdout, stderr } = execaSync(
    'bash',
    ['-c', '"$@" >/dev/null && LC_ALL=C times', '-', ...command],
    {
      cwd: scratch,
    },
  );
  const times = [...stdout.split('\n')[1].matchAll(/(\d+)m([\d.]+)s/g)];
  return {
    wallSeconds: durationMs / 1000,
    cpuSeconds: times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0),
    peakMb: Number(/^peak (\d+)/m.exec(stderr)?.[1]) / 1024,
  };
}

/** The command that runs a build's CLI on bundled experiments, or on a spec given as an object. */
export function runCommand(bin, specs, ...flags) {
  const files = Array.isArray(specs) ? specs : [join(scratch, 'bench.yaml')];
  if (files !== specs) writeFileSync(files[0], JSON.stringify(specs));
  const probe = join(import.meta.dirname, 'report-memory.cjs');
  return [process.execPath, '--require', probe, bin, 'run', ...files, '--no-cache', '--out', scratch, ...flags];
}
