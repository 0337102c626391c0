// Installs the package as users do. Packing rebuilds dist/, so this runs by itself.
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
  await run('npx', '--no', 'sddf-bench', 'run', 'exp/multicore.yaml');
  return { folder, run };
}

describe.concurrent('the package', () => {
  let fromGit;
  let packed;
  beforeAll(async () => {
    fromGit = install(`git+file://${ROOT}`);
    fromGit.catch(() => undefined);
    const to = process.env.SDDF_BENCH_SCRATCH;
    const { stdout } = await execa('npm', ['pack', '--silent', '--pack-destination', to], { cwd: ROOT });
    packed = await install(join(to, stdout.split('\n').at(-1)));
  });

  /** With the library's own declarations checked too, and no types of Node's. */
  async function compileAndRun(source, name) {
    cpSync(join(ROOT, source), join(packed.folder, `${name}.ts`));
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
    await packed.run(join(ROOT, 'node_modules/.bin/tsc'), ...options, `${name}.ts`);
    return (await packed.run(process.execPath, `${name}.js`)).stdout;
  }

  test('draws an experiment, installed from a tarball or from git', async () => {
    for (const { folder } of [packed, await fromGit])
      expect(existsSync(join(folder, 'reports/multicore/throughput.png'))).toBe(true);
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
