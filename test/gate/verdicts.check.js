import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WIRED, withPd, withXml } from '../wired-system.js';
import { project } from './support.js';

test('a new client, declared first, is loaded but not held against the old one', async () => {
  const without = WIRED.replace(
    /<protection_domain name="(copy0|client0)"[^]*?<\/protection_domain>|<channel>.*(copy0|client0).*/g,
    '',
  );
  const { gate, write } = project({ 'a.system': without });
  write('a.system', WIRED);
  const { code, stdout } = await gate('a.system').done;
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Undecided.*\n.*client0 is new.[^]*the base has no client0/);
});

test('files that are new, gone, broken or beyond the model each get their due', async () => {
  const spec = { 'traffic.load_mbps': 50 };
  const { gate, write, folder } = project({ 'specs/gone.yaml': spec, 'broken.system': WIRED, 'timed.system': WIRED });
  rmSync(join(folder, 'specs/gone.yaml'));
  write('specs/new.yaml', JSON.stringify(spec));
  write('broken.system', withPd('eth', 'budget="500" period="400"'));
  write('timed.system', withXml('<domains />'));
  const { experiments } = JSON.parse((await gate('specs', 'broken.system', 'timed.system', '--json').done).stdout);
  expect(experiments).toMatchObject([
    { name: 'gone', defects: [expect.stringContaining('specs/gone.yaml is gone')] },
    { name: 'new', defects: [], notJudged: [expect.stringContaining('specs/new.yaml is new')] },
    { name: 'broken', defects: [expect.stringMatching(/^broken.system:\d+: eth: its budget of 500/)] },
    { name: 'timed', defects: [], notJudged: [expect.stringContaining('a domain schedule')] },
  ]);
  expect(await gate('typo.system').done).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('neither the base nor'),
  });
});

test('a client and its copier under new names are still themselves', async () => {
  const { verdict, write } = project({ 'a.system': WIRED });
  write('a.system', WIRED.replaceAll('client0', 'web').replaceAll('copy0', 'web_copier'));
  expect(await verdict('a.system')).toMatchObject({ outcome: 'passed', experiments: [{ systemChanges: [] }] });
});
