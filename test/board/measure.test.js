import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { leasedEndpoints } from '../../dist/board/lab/addresses.js';
import { Tally } from '../../dist/board/load/tally.js';
import { read, readCsv } from '../support.js';
import { standInDaemon, standInLab } from './support.js';

describe.concurrent('a board run', () => {
  test('speaks to the daemons as ipbench does, and writes what they and the board measured', async () => {
    const daemons = [await standInDaemon(), await standInDaemon()];
    const lab = await standInLab({
      lab: { generators: daemons.map(({ address }) => address), warmup_s: 1, cooldown_s: 2 },
      board: { cores: 2 },
    });
    expect(await lab.begin().done).toMatchObject({ code: 0, stdout: expect.stringContaining('(measured)') });
    expect(daemons[0].heard.slice(0, 4)).toEqual([
      'HELLO\n',
      'LOAD latency-check\n',
      `SETUP target::127.0.0.1||port::${lab.ports.udp}||args::"socktype=udp,bps=5000000,size=1472,warmup=1,cooldown=2,samples=100"\n`,
      'START\n',
    ]);
    expect(daemons[1].heard).toEqual(daemons[0].heard);
    // Each daemon's RTTs are 1 to 100 µs. A quarter of two cores is busy.
    expect(lab.totals()[0]).toMatchObject({
      ...{
        sent_mbps: '10',
        throughput_mbps: '9',
        loss_pct: '10',
        cpu_pct: '50',
        samples: '200',
        shortfall: '',
        bad_packets: '',
      },
      ...{ rtt_min_us: '1', rtt_median_us: '50.5', rtt_max_us: '100' },
    });
    expect(Number(lab.totals()[0].rtt_p99_us)).toBeCloseTo(99, 0);
    expect(readCsv(lab.folder, 'results/s/components.csv').slice(0, 2)).toMatchObject([
      { component: 'ethernet_driver', core: '0', cpu_pct: '25' },
      { component: 'client0', core: '1', cpu_pct: '25' },
    ]);
    expect(readCsv(lab.folder, 'results/s/cores.csv')).toHaveLength(4);
    expect(readdirSync(join(lab.folder, 'results/s/raw'))).toEqual(
      expect.arrayContaining(['console-1.log', 'point-2.load-1.daemon-2.bin']),
    );
    expect(lab.steps()).toEqual(['acquire', 'boot', 'release']);
    expect(lab.survivors()).toEqual([]);
    expect(read(lab.folder, 'reports/s/index.html')).toMatch(
      /throughput departs from the simulation.*Measured on a board/s,
    );
  });

  test('gives each client its own address and daemons, whatever the order of the DHCP lines', async () => {
    const daemons = [await standInDaemon(), await standInDaemon()];
    const lab = await standInLab({
      spec: { 'system.clients': { A: {}, B: { load_mbps: 0.5 } }, 'sweep.traffic.load_mbps': [100] },
      lab: { generators: daemons.map(({ address }) => address) },
      board: { clients: { client1: '127.0.0.3', client0: '127.0.0.2' }, dhcp: 'notice' },
    });
    expect((await lab.run()).code).toBe(0);
    // B's 200 samples take 4.7 s, for which A's load must last.
    expect(daemons.map(({ heard }) => /target::([\d.]+).*cooldown=(\d+)/.exec(heard[2]).slice(1))).toEqual([
      ['127.0.0.2', '5'],
      ['127.0.0.3', '0'],
    ]);
    expect(lab.totals()[0].cpu_pct).toBe('25');
  });
});

test('an RTT starts when its packet was due, and only sound replies count', () => {
  const tally = new Tally({ packetBytes: 125, samples: 2, seed: 1 }, 0, 10);
  const [early, late, lost, last] = [
    [0, 0],
    [10, 60],
    [20, 60],
    [30, 60],
  ].map(([due, now]) => tally.send(due, now));
  tally.receive(early, 1);
  for (const message of [late, late, lost.subarray(1)]) tally.receive(message, 61);
  tally.receive(last, 110);
  expect(tally.result(6, false)).toMatchObject({
    ...{
      rttsUs: Float64Array.of(51_000, 80_000),
      badPackets: 1,
      duplicates: 1,
      shortfall: 'only 50% of the load was sent',
    },
    ...{ sentMbps: 0.03, throughputMbps: 0.02, lossPct: 100 / 3 },
  });
});

test.each([
  [['A', 'B'], { client1: 'b', client0: 'a' }, { A: 'a', B: 'b' }],
  [['A', 'B'], { client1: 'b' }, { B: 'b' }],
  [['A', 'client0'], { client0: 'a', client1: 'b' }, { A: 'b', client0: 'a' }],
  [['web', 'A'], { client0: 'a', web: 'b' }, { web: 'b', A: 'a' }],
  [['A', 'B'], { e0: 'a', e1: 'b' }, { A: 'a', B: 'b' }],
  [['A', 'B'], { client1: 'b', nfs: 'x' }, { B: 'b' }],
  [['A'], { client0: 'guest' }, { A: 'forwarded' }],
])('clients %j, with the leases %j, are at %j', (clients, printed, expected) => {
  const lab = { forward: new Map([['guest', { host: 'forwarded' }]]), ports: {} };
  const leases = Object.entries(printed).map(([name, address]) => ({ name, address }));
  const found = leasedEndpoints(clients, lab, leases, true);
  expect(Object.fromEntries([...found].map(([name, { host }]) => [name, host]))).toEqual(expected);
});
