import { describe, expect, test } from 'vitest';
import { runRows, runSweeps } from '../../dist/analysis/fidelity/board-runs.js';
import { calibrate } from '../../dist/analysis/fidelity/calibrate.js';
import { departuresOf } from '../../dist/analysis/fidelity/departures.js';
import { summariseFidelity, sweepsToFit } from '../../dist/analysis/fidelity/fidelity.js';
import { overlayRows } from '../../dist/analysis/fidelity/overlay.js';
import { openMeasured } from '../../dist/analysis/fidelity/readings.js';
import { pairUp } from '../../dist/analysis/fidelity/score.js';
import { findSweeps } from '../../dist/analysis/fidelity/sweeps.js';
import { fidelityTable } from '../../dist/report/fidelity.js';
import { TableBuilder } from '../../dist/results/builder.js';
import { formatPlatform, loadPlatform } from '../../dist/spec/platform.js';
import { folderWith, ipbenchRow, pointOf, resultsOf, simulate, specOf } from '../support.js';

const quiet = () => undefined;
const rows = (...each) => each.map((args) => ipbenchRow(...args)).join('\n');
const seen = (samples) =>
  samples.map(({ x, observations }) => [
    x,
    Object.fromEntries(observations.map(({ quantity, of, value }) => [`${quantity} ${of}`, value])),
  ]);

describe('hardware files', () => {
  test('repeats are averaged, cycles are of all cores, and a range includes its ends', () => {
    const folder = folderWith({
      'runs/a': rows([10], [20, { received: 16, rtt: 400 }], [30]),
      'runs/b': rows([10], [20, { received: 18, rtt: 600, cpu: 0.75 }], [30]),
    });
    const samples = openMeasured(folder, quiet)(
      { file: 'runs', from_mbps: 20, to_mbps: 20 },
      { clients: ['A'], cores: 2 },
    );
    expect(seen(samples)).toEqual([
      [20, expect.objectContaining({ 'throughput A': 17, 'rtt A': 500, 'cpu total': 100 })],
    ]);
  });

  test('one file for several clients holds their total, so each has its share of the load', () => {
    const samples = openMeasured(folderWith({ all: rows([100]) }), quiet)(
      { file: 'all' },
      { clients: ['A', 'B'], cores: 1 },
    );
    expect(seen(samples)).toEqual([[50, expect.objectContaining({ 'throughput total': 100 })]]);
  });

  test("each client's file is drawn, with their sum", async () => {
    const results = await resultsOf({
      'system.clients': { A: {}, B: {} },
      'traffic.samples': 10,
      measured: { default: 'c{client}' },
    });
    const read = openMeasured(
      folderWith({ cA: rows([100, { received: 90 }]), cB: rows([100, { received: 60 }]) }),
      quiet,
    );
    expect(
      overlayRows(results, read).results.flatMap((row) =>
        row.throughput_mbps ? [[row.client, row.throughput_mbps]] : [],
      ),
    ).toEqual([
      ['A', 90],
      ['B', 60],
      ['total', 150],
    ]);
  });
});

describe('a fit', () => {
  const blank = simulate(pointOf({ 'traffic.samples': 1 }));
  /** It delivers the load with an RTT of 500 µs, for client_tx_cycles / 100,000 points of CPU a Mb/s. */
  const runner = {
    measure: async (points) =>
      points.map(({ platform, system: { clients } }) => {
        const own = {
          ...blank.total,
          name: 'A',
          throughputMbps: clients[0].loadMbps,
          rtt: { medianUs: 500, meanUs: 500, stddevUs: 12.5 },
        };
        return {
          ...blank,
          cpuPct: (clients[0].loadMbps * platform.costs.clientTxCycles) / 1e5,
          clients: [own],
          total: own,
        };
      }),
  };
  const folder = folderWith({
    fit: rows([200, { cpu: 0.08 }], [500, { cpu: 0.2 }]),
    check: rows([100, { received: 80, rtt: 1000, cpu: 0.05 }], [200, { cpu: 0.08 }]),
    show: rows([100, { received: 1 }]),
  });
  const sweepsOf = (more) =>
    findSweeps(
      [
        specOf({
          ...more,
          measured: { default: ['fit', { file: 'check', use: 'check' }, { file: 'show', use: 'show' }] },
        }),
      ],
      folder,
      quiet,
    );

  test('is scored by the mean of |simulated / measured − 1|, without what is only shown', async () => {
    const [{ overall, sweeps }] = summariseFidelity(await pairUp(sweepsOf({ 'costs.client_tx_cycles': 4000 }), runner));
    expect([overall.throughput, overall.cpu, overall.rtt].map((pct) => +pct.toFixed(2))).toEqual([
      25 / 4,
      20 / 4,
      50 / 4,
    ]);
    expect(sweeps.map(({ role }) => role)).toEqual(['not fitted', 'not fitted', 'not scored']);
  });

  test('finds the cost, leaves out the checks, and records its error on those', async () => {
    const all = sweepsOf();
    const { file, changes } = await calibrate(
      sweepsToFit(all, [], quiet),
      { fit: ['client_tx_cycles'], samples: 100, rounds: 8, checks: [all[1]] },
      runner,
      quiet,
    );
    expect(Math.abs(changes[0].to - 4000)).toBeLessThan(40);
    const written = loadPlatform(`${folderWith({ 'p.yaml': formatPlatform(file) })}/p.yaml`, { file: 'test' });
    expect([
      written.platform.costs.clientTxCycles,
      written.origins.get('costs.client_tx_cycles'),
      written.fittedTo[0],
    ]).toEqual([changes[0].to, 'fitted', 'fit (spec, default; 2 points)']);
    expect([written.errorPct.cpu < 1, written.unfittedErrorPct.throughput, written.unfittedErrorPct.rtt]).toEqual([
      true,
      12.5,
      25,
    ]);
    expect(() => sweepsToFit(all, ['fit'], quiet)).toThrow(/every sweep is held out/);
  });
});

