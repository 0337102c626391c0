// However a gate ends, every byte of the user's tree, index and .git is as it was.
import { chmodSync, existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BIN, folderWith, read, repository, until } from '../support.js';
import { bytesOf, project, QUICK } from './support.js';

const SPEC = { 'traffic.load_mbps': 50 };

test.each([[['-a']], [[]]])('as a pre-commit hook, with git commit %j, the commit holds the change', (flags) => {
  const { folder, git, write } = project({ 's.yaml': SPEC, note: 'old' });
  write(
    '.git/hooks/pre-commit',
    `#!/bin/sh\n'${process.execPath}' '${BIN}' gate s.yaml --build 'git add -A' ${QUICK.join(' ')}\n`,
  );
  chmodSync(join(folder, '.git/hooks/pre-commit'), 0o755);
  write('note', 'new');
  if (flags.length === 0) git('add', 'note');
  git('commit', '--quiet', '--message=change', ...flags);
  expect(git('show', 'HEAD:note')).toBe('new');
  expect(git('status', '--porcelain')).toBe('');
});

test('a folder that has become a link out of the repository is not written or deleted through', async () => {
  const outside = folderWith({ kept: 'mine' });
  const { folder, gate } = project({ 's.yaml': SPEC, 'lib/kept': 'tracked' });
  rmSync(join(folder, 'lib'), { recursive: true });
  symlinkSync(outside, join(folder, 'lib'));
  expect((await gate('s.yaml', '--build', 'true').done).code).toBe(0);
  expect(read(outside, 'kept')).toBe('mine');
});

test('kill -9 leaves nothing in the repository', async () => {
  const { folder, gate, write } = project({ 's.yaml': SPEC });
  write('note', '');
  const [before, pidFile] = [bytesOf(folder), join(folderWith(), 'pid')];
  const { child, done } = gate('s.yaml', '--build', `echo $$ >${pidFile}; exec sleep 60`);
  await until(() => existsSync(pidFile) && read(pidFile) !== '');
  child.kill('SIGKILL');
  process.kill(Number(read(pidFile)));
  await done;
  expect(bytesOf(folder)).toEqual(before);
});

test('no edit and no build changes a byte of it', async () => {
  const EDITS = {
    touched: ({ write }) => write('s.yaml', JSON.stringify(SPEC)),
    staged: ({ write, git }) => (write('lib/a', 'new'), git('add', 'lib/a')),
    deleted: ({ folder }) => rmSync(join(folder, 'lib/b')),
    untracked: ({ write }) => write('new/c', ''),
    submodule: ({ write }) => write('dep/inner', 'changed'),
    linked: ({ folder }) => symlinkSync(join(folder, 'lib'), join(folder, 'link')),
  };
  const BUILDS = [
    'git -c protocol.file.allow=always submodule update --init',
    'git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm x && git tag t && git gc -q --prune=now',
    'echo x >"$GITHUB_WORKSPACE/lib/a"; test ! -e link || echo x >link/a',
    'git stash; git clean -fdxq; exit 1',
  ];
  const inner = repository({ inner: '' });
  inner.commit({ add: ['.'] });
  const property = fc.asyncProperty(
    fc.subarray(Object.keys(EDITS)),
    fc.shuffledSubarray(BUILDS, { minLength: 1 }),
    async (edits, builds) => {
      const user = project({ 's.yaml': SPEC, 'lib/a': '', 'lib/b': '' });
      user.git('-c', 'protocol.file.allow=always', 'submodule', '--quiet', 'add', inner.folder, 'dep');
      user.settle();
      for (const edit of edits) EDITS[edit](user);
      const before = user.state();
      await user.gate('s.yaml', '--build', builds.join('; ')).done;
      expect(user.state()).toEqual(before);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 12, endOnFailure: true });
});
