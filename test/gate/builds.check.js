import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, read, repository, until } from '../support.js';
import { channel, WIRED } from '../wired-system.js';
import { project } from './support.js';

test('a failed build says which side it was, and how its output ended', async () => {
  const { gate, write, state } = project();
  write('trouble', '');
  const before = state();
  const { code, stderr } = await gate('a.system', '--build', 'if [ -e trouble ]; then seq 500; exit 3; fi').done;
  expect(code).toBe(2);
  expect(stderr).toMatch(/the build of the change exited with 3[^]*\| 499\n +\| 500/);
  expect((await gate('a.system', '--build', 'test -e trouble').done).stderr).toContain('the build of the base');
  expect(state()).toEqual(before);
});

test('Ctrl-C ends the build and leaves nothing behind', async () => {
  const { gate, state } = project();
  const [before, pidFile] = [state(), join(folderWith(), 'pid')];
  const { child, done } = gate('a.system', '--build', `sleep 60 & echo $! >${pidFile}; wait`);
  await until(() => existsSync(pidFile) && read(pidFile) !== '');
  child.kill('SIGINT');
  expect((await done).code).toBe(130);
  expect(state()).toEqual(before);
  const status = join('/proc', read(pidFile).trim(), 'status');
  expect(existsSync(status) ? read(status) : 'zombie').toContain('zombie');
});

test('each side has its own version of a submodule', async () => {
  const inner = repository({ 'a.system': WIRED });
  inner.commit({ add: ['.'] });
  const { gate, git, commit, write } = project({ README: '' });
  git('-c', 'protocol.file.allow=always', 'submodule', '--quiet', 'add', inner.folder, 'dep');
  git('branch', '--force', 'trunk', commit());
  write('dep/a.system', WIRED.replace(channel('eth', 'rx', 1), ''));

  const { code, stdout } = await gate('dep/a.system', '--build', 'true').done;
  expect(code).toBe(1);
  expect(stdout).toContain('eth passes packets to rx, but has no channel');
  expect(git('-C', 'dep', 'worktree', 'list').split('\n')).toHaveLength(1);
});
