import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes the folder in which all tests keep their files, and removes it when they have run. */
export default function setUp() {
  const folder = (process.env.SDDF_BENCH_SCRATCH = mkdtempSync(join(tmpdir(), 'sddf-bench-test-')));
  return () => rmSync(folder, { recursive: true, force: true });
}
