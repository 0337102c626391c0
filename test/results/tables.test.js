import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reportedRows } from '../../dist/results/clients.js';
import { fromCsv, toCsv } from '../../dist/results/csv.js';
import { hardwareRows } from '../../dist/results/hardware/tables.js';
import { readPlottedValues } from '../../dist/results/hardware/plotted.js';
import { livelockedNics } from '../../dist/run/livelock.js';
import { readResults } from '../../dist/results/store.js';
import { averaged, round } from '../../dist/results/table.js';
import { caveatsOf, whyInexact } from '../../dist/results/caveats.js';
import { folderWith, pointOf } from '../support.js';

const HEADER = 'variant,traffic.load_mbps,repeat,client,throughput_mbps,converged';

test("measured clients' total has the sum of their rates, the ends of their RTTs, and a mean weighted by throughput", () => {
  const client = (name, sentMbps, throughputMbps, [min, mean, max], badPackets) => ({
    client: name,
    row: {
      requestedMbps: sentMbps,
      sentMbps,
      throughputMbps,
      packetBytes: 1000,
      rttUs: { min, mean, max, median: mean, stddev: 1 },
      badPackets,
      cpuPct: null,
      busyShare: 0.25,
      cyclesPerPacket: null,
    },
  });
  const { results } = hardwareRows({
    clients: [client('A', 100, 100, [5, 100, 900], 1), client('B', 400, 300, [9, 500, 700], 2)],
    cores: 2,
    clockMhz: 1000,
  });
  // Half a core at 1 GHz, over 50,000 packets a second.
  expect(results[2]).toMatchObject({
    throughput_mbps: 400,
    rtt_min_us: 5,
    rtt_mean_us: 400,
    rtt_max_us: 900,
    bad_packets: 3,
    cpu_pct: 50,
    cycles_per_packet: 10_000,
  });
  expect(results.map(({ loss_pct }) => Math.round(loss_pct))).toEqual([0, 25, 20]);
});

test("a core's time is its PDs' user time and all of the kernel's, of which what no PD has goes to the idle switch", () => {
  const counters = (name, totalCycles, kernelCycles) => ({
    name,
    core: 0,
    totalCycles,
    kernelCycles,
    kernelEntries: 1,
    schedules: 1,
  });
  const block = {
    cores: [counters('core', 1000, 150)],
    components: [counters('driver', 300, 100), counters('idle', 650, 10)],
  };
  const { cores, components } = hardwareRows({ clients: [{ client: 'A', row: { rttUs: {} } }], block, cores: 1 });
  expect([cores[0].cpu_pct, cores[0].user_pct, cores[0].kernel_pct].map(round)).toEqual([35, 20, 15]);
  expect(components.map(({ component, cpu_pct }) => [component, round(cpu_pct)])).toEqual([
    ['driver', 30],
    ['idle', 65],
    ['switch_to_idle', 5],
  ]);
});

test('a table that a spreadsheet saved with semicolons and decimal commas is read, and its repeats are averaged', () => {
  const table = fromCsv(
    'f',
    `${HEADER.replaceAll(',', ';')}\nv;10;1;total;1.000,5;yes\nv;10;2;total;999,5;no\nv;20;1;total;;\n`,
    'results',
  );
  expect(averaged(table, 'results').map((row) => [row['traffic.load_mbps'], row.throughput_mbps])).toEqual([
    [10, 1000],
    [20, null],
  ]);
  expect(caveatsOf({ tables: { results: table } })).toEqual([
    expect.stringMatching(/^v, load_mbps=10 did not converge/),
  ]);
});

test.each([
  [{ 'results.csv': `${HEADER}\nv,10,1,total\n` }, /results.csv:2: the row has 4 cells/],
  [{ 'results.csv': `${HEADER}\nv,10,1,total,fast,yes\n` }, /:2: throughput_mbps is "fast"/],
  [{ 'results.csv': `${HEADER}\nv,10,1,total,1,yes\n`, 'manifest.json': '{"format_version": 2}' }, /format 2 is newer/],
  [{ 'results.csv': `${HEADER}\nv,10,1,total,1,yes\n`, 'manifest.json': '{' }, /not valid JSON/],
])('%j is refused', (files, message) => {
  expect(() => readResults(join(folderWith(files)))).toThrow(message);
});

test('figures keep three decimals, or four digits of a small one', () => {
  expect([1234.56789, 0.0123456, null].map(round)).toEqual([1234.568, 0.01235, null]);
});

test('a platform is inexact beyond 10% on throughput, 15% on CPU or 40% on the RTT', () => {
  expect(whyInexact({ throughput: 10, cpu: 15, rtt: 40 })).toBe(null);
  expect(whyInexact({ throughput: 11, cpu: 16, rtt: 41 })).toContain(
    '11% on throughput and 16% on CPU and 41% on the median RTT',
  );
});

test('plotted values are the rows below their header', () => {
  expect(
    readPlottedValues('f', '# Read off a chart\nfigure,series,x,throughput_mbps,cpu_pct\n7.9,tx,4,120.5,\n'),
  ).toEqual([{ figure: '7.9', series: 'tx', x: 4, throughputMbps: 120.5, cpuPct: null }]);
});

test.each([
  [{}, true],
  [{ sending: 20 }, false],
  [{ waiting: 0.5 }, false],
  [{ wakeups: 6 }, false],
  [{ lossPct: 0 }, false],
])(
  'a driver that never sleeps while replies wait, with %j, is livelocked: %s',
  ({ waiting = 100, sending = 0, wakeups = 5, lossPct = 50 }, expected) => {
    const queues = Object.entries({ nic_rx: 200, driver_tx_used: waiting, nic_tx: sending }).map(
      ([name, meanLength]) => ({ name, meanLength }),
    );
    expect(
      livelockedNics(pointOf({}), {
        queues,
        components: [{ name: 'driver', packets: 10_000, wakeups }],
        total: { lossPct },
      }).length > 0,
    ).toBe(expected);
  },
);

test("a lone client is told by its point's total, or by its own row where there is no total", () => {
  const rows = [
    { load: 1, client: 'A' },
    { load: 1, client: 'total' },
    { load: 2, client: 'A' },
  ];
  expect(reportedRows(rows, ['load'])).toEqual(rows.slice(1));
});

test('a note that reads as a formula is stored as text, and read back as it was', () => {
  const row = { variant: 'v', repeat: 1, client: 'total', shortfall: '=half' };
  const stored = toCsv({ columns: Object.keys(row), rows: [row] });
  expect(stored).not.toContain(',=half');
  expect(fromCsv('f', stored, 'results').rows).toMatchObject([row]);
});
