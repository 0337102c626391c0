import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { ROOT } from './process.js';

const RELEASED = '70ac78d';

/** Builds the released commit, once, and returns its CLI. */
export function buildReleased() {
  const folder = join(ROOT, '.sddf-bench', RELEASED);
  const built = join(folder, 'built');
  if (!existsSync(built)) {
    console.error(`Building ${RELEASED}`);
    mkdirSync(folder, { recursive: true });
    const archive = execaSync('git', ['archive', RELEASED], {
      cwd: ROOT,
      encoding: 'buffer',
      stripFinalNewline: false,
    });
    execaSync('tar', ['-x'], { cwd: folder, input: archive.stdout });
    execaSync('npm', ['ci'], { cwd: folder });
    writeFileSync(built, '');
  }
  return join(folder, 'bin', 'run.js');
}
