import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { ROOT } from './process.js';

const RELEASED = 'a37e01c';

/** Builds the released commit, once, and returns its CLI. */
export function buildReleased() {
  const folder = join(ROOT, 'node_modules', '.cache', `sddf-bench-${RELEASED}`);
  if (!existsSync(join(folder, 'dist', 'types'))) {
    console.error(`Building ${RELEASED}`);
    mkdirSync(folder, { recursive: true });
    const archive = execaSync('git', ['archive', RELEASED], {
      cwd: ROOT,
      encoding: 'buffer',
      stripFinalNewline: false,
    });
    execaSync('tar', ['-x'], { cwd: folder, input: archive.stdout });
    execaSync('npm', ['ci'], { cwd: folder });
  }
  return join(folder, 'bin', 'sddf-bench.cjs');
}
