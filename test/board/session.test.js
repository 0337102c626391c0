// Whole sessions in this process. The stand-in daemons send no traffic, so no figure depends on the clock.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { read, until } from '../support.js';
import { freePort, isRunning, standInDaemon, standInLab } from './support.js';

const ONE = { 'sweep.traffic.load_mbps': [100] };

async function labWith({ daemon: options, lab, ...rest } = {}) {
  const daemon = await standInDaemon(options);
  return { ...(await standInLab({ ...rest, lab: { generators: daemon.address, ...lab } })), daemon };
}
const count = (list, item) => list.filter((each) => each === item).length;

describe.concurrent('a session', () => {
  test('builds and boots each system under one lock, and says how much is left', async () => {
    const lab = await labWith({
      spec: { 'sweep.traffic.load_mbps': [0.01], 'sweep.system.driver.priority': [101, 102], 'traffic.samples': 17 },
      lab: { build: 'echo "build $(grep -c 102 "$SDDF_BENCH_CONFIG")" >> events; sleep 60 & echo $! > left' },
    });
    const { notes, measured, unreleased } = await lab.session();
    expect(lab.steps()).toEqual(['acquire', 'build', 'boot', 'build', 'boot', 'release']);
    expect(measured).toEqual(['measured', 'measured']);
    expect(unreleased).toBe(null);
    const [[, key], [, first], , [, second], , [, sameKey]] = lab.events().map((event) => event.split(' '));
    expect(sameKey).toEqual(key);
    expect(second - first).toBe(1);
    expect(lab.survivors()).toEqual([]);
    expect(isRunning(read(lab.folder, 'left').trim())).toBe(false);
    // A point has 20 s of samples, and 10 for its daemon.
    expect(notes).toMatch(
      /^Waiting for the lock.*building system 1 of 2.*booting system 1 of 2.*2 points and about 60 s left.*building system 2 .*booting system 2 .*1 point and about 30 s left\)\.$/s,
    );
  });

  test('sends two commands a point, and boots again before an eighth of the buffers has leaked', async () => {
    const lab = await labWith({
      spec: { 'system.clients.A.queues.client_rx': 64, 'sweep.traffic.load_mbps': [100, 110, 120, 130] },
      board: { logsCommands: true },
    });
    await lab.session();
    const point = ['command START', 'command STOP'];
    expect(
      lab
        .events()
        .slice(1, -1)
        .map((event) => event.replace(/ \d+/, '')),
    ).toEqual(['boot', ...point, ...point, ...point, 'boot', ...point]);
  });

  test.each([
    ['hang', /timed out after 4 s \(point_timeout_s\) while waiting for the ipbench daemon 127.0.0.1:\d+: its result/],
    ['die', /daemon 127.0.0.1:\d+ closed the connection before its result.*The console's last lines/s],
    ['cut', /closed the connection before the rest of its result/],
    ['setup', /sent "451 LOCAL PROCESSING ERROR \(bad argument\)" as its answer to SETUP/],
    ['port-closed', /sent "451 .*" as its result/],
  ])("fails one point on a daemon's %s, clears that daemon, and boots again", async (fault, message) => {
    const lab = await labWith({ daemon: { faults: [fault] }, lab: { point_timeout_s: 4 } });
    expect(await lab.session()).toMatchObject({
      measured: ['missing', 'measured'],
      failures: [expect.stringMatching(message)],
      notes: expect.stringContaining('warning: load_mbps=10 failed: '),
    });
    expect(count(lab.daemon.heard, 'ABORT\n')).toBe(2);
    expect(lab.daemon.busy).toBe(false);
    expect(count(lab.steps(), 'boot')).toBe(2);
  });

  test.each([
    ['monitor', /^the PD net_virt_rx crashed/],
    ['restart', /^the board restarted/],
  ])("fails one point on the board's %s, and goes on", async (fault, message) => {
    const lab = await labWith({ board: { faults: [fault] }, lab: { boot_marker: 'U-Boot' } });
    expect(await lab.session()).toMatchObject({
      measured: ['missing', 'measured'],
      failures: [expect.stringMatching(message)],
    });
  });

  test('names a daemon that is not there, and frees the other', async () => {
    const [daemon, absent] = [await standInDaemon(), `127.0.0.1:${await freePort()}`];
    const lab = await standInLab({ spec: ONE, lab: { generators: [daemon.address, absent] } });
    expect((await lab.session()).failures[0]).toContain(
      `cannot connect to the ipbench daemon ${absent}: nothing listens`,
    );
    expect(daemon.busy).toBe(false);
    expect(lab.steps().at(-1)).toBe('release');
  });

  test("asks a busy daemon twice, does not blame the board, and aborts someone else's test only when told", async () => {
    const lab = await labWith({ spec: ONE, daemon: { busy: true } });
    expect((await lab.session()).failures).toEqual([expect.stringMatching(/is busy .* pass --abort-busy\.$/)]);
    expect(lab.daemon.heard).toEqual(['HELLO\n', 'HELLO\n']);
    expect(await lab.session({ abortBusy: true })).toMatchObject({
      measured: ['measured'],
      notes: expect.stringContaining('Aborting the test'),
    });
  });

  test.each([
    [['exit'], true, /tried again: "boot" exited with 3/],
    [
      ['no-dhcp', 'exit'],
      false,
      /timed out after 3 s \(boot_timeout_s\) while waiting for the address of A.*ENABLE_BENCHMARKING/s,
    ],
  ])('tries a failed boot once more: %j', async (faults, measured, message) => {
    const lab = await labWith({ spec: ONE, board: { faults }, lab: measured ? {} : { boot_timeout_s: 3 } });
    expect(await lab.session()).toMatchObject({
      measured: [measured ? 'measured' : 'missing'],
      notes: expect.stringMatching(message),
    });
    expect(lab.steps()).toEqual(['acquire', 'boot', 'boot', 'release']);
    expect(lab.survivors()).toEqual([]);
  });

  const twice = (pattern) => Array(2).fill(expect.stringMatching(pattern));
  test.each([
    [
      { acquire: 'sleep 60', acquire_timeout_s: 0.3 },
      { error: expect.stringContaining('waiting for "acquire"') },
      ['release'],
    ],
    [
      { build: 'echo no compiler; false' },
      { failures: twice(/"build" exited with 1.*no compiler/s) },
      ['acquire', 'release'],
    ],
    [
      { boot: 'echo no image' },
      { failures: twice(/did not boot: "boot" ended before the console told the address of A.*no image/s) },
      ['acquire', 'release'],
    ],
    [
      { release: 'false' },
      { unreleased: '"release" exited with 1.', notes: expect.stringContaining('may still be locked') },
      ['acquire', 'boot'],
    ],
  ])('fails where a command does: %j', async (commands, outcome, steps) => {
    const lab = await labWith({ lab: commands });
    expect(await lab.session()).toMatchObject(outcome);
    expect(lab.steps()).toEqual(steps);
  });

  test('does not load a dead board that nothing can boot again and again', async () => {
    const lab = await labWith({
      spec: { 'sweep.traffic.load_mbps': [1, 2, 3] },
      daemon: { faults: ['die'] },
      lab: { boot: undefined, address: '127.0.0.1' },
    });
    expect((await lab.session()).failures.slice(1)).toEqual(twice(/no "boot" to revive it/));
    expect(lab.daemon.tests).toBe(1);
  });

  test('when interrupted, releases, and goes on later from the points that it kept, unless the lab has changed', async () => {
    const lab = await labWith({ daemon: { faults: [undefined, 'hang'] } });
    const interruption = new AbortController();
    const first = lab.session({ signal: interruption.signal });
    await until(() => count(lab.daemon.heard, 'START\n') === 2);
    interruption.abort(new Error('stop'));
    expect(await first).toMatchObject({ error: 'stop', measured: ['measured', 'missing'], failures: [] });
    expect(lab.steps().at(-1)).toBe('release');
    expect((await lab.session()).measured).toEqual(['measured', 'measured']);
    expect(lab.daemon.tests).toBe(3);
    await lab.session();
    expect(count(lab.steps(), 'acquire')).toBe(2);

    const edit = (more) =>
      writeFileSync(
        join(lab.folder, 'lab.yaml'),
        JSON.stringify({ ...JSON.parse(read(lab.folder, 'lab.yaml')), ...more }),
      );
    edit({ point_timeout_s: 99 });
    await lab.session();
    expect(lab.daemon.tests).toBe(3);
    edit({ cooldown_s: 1 });
    (await lab.session()).journal.finish();
    expect(lab.daemon.tests).toBe(5);
    expect(readdirSync(join(lab.folder, 'results/s'))).toEqual(['raw']);
    expect(readdirSync(join(lab.folder, 'results/s/raw'))).toEqual(
      expect.arrayContaining([
        'console-1.log',
        'point-1.json',
        'point-2.utilisation-1.txt',
        'point-2.load-1.daemon-1.txt',
      ]),
    );
  });

  test('measures kept points again where their image has been replaced, and only then', async () => {
    const lab = await labWith({ spec: ONE, lab: { images: ['a.img'] }, files: { 'a.img': 'old' } });
    await lab.session();
    expect((await lab.session()).notes).toEqual(expect.not.stringContaining('changed'));
    expect(lab.daemon.tests).toBe(1);
    writeFileSync(join(lab.folder, 'a.img'), 'new');
    expect((await lab.session()).notes).toContain('changed, so 1 point');
    expect(lab.daemon.tests).toBe(2);
  });

  test.each([
    ['a bare lease', []],
    ['a whole boot', ['## Starting application']],
  ])("gives the new image's figures where the console's buffer held %s", async (_, lines) => {
    // The image before has no counters, so a CPU figure can only be the new one's.
    const lab = await labWith({
      spec: { 'sweep.traffic.load_mbps': Array.from({ length: lines.length ? 12 : 1 }, (_, i) => 100 + i) },
      board: { stale: { lines, resetMs: 400 } },
    });
    const { totals, notes } = await lab.session();
    expect(new Set(totals.map(({ cpu_pct }) => cpu_pct))).toEqual(new Set([25]));
    expect(count(lab.steps(), 'boot')).toBe(1);
    if (lines.length === 0) expect(notes).not.toContain('restarted');
  });

  test.each([
    [
      'a closing line is garbled',
      { board: { garble: [['BENCHMARK: end', 'BENCHM@RK: end']] } },
      { cpu_pct: 25, doubt: null },
    ],
    ['the port counts more idle cycles than there were', { board: { idle: 4001 } }, { cpu_pct: null }],
    ['the transport is TCP', { spec: { 'traffic.transport': 'tcp' } }, { throughput_mbps: 90, loss_pct: 0 }],
    ['too little is sent', { daemon: { sentShare: 0.5 } }, { shortfall: 'only 50% of the load was sent' }],
    ['replies are damaged', { daemon: { badPackets: 3 } }, { bad_packets: 3 }],
    ['the stack is Linux', { spec: { 'system.stack': 'linux', 'system.protocol': undefined } }, { cpu_pct: 25 }],
  ])('has the right figures where %s', async (_, { spec, ...options }, total) => {
    const lab = await labWith({ ...options, spec: { ...ONE, ...spec } });
    expect((await lab.session()).totals).toMatchObject([total]);
  });

  test.each([
    [{ blocks: 'none' }, 'counts no cycles'],
    [{ ports: ({ udp, tcp }) => ({ udp, tcp }) }, 'has no utilisation port'],
  ])('says why the board %j gives no CPU figure', async (board, why) => {
    const lab = await labWith({ spec: ONE, board });
    expect(await lab.session()).toMatchObject({
      totals: [{ cpu_pct: null, doubt: null }],
      notes: expect.stringContaining(why),
    });
  });

  test("adds up the daemons' bad packets, and tells them the lab's drop_s", async () => {
    const daemons = [await standInDaemon({ badPackets: 2 }), await standInDaemon({ badPackets: 3 })];
    const lab = await standInLab({ spec: ONE, lab: { generators: daemons.map(({ address }) => address), drop_s: 7 } });
    expect((await lab.session()).totals[0].bad_packets).toBe(5);
    expect(daemons[0].heard[2]).toContain(',drop=7"');
  });
});

