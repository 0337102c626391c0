// Installs the last commit as users do. From a git URL, npm builds the package, packs it and installs that tarball.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { released } from '../compatibility/support.js';
import { ROOT } from '../support.js';

async function install(source) {
  const folder = released();
  const run = (...command) => execa(command[0], command.slice(1), { cwd: folder });
  await run('npm', 'init', '--yes', '--init-type=module');
  await run('npm', 'pkg', 'set', 'type=module');
  await run('npm', 'install', '--prefer-offline', source);

  return { folder, run };
}

describe.concurrent('the packed package', () => {
  let packed;
  beforeAll(async () => {
    packed = await install(`git+file://${ROOT}`);
  });

  /** With the library's own declarations checked too, and no types of Node's. */
  async function compileAndRun(source, name) {
    cpSync(join(ROOT, source), join(packed.folder, `${name}.ts`));
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
    await packed.run(join(ROOT, 'node_modules/.bin/tsc'), ...options, `${name}.ts`);
    return (await packed.run(process.execPath, `${name}.js`)).stdout;
  }

  test('draws an experiment', async () => {
    await packed.run('npx', '--no', 'sddf-bench', 'run', 'exp/multicore.yaml');
    expect(existsSync(join(packed.folder, 'reports/multicore/throughput.png'))).toBe(true);
  });

  test('compiles and runs a typed program', async () => {
    expect(await compileAndRun('test/package/program.ts', 'new')).toBe('default holds passed');
    expect(existsSync(join(packed.folder, 'reports/mine/throughput.png'))).toBe(true);
  });

  test('compiles and runs a program that uses every export of the first release', async () => {
    expect(JSON.parse(await compileAndRun('test/compatibility/program.ts', 'old'))).toEqual({
      title: 'Mine',
      samples: 2000,
      copier: 98,
      mbps: 200,
      passed: true,
      verdicts: ['unchanged'],
      refused: true,
    });
  });
});
