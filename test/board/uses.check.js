import { describe, expect, test } from 'vitest';
import { cli, json, read, readCsv } from '../support.js';
import { standInDaemon, standInLab } from './support.js';

describe.concurrent('a board run', () => {
  test.each([
    ['has no utilisation port', { ports: ({ udp, tcp }) => ({ udp, tcp }), dhcp: 'thesis' }],
    ['counts no cycles', { blocks: 'none' }],
  ])('of a board that %s gives throughput and RTT', async (text, board) => {
    const lab = await standInLab({ lab: { generators: (await standInDaemon()).address }, board });
    expect(await lab.run()).toMatchObject({ code: 0, stderr: expect.stringContaining(text) });
    expect(lab.totals()).toMatchObject([
      { cpu_pct: '', throughput_mbps: '9', rtt_median_us: '100.5' },
      { cpu_pct: '', throughput_mbps: '18', rtt_median_us: '100.5' },
    ]);
  });

  test('waits for a board with a fixed address, which prints no DHCP line', async () => {
    const lab = await standInLab({ lab: { address: '127.0.0.1' }, board: { dhcp: 'none', faults: ['stays-open'] } });
    expect((await lab.run()).code).toBe(0);
    expect(lab.totals()[1].cpu_pct).toBe('25');
  });

  test('flags a point at which the generators fell behind, and never fits to it', async () => {
    const lab = await standInLab({ lab: { generators: (await standInDaemon({ sentShare: 0.6 })).address } });
    expect(await lab.run()).toMatchObject({
      stdout: expect.stringContaining('under-loaded'),
      stderr: expect.stringContaining("That is the generators' limit, not the board's"),
    });
    expect(lab.totals()[0].shortfall).toBe('only 60% of the load was sent');
    expect((await cli(lab.folder, 'fidelity', 's.yaml', '--measured', 'results/s')).code).toBe(2);
  });

  test('serves --measured with no "measured" key, and compare', async () => {
    const lab = await standInLab({ lab: { generators: (await standInDaemon()).address } });
    await lab.run('--out', 'a');
    await lab.run();
    const run = (...args) => cli(lab.folder, ...args);
    expect((await run('compare', 'a/results', 'results')).code).toBe(0);
    const { platforms } = await json(lab.folder, 'fidelity', 's.yaml', '--measured', 'a', '--no-charts');
    // The stand-in daemon hears back nine tenths, where the simulation loses nothing.
    expect(platforms[0].sweeps).toMatchObject([{ sweep: 's', points: 2, throughput: expect.closeTo(11.1, 0) }]);
    const fit = await run(
      'calibrate',
      's.yaml',
      '--measured',
      'a/results/s',
      '--fit',
      'delay_us',
      '--rounds',
      '1',
      '--out',
      'p.yaml',
    );
    // No delay makes a simulation lose a tenth of its packets.
    expect(fit).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/the fit failed: p.yaml is off by 11(.\d)?% on throughput/),
    });
    expect((await run('check', 's.yaml', '--set', 'platform=p.yaml')).stderr).toMatch(
      /warning: .*the platform p.yaml is off by/,
    );
    expect(read(lab.folder, 'p.yaml')).toContain('s (s, default; 2 points)');

    const { stderr } = await run('run', 's.yaml', '--measured', 'results/s');
    expect(stderr).toContain('held a board run, which is now in board-runs/s');
    expect(read(lab.folder, 'reports/s/throughput.svg')).toContain('9 Mb/s on the hardware');
    expect(read(lab.folder, 'reports/s/index.html')).toContain('departs from the simulation');
    expect(readCsv(lab.folder, 'board-runs/s/results.csv')[0].throughput_mbps).toBe('9');
  });
});
