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

test('one commit against itself is not said to have passed', async () => {
  const { stdout } = await project({ 'a.system': WIRED }).gate('a.system').done;
  expect(stdout).toMatch(/^Undecided: nothing was compared/);
});
