// Stand-ins that misbehave in the ways which would give a wrong figure.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { cli, read, readCsv, until } from '../support.js';
import { standInDaemon, standInLab, timedRun } from './support.js';

const ONE = { 'sweep.traffic.load_mbps': [2] };

// One at a time, as a busy machine would stall the generators.
describe('a board run', () => {
  test('does not count the wait for a lost packet as idle time', async () => {
    const [row] = (await timedRun({ spec: ONE, board: { timed: true, faults: ['loss'] } })).totals();
    expect(Number(row.cpu_pct)).toBeGreaterThan(95);
    expect(Math.abs(row.loss_pct - 10)).toBeLessThan(1);
  });

  test("marks a point at which it was paused as the generator's, and compare does not judge it", async () => {
    const lab = await standInLab({ spec: { ...ONE, 'traffic.samples': 600 }, board: { logsCommands: true } });
    const { child, done } = lab.begin('--no-charts');
    await until(() => lab.events().includes('command START'));
    await sleep(300);
    child.kill('SIGSTOP');
    await sleep(1400);
    child.kill('SIGCONT');
    expect((await done).stderr).toContain("the generators' limit");
    expect(lab.totals()[0]).toMatchObject({
      shortfall: expect.stringContaining('the generator stalled for 1.'),
      loss_pct: '',
    });
    expect((await cli(lab.folder, 'compare', 'results', 'results')).stdout).toMatch(
      /^Undecided[^]*shows the generators/,
    );
  });

  test.each([
    ['damage', /replies came back damaged/, { throughput_mbps: '0', bad_packets: expect.stringMatching(/^2\d\d$/) }],
    ['twice', /replies were duplicates/, { bad_packets: '0' }],
    ['slow', /outlasts the warm-up.*wait for late replies/, { loss_pct: '0' }],
  ])('reports replies that go wrong: %s', async (fault, message, cells) => {
    const lab = await timedRun({ spec: ONE, board: { faults: [fault] }, delayUs: fault === 'slow' ? 1_200_000 : 0 });
    expect(lab.stderr).toMatch(message);
    expect(lab.totals()[0]).toMatchObject({ doubt: expect.stringMatching(message), ...cells });
  });

  test.each([
    ['a bare DHCP line', { lines: [], resetMs: 6000 }, {}],
    [
      'a whole boot, before a marker',
      { lines: ['## Starting application'], resetMs: 6000 },
      { boot_marker: 'U-Boot 2024' },
    ],
    ['a whole boot, soon reset', { lines: ['## Starting application'], resetMs: 1500 }, {}],
  ])('measures the new image where the buffer holds %s', async (_, stale, more) => {
    // The image before has no counters, so a CPU figure can only be the new one's.
    const lab = await standInLab({ spec: { 'sweep.traffic.load_mbps': [10, 2] }, board: { stale }, lab: more });
    expect((await lab.run()).code).toBe(0);
    expect(lab.totals().map((row) => row.cpu_pct)).toEqual(['25', '25']);
    expect(lab.steps()).toEqual(['acquire', 'boot', 'reset', 'release']);
  });

  test('measures kept points again where the image has been replaced, and records the lab but no host', async () => {
    const daemon = await standInDaemon({ faults: [undefined, 'hang', undefined, 'die'] });
    const lab = await standInLab({ lab: { generators: daemon.address, images: ['a.img'] }, files: { 'a.img': 'old' } });
    const { child, done } = lab.begin('--no-charts');
    await until(() => daemon.heard.filter((command) => command === 'START\n').length === 2);
    child.kill('SIGINT');
    await done;
    writeFileSync(join(lab.folder, 'a.img'), 'abc');
    expect((await lab.run()).stderr).toContain('The image has changed, so 1 point');
    expect(daemon.tests).toBe(4);
    const manifest = read(lab.folder, 'results/s/manifest.json');
    expect(JSON.parse(manifest)).toMatchObject({
      failed: [expect.stringContaining('closed the connection')],
      board: {
        lab: {
          name: 'lab',
          generators: 'ipbench × 1',
          warmup_s: 0,
          images: [{ 'a.img': expect.stringMatching(/^ba7816bf/) }],
        },
      },
    });
    expect(manifest).not.toMatch(/127\.0\.0|stand-in/);

    const other = await standInLab();
    await other.run();
    expect((await cli(lab.folder, 'compare', join(other.folder, 'results'), 'results')).stdout).toContain(
      'different labs (generators builtin → ipbench × 1)',
    );
  });

  test.each([
    [{ dhcp: 'none', chatters: true }, { address: '127.0.0.1' }],
    [{ dhcp: 'lionsos', lineEnd: '\r' }, {}],
    [{ dhcp: 'library', chatters: true }, {}],
  ])('finds the board %j', async (board, more) => {
    const lab = await standInLab({ spec: ONE, board, lab: { boot_timeout_s: 8, ...more } });
    expect((await lab.run()).code).toBe(0);
    expect(lab.steps()).toEqual(['acquire', 'boot', 'release']);
  });
});

test('builtin sends UDP and TCP on one boot, and finds a utilisation port that has moved', async () => {
  const lab = await timedRun({
    spec: { 'sweep.traffic.load_mbps': [10], 'sweep.traffic.transport': ['udp', 'tcp'], 'traffic.samples': 1500 },
    board: { ports: ({ udp, tcp, utilisation }) => ({ udp, tcp: utilisation, utilisation: tcp }), blocks: 'bare' },
  });
  expect(lab.code).toBe(0);
  expect(lab.totals().map((row) => [Math.abs(row.throughput_mbps / 10 - 1) < 0.2, row.cpu_pct, row.samples])).toEqual(
    Array(2).fill([true, '25', '1500']),
  );
  expect(readCsv(lab.folder, 'results/s/components.csv')).toHaveLength(4);
  expect(lab.steps()).toEqual(['acquire', 'boot', 'release']);
});

test.each(['udp', 'tcp'])('builtin sends a mix over %s, and counts each reply by its own size', async (transport) => {
  const lab = await timedRun({
    spec: {
      'traffic.packet_mix': 'imix',
      'traffic.transport': transport,
      'traffic.samples': 1200,
      'sweep.traffic.load_mbps': [3],
    },
  });
  expect(lab.code).toBe(0);
  const [{ throughput_mbps, bad_packets }] = lab.totals();
  expect(Math.round(throughput_mbps)).toBe(3);
  expect(bad_packets).toBe('0');
});