test.each([
  [{ 'system.stack': 'linux', 'system.protocol': undefined }, ['HELLO', 'LOAD', 'SETUP', 'START', 'STOP']],
  [{}, ['START', 'STOP']],
])("under %j the utilisation port hears %j, as only Linux's needs setting up", async (spec, commands) => {
  const lab = await labWith({ spec: { ...ONE, ...spec }, board: { logsCommands: true } });
  await lab.session();
  expect(lab.events().flatMap((event) => /^command (\w+)/.exec(event)?.[1] ?? [])).toEqual(commands);
});

test('finds a utilisation port that has changed places with TCP echo, and sends the load to the other', async () => {
  const lab = await labWith({
    spec: { ...ONE, 'traffic.transport': 'tcp' },
    board: { ports: ({ udp, tcp, utilisation }) => ({ udp, tcp: utilisation, utilisation: tcp }), blocks: 'bare' },
  });
  expect((await lab.session()).totals).toMatchObject([{ cpu_pct: 25 }]);
  expect(lab.daemon.heard[2]).toContain(`port::${lab.ports.utilisation}|`);
});

test('what is stored of a failure quotes nothing that a command printed', async () => {
  const lab = await standInLab({ spec: ONE, lab: { build: 'echo ssh me@secret; exit 3' } });
  const { failures, stored } = await lab.session();
  expect(failures[0]).toContain('secret');
  expect(stored).toEqual([expect.stringMatching(/exited with 3\.$/)]);
});
