import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read } from '../support.js';
import { WIRED, withPd, withXml } from '../wired-system.js';
import { project } from './support.js';

const BUILD = ['--build', 'mkdir build && cp source.xml build/a.system'];

test("the second client's budget fails, with the cause first, and the repository stays as it was", async () => {
  const { gate, write, state } = project();
  write('source.xml', withPd('client1', 'priority="97" budget="100" period="2000"'));
  const before = state();
  const { code, stdout } = await gate('build/a.system', ...BUILD).done;
  expect(code).toBe(1);
  expect(stdout.split('\n').slice(0, 2)).toEqual([
    expect.stringMatching(/^Failed: /),
    expect.stringContaining("Simulated on maaxboard. client1's budget went from 20000 to 100 µs."),
  ]);
  expect(stdout).toMatch(/regression +throughput .* client1 alone/);
  expect(stdout).not.toContain('client0 alone');
  expect(state()).toEqual(before);
});

test('the base is the merge base, and the order of clients changes nothing', async () => {
  const { gate, write, git, commit } = project({ 'a.system': WIRED });
  git('checkout', '--quiet', 'trunk');
  write('a.system', withPd('eth', 'priority="101" budget="400" period="400"'));
  commit({ add: ['.'] });
  git('checkout', '--quiet', '-');
  const [first] = /<protection_domain name="client0"[^]*?<\/protection_domain>/.exec(WIRED);
  write('a.system', withXml(first, WIRED.replace(first, '')));
  const { outcome, experiments } = JSON.parse((await gate('a.system', '--json').done).stdout);
  expect(outcome).toBe('passed');
  expect([...new Set(experiments[0].differences.map(({ change }) => change))]).toEqual([0]);
});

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

test('a dead system is told in twelve lines, which say that it is simulated and in doubt, and cannot be accepted', async () => {
  const { gate, write, folder } = project({ 'a.system': WIRED });
  write('a.system', withPd('eth', 'priority="101" budget="40" period="400"'));
  const accept = ['throughput', 'loss', 'rtt', 'p99', 'cpu'].flatMap((metric) => ['--accept', metric]);
  const { code } = await gate('a.system', '--markdown', 'v.md', ...accept).done;
  const top = read(folder, 'v.md').split('\n\n<details>')[0];
  expect(code).toBe(1);
  expect(top.split('\n').length).toBeLessThanOrEqual(12);
  expect(top).toMatch(
    /Simulated on maaxboard[^]*nothing is delivered.*nobody has seen on a board[^]*\| accepted \| throughput/,
  );
});

test('a client and its copier under new names are still themselves', async () => {
  const { verdict, write } = project({ 'a.system': WIRED });
  write('a.system', WIRED.replaceAll('client0', 'web').replaceAll('copy0', 'web_copier'));
  expect(await verdict('a.system')).toMatchObject({ outcome: 'passed', experiments: [{ systemChanges: [] }] });
});

test('one commit against itself is not said to have passed', async () => {
  const { stdout } = await project({ 'a.system': WIRED }).gate('a.system').done;
  expect(stdout).toMatch(/^Undecided: nothing was compared/);
});
