// Each side is made of that side's files, or the verdict says that it may not be.
import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { folderWith, json, read, repository, ROOT } from '../support.js';
import { WIRED, withPd } from '../wired-system.js';
import { project, QUICK } from './support.js';

const FAST = { 'traffic.load_mbps': 50 };
const SLOW = { ...FAST, 'system.clients.A.work': 50 };
const STARVED = withPd('client0', 'priority="97" budget="100" period="2000"');
const COPY = 'cp source.xml a.system';

describe.concurrent('a regression fails', () => {
  test('in a platform file that --set names', async () => {
    const { write, verdict } = project({ 's.yaml': FAST, 'p.yaml': { extends: 'imx8mm' } });
    write('p.yaml', { extends: 'imx8mm', costs: { copier_cycles: 9000 } });
    expect((await verdict('s.yaml', '--set', 'platform=p.yaml')).outcome).toBe('failed');
  });

  test.each(['link', 'extends'])('behind an absolute %s', async (way) => {
    const { folder, write, verdict, settle } = project({ 'real.yaml': FAST });
    if (way === 'link') symlinkSync(join(folder, 'real.yaml'), join(folder, 's.yaml'));
    else write('s.yaml', { extends: join(folder, 'real.yaml') });
    settle();
    write('real.yaml', SLOW);
    expect((await verdict('s.yaml')).outcome).toBe('failed');
  });

  test('in the source of a tracked file that make would find up to date', async () => {
    const { write, verdict, commit } = project({ 'source.xml': WIRED, 'z.system': WIRED });
    write('source.xml', STARVED);
    commit({ add: ['.'] });
    const make = 'if [ source.xml -nt z.system ]; then cp source.xml z.system; fi';
    expect((await verdict('z.system', '--build', make)).outcome).toBe('failed');
  });

  test.each([() => '"$GITHUB_WORKSPACE"', (folder) => folder])(
    'in a build that names the repository, %#',
    async (root) => {
      const { folder, write, verdict } = project();
      write('source.xml', STARVED);
      expect((await verdict('a.system', '--build', `cp ${root(folder)}/source.xml a.system`)).outcome).toBe('failed');
    },
  );

  test.each([
    ['specs/a.system', WIRED, STARVED],
    ['specs/more/s.yaml', FAST, SLOW],
  ])('in %s, where the folder is given', async (file, before, after) => {
    const { write, verdict } = project({
      'specs/top.yaml': FAST,
      'specs/more/p.yaml': { clock_mhz: 1 },
      [file]: before,
    });
    write(file, after);
    expect(await verdict('specs')).toMatchObject({
      outcome: 'failed',
      experiments: [{ notJudged: [] }, { notJudged: [] }],
    });
  });

  test('in a submodule that was cloned at depth 1', async () => {
    const inner = repository({ 'a.system': WIRED });
    inner.commit({ add: ['.'] });
    const outer = project({ README: '' });
    const local = ['-c', 'protocol.file.allow=always'];
    outer.git(...local, 'submodule', '--quiet', 'add', `file://${inner.folder}`, 'dep');
    outer.settle();
    outer.write('dep/a.system', STARVED);
    outer.git('-C', 'dep', 'commit', '--quiet', '--all', '--message=slower');
    inner.git('pull', '--quiet', '--ff-only', join(outer.folder, 'dep'), 'HEAD');
    outer.commit({ add: ['.'] });
    const clone = folderWith();
    execaSync('git', [
      ...local,
      'clone',
      '--quiet',
      '--recurse-submodules',
      '--shallow-submodules',
      outer.folder,
      clone,
    ]);
    execaSync('git', ['branch', 'trunk', 'origin/trunk'], { cwd: clone });
    expect((await json(clone, 'gate', 'dep/a.system', ...QUICK)).outcome).toBe('failed');
    renameSync(inner.folder, `${inner.folder}-gone`);
    const { outcome, experiments } = await json(clone, 'gate', 'dep/a.system', ...QUICK);
    expect(outcome).toBe('undecided');
    expect(experiments[0].notJudged[0]).toContain('could not be fetched');
  });
});

describe.concurrent('the verdict is Undecided', () => {
  const undecided = (reason) => ({
    outcome: 'undecided',
    experiments: [{ notJudged: expect.arrayContaining([expect.stringMatching(reason)]) }],
  });

  test('for a plug-in under a new name', async () => {
    const { folder, verdict } = project({
      's.yaml': read(ROOT, 'examples/drr.yaml'),
      'old.mjs': read(ROOT, 'examples/drr.mjs'),
    });
    renameSync(join(folder, 'old.mjs'), join(folder, 'new.mjs'));
    expect(await verdict('s.yaml', '--plugin', 'new.mjs')).toMatchObject(
      undecided(/new.mjs is new, or has another name/),
    );
  });

  test('for a tracked script that names the repository', async () => {
    const { folder, write, verdict, settle } = project();
    write('build.sh', COPY.replace('source', `${folder}/source`));
    settle();
    write('source.xml', STARVED);
    expect(await verdict('a.system', '--build', 'sh build.sh')).toMatchObject(undecided(/build.sh names/));
  });

  test('for a script elsewhere that does', async () => {
    const { folder, write, verdict } = project();
    const script = join(folderWith({ 'build.sh': COPY.replace('source', `${folder}/source`) }), 'build.sh');
    write('source.xml', STARVED);
    expect(await verdict('a.system', '--build', `sh ${script}`)).toMatchObject(undecided(/even in an empty folder/));
  });

  test('for a file that git ignores', async () => {
    const { write, verdict } = project({ '.gitignore': 'a.system' });
    write('a.system', WIRED);
    expect(await verdict('a.system')).toMatchObject(undecided(/git ignores a.system/));
  });
});

test('a change that the build does not read passes', async () => {
  const { write, verdict } = project();
  write('README', 'words');
  expect((await verdict('a.system', '--build', COPY)).outcome).toBe('passed');
});