test.each([
  [{ throughput_mbps: 96 }, null],
  [{ throughput_mbps: 95 }, 'throughput'],
  [{ cpu_pct: 59 }, null],
  [{ cpu_pct: 61 }, 'CPU'],
  [{ rtt_median_us: 1290 }, null],
  [{ rtt_median_us: 1310 }, 'median RTT'],
  [{ throughput_mbps: 50, shortfall: 'only half was sent' }, null],
])('a board with %j departs on %s', (found, what) => {
  // Four times the known error is 20% of the CPU. The others have their floors, of 5% and 30%.
  const row = { variant: 'v', repeat: 1, client: 'total', throughput_mbps: 100, cpu_pct: 50, rtt_median_us: 1000 };
  const results = {
    manifest: { spec: { error_pct: { throughput: 1, cpu: 5, rtt: 5 } } },
    tables: { results: { columns: ['variant', 'repeat'], rows: [row] } },
  };
  expect(departuresOf(results, [{ ...row, ...found }])).toEqual(
    what === null ? [] : [expect.stringContaining(`The board's ${what} departs`)],
  );
});

describe("a board run's results", () => {
  const LOAD = 'traffic.load_mbps';
  const builder = new TableBuilder([LOAD]);
  const pd = (component, cpu_pct, cycles_per_packet) => ({ component, cpu_pct, cycles_per_packet });
  for (const [load, repeat, more] of [
    [150, 1, { cpu_pct: 20 }],
    [150, 2, { cpu_pct: 30 }],
    [900, 1, { shortfall: 'half was sent' }],
    [950, 1, { throughput_mbps: null }],
  ])
    builder.add(
      { variant: 'default', [LOAD]: load, repeat },
      {
        results: ['A', 'total'].map((client) => ({ client, requested_mbps: load, throughput_mbps: load, ...more })),
        components: [
          pd('net_virt_rx', 5, 700),
          pd('client0', 9, 2000),
          pd('timer_driver', 0.5, 10),
          pd('serial', 5, 99),
        ],
      },
    );
  const settings = { 'system.driver.budget_us': 50 };
  const run = {
    name: 'r',
    manifest: { board: {}, spec: { variants: { default: { settings } } } },
    tables: builder.build(),
  };

  test('give its sound points, with their repeats averaged and their busy PDs named as the simulator does', () => {
    const notices = [];
    const [{ targets }] = runSweeps(run, specOf({ sweep: { [LOAD]: [100, 200] } }), (text) => notices.push(text));
    expect(seen(targets)).toEqual([
      [150, { 'throughput total': 150, 'cpu total': 25, 'component rx_mux': 700, 'component A': 2000 }],
    ]);
    expect([targets[0].point.system.clients[0].loadMbps, notices]).toEqual([
      150,
      [expect.stringContaining('another system.driver.budget_us')],
    ]);
  });

  test('are drawn without a warning where the settings are the same', async () => {
    const notices = [];
    const { results } = runRows(run, await resultsOf({ ...settings, 'traffic.samples': 10 }), (text) =>
      notices.push(text),
    );
    expect([results.map((row) => row[LOAD]), notices]).toEqual([[150, 150], []]);
  });
});

test("a sweep that has no median RTT shows its mean's error, and says so", () => {
  const none = { throughput: null, cpu: null, core: null, rtt: null, rttMean: null };
  const sweeps = [{ rtt: 4, rttMean: 9 }, { rttMean: 9 }, {}].map((errors) => ({ ...none, ...errors }));
  const { rows } = fidelityTable({ sweeps, overall: none, notFitted: none });
  expect(rows.map((row) => row.at(-1))).toEqual(['4.0%', '9.0% (mean)', '']);
});
