// Needs qemu-system-aarch64, clang and lld.
import { chmodSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { cli, folderWith, read, readCsv, repository, ROOT, start, until } from '../support.js';
import { CACHED, GUEST_SYSTEM } from './support.js';

const BUILD = join(ROOT, 'test/count/build-guest');
const SOURCE = join(ROOT, 'test/count/guest.c');
const COUNT = ['count', 'a,b.img', '--system', 'guest.system', ...CACHED];

function withGuest(flags = [], files = {}) {
  const folder = folderWith({ 'guest.system': read(GUEST_SYSTEM), ...files });
  execaSync(BUILD, [SOURCE, join(folder, 'a,b.img'), ...flags]);
  return folder;
}

/** The processes that were given a folder's image. */
function running(folder) {
  const commandOf = (pid) => {
    try {
      return read('/proc', pid, 'cmdline');
    } catch {
      return '';
    }
  };
  return readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && commandOf(pid).includes(`file=${folder}`));
}

test('two counts at once find the instructions that the guest is known to run, and its idle work', async () => {
  const folders = [withGuest(), withGuest(['-DEXTRA=5', '-DIDLE_WORK'])];
  const runs = await Promise.all(folders.map((folder) => cli(folder, ...COUNT)));
  expect(runs).toMatchObject(
    Array(2).fill({ code: 0, stderr: '', stdout: expect.stringContaining('The 3 boots agree to within 0.') }),
  );
  // Besides its bursts, each window of each boot has three wake-ups: for HELLO, for the ACK of its answer, and for STOP.
  const besides = readCsv(folders[0], 'results/guest/windows.csv')
    .filter(({ component, protocol }) => component === 'net_virt_rx' && protocol !== 'tcp')
    .map(({ entries, packets, burst }) => entries - (packets / burst || 0));
  expect(besides).toEqual(Array(27).fill(3));
  // Reading the counter adds one instruction to each stage.
  expect(folders.map((folder) => readCsv(folder, 'results/guest/instructions.csv')[2])).toMatchObject([
    { component: 'net_virt_rx', per_burst: '501', per_packet: '151', per_byte: '0' },
    { component: 'net_virt_rx', per_burst: '501', per_packet: '156', per_byte: '0' },
  ]);
  expect(read(folders[0], 'results/guest/console-3.log')).toContain('BENCHMARK: end output');
  expect(read(folders[0], 'reports/guest/instructions.svg')).toContain('net_virt_rx');
  expect(await cli(folders[0], 'compare', ...folders)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/net_virt_rx runs 5 more instructions a packet[^]*regression +idle work/),
  });
  expect(folders.flatMap(running)).toEqual([]);
});

test('gate --image fails a change to the code alone', async () => {
  const { folder, commit } = repository({ 'guest.c': read(SOURCE), 'guest.system': read(GUEST_SYSTEM) });
  commit({ add: ['.'] });
  writeFileSync(join(folder, 'guest.c'), `#define EXTRA 100\n${read(SOURCE)}`);
  const { code, stdout } = await cli(
    folder,
    'gate',
    'guest.system',
    '--base=HEAD',
    ...CACHED,
    '--image=a.img',
    `--build='${BUILD}' guest.c a.img`,
  );
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^Failed: 1 regression.\n.*net_virt_rx runs 100 more instructions a packet. .*up to 6.1% more. .*MaaXBoard at wire speed expect about 0.[678] points more CPU/,
  );
});

test.each([
  ['does not boot', ['-DFAULT=1'], {}, /does not boot: it printed nothing/],
  ['crashes', ['-DFAULT=2'], {}, /the PD net_virt_rx crashed[^]*console is in results\/guest\/failed-console/],
  ['prints no counters', ['-DFAULT=3'], {}, /prints no counters.*MICROKIT_CONFIG=benchmark/],
  ['drops packets', ['-DFAULT=4'], {}, /drops packets: 1 of a burst of 1/],
  [
    'is of another build',
    [],
    { 'guest.system': read(GUEST_SYSTEM).replace('"net_virt_tx"', '"vtx"') },
    /another build.*it has net_virt_tx/,
  ],
])('an image that %s gets its message', async (_, flags, files, message) => {
  const folder = withGuest(flags, files);
  expect(await cli(folder, ...COUNT)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(running(folder)).toEqual([]);
  expect(existsSync(join(folder, 'results/guest/instructions.csv'))).toBe(false);
});

test('a QEMU that lacks something is quoted', async () => {
  const folder = withGuest([], {
    'qemu-system-aarch64': '#!/bin/sh\necho "network backend user is not compiled" >&2; exit 1',
  });
  chmodSync(join(folder, 'qemu-system-aarch64'), 0o755);
  expect((await start(folder, COUNT, { env: { PATH: folder } }).done).stderr).toMatch(
    /would not start: network backend.*7.2 or later/,
  );
});

test('a QEMU that stalls is given up on, with what was waited for', async () => {
  const folder = withGuest();
  const { done } = start(folder, COUNT);
  await until(() => running(folder).length >= 3);
  await sleep(1000);
  for (const pid of running(folder)) process.kill(Number(pid), 'SIGSTOP');
  expect(await done).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/timed out after 15 s while waiting for QEMU/),
  });
  expect(running(folder)).toEqual([]);
});

test.each(['SIGINT', 'SIGKILL'])('no QEMU outlives %s', async (signal) => {
  const folder = withGuest();
  const { child, done } = start(folder, COUNT, { env: { TMPDIR: folder } });
  await until(() => running(folder).length >= 3);
  child.kill(signal);
  await done;
  await expect.poll(() => running(folder), { timeout: 5000 }).toEqual([]);
});
