// What each side is made of, without simulating it. sides.check.js follows such cases through to the verdict.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findBranch } from '../../dist/gate/branch.js';
import { buildSides } from '../../dist/gate/build.js';
import { Sides } from '../../dist/gate/sides.js';
import { openSubjects } from '../../dist/gate/subjects.js';
import { folderWith, read } from '../support.js';
import { project } from './support.js';

const { signal } = new AbortController();

/** A repository whose file `source` says "old" in the base, and "new" in the working tree. */
function edited(files = {}) {
  const repo = project({ source: 'old', ...files });
  repo.write('source', 'new');
  return repo;
}

async function checkOut({ folder }) {
  const before = process.cwd();
  process.chdir(folder);
  const sides = new Sides(await findBranch('.', 'trunk'));
  onTestFinished(() => {
    process.chdir(before);
    vi.unstubAllEnvs();
    sides.remove();
  });
  await sides.checkOut(signal);
  return sides;
}

const build = (sides, command) => buildSides(sides, { command, targets: ['out'], notify: () => undefined, signal });
const contents = ({ base, change }, file) => [base, change].map((side) => side.contentOf(file)?.toString());

test('the change has the edits and the new files, but not what git ignores', async () => {
  const repo = edited({ '.gitignore': 'sdk' });
  repo.write('added', 'here');
  repo.write('sdk', 'large');
  const sides = await checkOut(repo);
  expect([...sides.changed].sort()).toEqual(['added', 'source']);
  expect(sides.doubts()).toEqual([]);
  expect(read(sides.base.find('sdk'))).toBe('large');
  expect(sides.doubts()).toEqual([expect.stringContaining('sdk')]);
});

test("an absolute link leads to each side's own file", async () => {
  const repo = project({ source: 'old' });
  symlinkSync(join(repo.folder, 'source'), join(repo.folder, 'link'));
  repo.settle();
  repo.write('source', 'new');
  const sides = await checkOut(repo);
  await build(sides, 'cp link out');
  expect(contents(sides, 'out')).toEqual(['old', 'new']);
  expect(repo.git('status', '--short')).toBe(' M source');
  expect([sides.base, sides.change].map((side) => read(side.pathOf('.'), 'link'))).toEqual(['old', 'new']);
  expect(sides.change.contentOf('link').toString()).not.toContain(repo.folder);
});

test.each([
  ['a variable', () => 'cp "$GITHUB_WORKSPACE/source" out'],
  ['its command', (folder) => `cp ${folder}/source out`],
])('a build that names the repository in %s reads its own side', async (_, command) => {
  const repo = edited();
  const sides = await checkOut(repo);
  vi.stubEnv('GITHUB_WORKSPACE', repo.folder);
  expect(await build(sides, command(repo.folder))).toEqual([]);
  expect(contents(sides, 'out')).toEqual(['old', 'new']);
});

test('a tracked file that the build writes is older than its sources', async () => {
  const sides = await checkOut(edited({ out: 'stale' }));
  await build(sides, 'if [ source -nt out ]; then cp source out; fi');
  expect(contents(sides, 'out')).toEqual(['old', 'new']);
});

test('a build that reads the same source for both sides is doubted, and one that reads neither is not', async () => {
  const repo = edited({ other: 'same' });
  const script = join(folderWith({ 'build.sh': `cp ${repo.folder}/source out` }), 'build.sh');
  expect(await build(await checkOut(repo), `sh ${script}`)).toHaveLength(1);
  expect(await build(await checkOut(repo), 'cp other out')).toEqual([]);
});

test('a folder stands for the specs in it at any depth, each from its own side', async () => {
  const repo = project({ 'specs/top.yaml': { seed: 1 }, 'specs/more/deep.yaml': { seed: 2 } });
  repo.write('specs/more/deep.yaml', { seed: 3 });
  const options = { set: [], plugins: { base: [], change: [] }, built: false };
  const subjects = openSubjects(['specs'], await checkOut(repo), options);
  expect(
    subjects.map(({ name, base, current }) => [name, base.cases[0].point.seed, current.cases[0].point.seed]),
  ).toEqual([
    ['deep', 2, 3],
    ['top', 1, 1],
  ]);
});

test('what a sparse checkout leaves out is not deleted', async () => {
  const repo = edited({ 'far/away': 'kept', 'near/by': 'here' });
  repo.git('sparse-checkout', 'set', 'near');
  const sides = await checkOut(repo);
  expect(contents(sides, 'far/away')).toEqual(['kept', 'kept']);
  expect([...sides.changed]).toEqual(['source']);
});

test("the base gets the repository's own line ends and filters", async () => {
  const repo = project({
    lines: 'a\n',
    shout: 'quiet\n',
    '.gitattributes': 'shout filter=up -text\n.gitattributes -text\n',
  });
  repo.git('config', 'core.autocrlf', 'true');
  repo.git('config', 'filter.up.smudge', 'tr a-z A-Z');
  repo.write('lines', 'a\r\n');
  repo.write('shout', 'QUIET\n');
  expect([...(await checkOut(repo)).changed]).toEqual([]);
});

test("during a merge of the base, that branch's work is on both sides", async () => {
  const repo = project({ source: 'old', theirs: 'old' });
  repo.write('source', 'new');
  const own = repo.commit({ add: ['.'] });
  repo.git('checkout', '--quiet', 'trunk');
  repo.write('theirs', 'slower');
  repo.commit({ add: ['.'] });
  repo.git('checkout', '--quiet', '--detach', own);
  repo.git('merge', '--no-commit', '--no-ff', 'trunk');
  expect([...(await checkOut(repo)).changed]).toEqual(['source']);
});

test.each([
  ['into a folder, even untracked', 'specs/net/a.yaml', false],
  ['to another name, once git tracks it', 'specs/b.yaml', true],
])('a spec that moves %s is held against its old self', async (_, to, tracked) => {
  const text = 'title: One\ntraffic.load_mbps: 50\n';
  const repo = project({ 'specs/a.yaml': text });
  repo.git('rm', '--quiet', 'specs/a.yaml');
  repo.write(to, `${text}seed: 2\n`);
  if (tracked) repo.git('add', to);
  const subjects = openSubjects(['specs'], await checkOut(repo), {
    set: [],
    plugins: { base: [], change: [] },
    built: false,
  });
  expect(subjects).toMatchObject([
    { file: to, base: { title: 'One' }, facts: [{ kind: 'renamed', from: 'specs/a.yaml' }] },
  ]);
});
