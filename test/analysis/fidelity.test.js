import { describe, expect, test } from 'vitest';
import { runFor, runRows, runSweeps } from '../../dist/analysis/fidelity/board-runs.js';
import { calibrate } from '../../dist/analysis/fidelity/calibrate.js';
import { departuresOf } from '../../dist/analysis/fidelity/departures.js';
import { summariseFidelity, sweepsToFit } from '../../dist/analysis/fidelity/fidelity.js';
import { solve } from '../../dist/analysis/fidelity/least-squares.js';
import { overlayRows } from '../../dist/analysis/fidelity/overlay.js';
import { openMeasured } from '../../dist/analysis/fidelity/readings.js';
import { pairUp, simulatedValue } from '../../dist/analysis/fidelity/score.js';
import { findSweeps } from '../../dist/analysis/fidelity/sweeps.js';
import { fidelityTable } from '../../dist/report/fidelity.js';
import { TableBuilder } from '../../dist/results/builder.js';
import { writeResults } from '../../dist/results/store.js';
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

  test('a file is found where it is named, or else nearest below, and a missing one is a notice', () => {
    const notices = [];
    const folder = folderWith({ 'a/b/f': rows([1]), 'z/f': rows([2]), 'z/runs/1': rows([3]) });
    const read = (file) => openMeasured(folder, (text) => notices.push(text))({ file }, { clients: ['A'], cores: 1 });
    expect(['a/b/f', 'f', 'runs', 'g'].map((file) => read(file).map(({ x }) => x))).toEqual([[1], [2], [3], []]);
    expect(notices).toEqual([expect.stringMatching(/^g is not in /)]);
    expect(() => openMeasured(`${folder}/z/f`, quiet)).toThrow('no such folder');
  });

  const PLOTTED = 'figure,series,x,throughput_mbps,cpu_pct\n7.1,tx,4,120,30\n7.2,tx,4,999,99\n7.1,core 1 busy,4,,60\n';

  test("plotted values are one figure's series, or each core's, at the path that the spec names", async () => {
    const folder = folderWith({ plot: PLOTTED });
    const sources = ['tx', 'core {core} busy'].map((series) => ({
      file: 'plot',
      figure: '7.1',
      series,
      x: 'system.clients.A.work',
    }));
    const spec = { 'traffic.samples': 10, measured: { default: sources } };
    const sweeps = findSweeps([specOf(spec)], folder, quiet);
    expect(
      sweeps.map(({ name, plotted, targets }) => [
        name,
        plotted,
        targets[0].point.system.clients[0].work,
        ...seen(targets),
      ]),
    ).toEqual([
      ['7.1 tx', true, 4, [4, { 'throughput total': 120, 'cpu total': 30 }]],
      ['7.1 core N busy', true, 4, [4, { 'core 1': 60 }]],
    ]);
    const at = { variant: 'default', 'system.clients.A.work': 4 };
    expect(overlayRows(await resultsOf(spec), openMeasured(folder, quiet))).toEqual({
      results: [{ ...at, client: 'total', throughput_mbps: 120, cpu_pct: 30 }],
      cores: [{ ...at, core: 1, cpu_pct: 60 }],
    });
    const pairs = sweeps.flatMap((sweep, i) => [{ sweep, quantity: 'cpu', value: 100, simulated: 110 + 20 * i }]);
    expect(summariseFidelity(pairs)).toMatchObject([{ figures: { 7.1: expect.closeTo(20) }, overall: { cpu: null } }]);
  });

  test('each PD has its own mean error, apart from those of the cores', () => {
    const spec = specOf({});
    const sweep = { name: 's', use: 'check', spec, base: spec.cases[0], targets: [] };
    const pairs = [
      ['component', 'driver', 110],
      ['component', 'driver', 70],
      ['component', 'A', 105],
      ['core', '0', 200],
    ].map(([quantity, of, simulated]) => ({ sweep, quantity, of, value: 100, simulated }));
    expect(summariseFidelity(pairs)[0].sweeps[0].components).toEqual({
      driver: expect.closeTo(20),
      A: expect.closeTo(5),
    });
  });

  test("a serial log gives each busy PD's cycles per packet, as a share of the time", () => {
    const entry = (heading, total) => `${heading}\n{\nTotalUtilisation: ${total}\n}\n`;
    const pds = { ethernet_driver: 2e8, client0: 1e7, timer_driver: 9e6 };
    const log =
      entry('Total utilisation details:', 1e9) +
      Object.entries(pds)
        .map(([pd, cycles]) => entry(`Utilisation details for PD: ${pd}`, cycles))
        .join('');
    // 10,000 packets a second at 1 GHz.
    const samples = openMeasured(folderWith({ f: rows([117.76]), log }), quiet)(
      { file: 'f', log: 'log' },
      { clients: ['A'], cores: 1, clockMhz: 1000 },
    );
    expect(
      samples[0].observations
        .filter(({ quantity }) => quantity === 'component')
        .map(({ of, value }) => [of, Math.round(value)]),
    ).toEqual([
      ['driver', 20_000],
      ['A', 1000],
    ]);
  });

  test("a sweep takes its file's size, is counted once, and is named with its range where the file is shared out", () => {
    const folder = folderWith({ 'f.csv': rows([10], [20]).replaceAll('1472', '512') });
    const measured = { a: { file: 'f.csv', to_mbps: 10 }, b: { file: 'f.csv', from_mbps: 20 } };
    const shared = specOf({ variants: { a: {}, b: {} }, measured });
    const whole = specOf({ measured: { default: 'f.csv' } });
    expect([[shared], [whole, whole]].map((specs) => findSweeps(specs, folder, quiet).map(({ name }) => name))).toEqual(
      [['f to 10', 'f from 20'], ['f']],
    );
    expect(findSweeps([whole], folder, quiet)[0].targets[1].point.system.clients).toMatchObject([
      { loadMbps: 20, packetBytes: 512 },
    ]);
    expect(findSweeps([shared], folder, quiet).map(({ base }) => base.variant)).toEqual(['a', 'b']);
    expect(() => findSweeps([specOf({})], folder, quiet)).toThrow('Name them in the spec');
    expect(() => findSweeps([whole], folderWith(), quiet)).toThrow('Check --measured');
  });
});

test('each quantity has its counterpart in a measurement, or counts as wholly wrong', () => {
  const measurement = {
    ...{
      cpuPct: 50,
      total: { deliveredPackets: 10 },
      cores: [
        { core: 0, cpuPct: 20 },
        { core: 1, cpuPct: 30 },
      ],
    },
    clients: [
      { name: 'A', rtt: null },
      { name: 'B', throughputMbps: 7, rtt: { medianUs: 1, meanUs: 2, stddevUs: 3 } },
    ],
    components: [
      { name: 'idle', core: null, cpuPct: 5 },
      { name: 'driver', core: 0, cpuPct: 45, cycles: 900 },
    ],
  };
  const asked = [
    'throughput B',
    'rtt B',
    'rttMean B',
    'rttStddev B',
    'rtt A',
    'cpu total',
    'tracked total',
    'core 1',
    'component driver',
    'component arp',
  ];
  expect(
    asked.map((each) => each.split(' ')).map(([quantity, of]) => simulatedValue(measurement, { quantity, of })),
  ).toEqual([7, 1, 2, 3, 0, 50, 45, 30, 90, 0]);
});

describe('the solver', () => {
  async function solved(residuals, { rounds = 30, upper = [9, 9] } = {}) {
    const accepted = [];
    const { values, jacobian } = await solve(
      {
        ...{ start: [0, 0], lower: [-9, -9], upper, groups: [...residuals(0, 0).keys()] },
        residuals: async (candidates) => candidates.map((each) => residuals(...each.values)),
        accept: (_, round, misfit) => accepted.push([round, misfit]),
      },
      rounds,
    );
    return { values: values.map((value) => Math.round(10 * value) / 10 + 0), jacobian, accepted };
  }
  const lines = (a, b) => [20 * (a + b - 1), 20 * (a - b - 3)];

  test('finds where two lines cross, with their jacobian, and stops once nothing is gained', async () => {
    const { values, jacobian, accepted } = await solved(lines);
    expect(values).toEqual([2, -1]);
    expect(jacobian.flat().map(Math.round)).toEqual([20, 20, 20, -20]);
    expect(accepted[0]).toEqual([0, 40]);
    expect(accepted.length).toBeLessThan(15);
  });

  test('moves no parameter by more than 0.6 in a round, or beyond its bound', async () => {
    expect((await solved(lines, { rounds: 1 })).values[0]).toBe(0.6);
    expect((await solved((a, b) => [20 * (a - 2), 20 * (a + b)], { upper: [1, 9] })).values).toEqual([1, -1]);
  });

  test('is not dragged by one point that is far off, and leaves what the data do not decide where it began', async () => {
    expect((await solved((a) => [1, 1, 1, 1, 8].map((at) => 20 * (a - at)))).values).toEqual([1, 0]);
  });

  test('goes on with the other parameters where one would tip a point over an edge', async () => {
    const { values } = await solved((a, b) => [20 * (a - 2), 20 * (b - 1), a > 0.05 ? 1e4 * a : 0]);
    expect(values[0]).toBeLessThan(0.1);
    expect(values[1]).toBe(1);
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
    expect(written.platform.costs.clientTxCycles).toEqual(changes[0].to);
    expect(written.origins.get('costs.client_tx_cycles').kind).toBe('fitted');
    expect(written.fittedTo[0].sweep).toBe('fit');
    expect(written.errorPct.cpu).toBeLessThan(1);
    expect(written.unfittedErrorPct.throughput).toBe(12.5);
    expect(written.unfittedErrorPct.rtt).toBe(25);
    expect(() => sweepsToFit(all, ['fit'], quiet)).toThrow(/every sweep is held out/);
    expect(() => sweepsToFit(all, ['fat'], quiet)).toThrow(/no such sweep. Did you mean "fit"/);
  });

  /** Fits costs to one sweep, with a runner whose CPU for each Mb/s is a formula of them. */
  async function fitted(fit, formula, more) {
    const [notices, lengths] = [[], new Set()];
    const measure = (points) =>
      runner.measure(
        points.map((point) => {
          lengths.add(`${point.samples} ${point.precision}`);
          return { ...point, platform: { costs: { clientTxCycles: formula(point.platform.costs) } } };
        }),
      );
    const found = await calibrate(sweepsOf(more).slice(0, 1), { fit, samples: 100, rounds: 12 }, { measure }, (text) =>
      notices.push(text),
    );
    return { ...found, notices, lengths: [...lengths] };
  }

  test('says which costs the data do not decide, and records the board that it was for', async () => {
    const fit = ['client_tx_cycles', 'client_rx_cycles', 'arp_cycles', 'timer_cycles', 'ipi_send_cycles'];
    const formula = (costs) => costs.clientTxCycles + costs.clientRxCycles + costs.timerCycles / 50;
    const { warnings, changes, notices, lengths, file } = await fitted(fit, formula, { 'hardware.clock_mhz': 900 });
    expect(warnings).toEqual([
      expect.stringContaining('cannot tell costs.client_tx_cycles apart from costs.client_rx_cycles'),
      expect.stringContaining('cannot tell costs.client_rx_cycles apart from costs.timer_cycles'),
      expect.stringContaining('costs.arp_cycles has no effect'),
      expect.stringContaining('barely constrain costs.timer_cycles'),
    ]);
    expect(notices.slice(1, 3)).toEqual([
      expect.stringMatching(/^Fitting 4 parameters to 2 points of 1 sweep/),
      expect.stringMatching(/^Round 0 of at most 12: mean misfit/),
    ]);
    expect(changes.length).toBe(3);
    expect(notices[0]).toContain('No sweep exercises costs.ipi_send_cycles');
    expect(lengths).toEqual(['100 null']);
    expect(file.platform.clockMhz).toBe(900);
    expect(file.fittedOn.clock_mhz).toEqual([900]);
    expect(file.origins.get('costs.irq_cycles').text).toBe('carried over from an earlier fit');
    expect(file.unfittedErrorPct).toBe(undefined);
  });

  test('stops at the plausible range, and has nothing to move where the spec sets the cost itself', async () => {
    const formula = ({ clientTxCycles }) => clientTxCycles / 3;
    const { warnings, changes, file } = await fitted(['costs.client_tx_cycles'], formula);
    expect(warnings).toEqual([expect.stringContaining('ended at a bound of its range, 200 to 8000')]);
    expect(changes[0].to).toBe(8000);
    expect(Math.round(file.errorPct.cpu)).toBe(33);
    expect((await fitted(['client_tx_cycles'], formula, { 'costs.client_tx_cycles': 7 })).changes).toEqual([]);
    await expect(fitted(['link_mbps'], formula)).rejects.toThrow('no such parameter can be fitted');
    await expect(fitted(['ipi_send_cycles'], formula)).rejects.toThrow('nothing to fit');
  });

  test('takes the platform that has the most sweeps, and refuses two at once', async () => {
    const [notices, own, other] = [[], sweepsOf(), sweepsOf({ platform: 'maaxboard' })];
    const all = [other[0], own[0], own[0]];
    expect(sweepsToFit(all, [], (text) => notices.push(text)).length).toBe(2);
    expect(notices).toEqual([expect.stringContaining('it is for maaxboard, and this fit is for imx8mm')]);
    await expect(calibrate(all, { fit: [] }, runner, quiet)).rejects.toThrow('use different platforms');
  });

  test('is scored at the default precision or finer, and knows the sweeps that its platform was fitted to', async () => {
    const platform = `${folderWith({ 'p.yaml': { extends: 'imx8mm', fitted_to: ['fit (s, default; 2 points)'] } })}/p.yaml`;
    const precisions = new Set();
    const measure = (points) => (
      points.forEach(({ precision }) => precisions.add(precision.pct)),
      runner.measure(points)
    );
    for (const pct of [5, 0.1]) await pairUp(sweepsOf({ 'traffic.precision_pct': pct }), { measure });
    const [{ notFitted, sweeps }] = summariseFidelity(await pairUp(sweepsOf({ platform }), runner));
    expect([...precisions]).toEqual([0.3, 0.1]);
    expect(sweeps[0].role).toBe('fitted');
    expect(notFitted.throughput).toBe(12.5);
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

test('several clients depart each by itself, a few points of CPU do not, and only the first six places are named', () => {
  const point = (x, A, B, cpu_pct) =>
    Object.entries({ A, B, total: A + B }).map(([client, mbps]) => ({
      variant: 'v',
      x,
      repeat: 1,
      client,
      throughput_mbps: mbps,
      cpu_pct,
    }));
  const all = (...figures) => [1, 2, 3, 4, 5, 6, 7].flatMap((x) => point(x, ...figures));
  const results = { tables: { results: { columns: ['variant', 'x', 'repeat'], rows: all(100, 100, 2) } } };
  expect(departuresOf(results, all(100, 50, 5))).toEqual([
    expect.stringMatching(
      /error of 1.5%, at v, x=1, B \(50 Mb\/s measured, 100 simulated\); .*x=6, B [^;]*; and 1 more.$/,
    ),
  ]);
  expect(departuresOf(results, point(1, 100, 100, 5.1))).toEqual([
    expect.stringMatching(/CPU departs .* at v, x=1 \(5.1 % measured, 2 simulated\).$/),
  ]);
});

test('a run serves the experiment of its name, or a lone one of any', () => {
  const [a, b] = [{ name: 'a' }, { name: 'b' }];
  expect(runFor([a, b], 'b', true)).toEqual(b);
  expect(runFor([a], 'c', true)).toEqual(a);
  expect(runFor([a], 'c', false)).toBe(undefined);
  expect(runFor([a, b], 'c', true)).toBe(undefined);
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
    expect(targets[0].point.system.clients[0].loadMbps).toBe(150);
    expect(notices).toEqual([expect.stringContaining('another system.driver.budget_us')]);
  });

  test('leave out a point where one client was sound and the whole was not', () => {
    const uneven = new TableBuilder([LOAD]);
    for (const load of [100, 200]) {
      const shortfall = load === 200 ? 'half was sent' : null;
      const results = [{ client: 'A' }, { client: 'B', shortfall }, { client: 'total', shortfall }];
      uneven.add(
        { variant: 'default', [LOAD]: load, repeat: 1 },
        { results: results.map((row) => ({ ...row, throughput_mbps: 1 })) },
      );
    }
    const [{ targets }] = runSweeps({ name: 'r', tables: uneven.build() }, specOf({}), quiet);
    expect(targets.map(({ x }) => x)).toEqual([100]);
  });

  test("take a point's other settings from the step of the spec that it measured", () => {
    const one = new TableBuilder([LOAD]);
    one.add({ variant: 'default', [LOAD]: 200, repeat: 1 }, { results: [{ client: 'total', throughput_mbps: 1 }] });
    const spec = specOf({ sweep: { together: { [LOAD]: [100, 200], 'system.clients.A.work': [1, 2] } } });
    const [{ targets }] = runSweeps({ name: 'r', tables: one.build() }, spec, quiet);
    expect(targets[0].point).toEqual(spec.cases[1].point);
  });

  test('name a sweep after its run and its variant, and leave out a variant that the spec lacks', () => {
    const named = new TableBuilder([]);
    for (const variant of ['default', 'b', 'gone'])
      named.add({ variant, repeat: 1 }, { results: [{ client: 'total', throughput_mbps: 1 }] });
    const sweeps = runSweeps({ name: 'r', tables: named.build() }, specOf({ variants: { default: {}, b: {} } }), quiet);
    expect(sweeps.map(({ name }) => name)).toEqual(['r', 'r b']);
  });

  test('are drawn with a warning where a setting has changed since, or no variant is shared', async () => {
    const noticesOf = async (more) => {
      const notices = [];
      runRows(run, await resultsOf({ ...more, 'traffic.samples': 10 }), (text) => notices.push(text));
      return notices;
    };
    expect(await noticesOf({})).toEqual([expect.stringMatching(/"r".* system\.driver\.budget_us /)]);
    expect(await noticesOf({ variants: { b: {} } })).toEqual([expect.stringMatching(/"r".* no variant/)]);
  });

  test('are found in a folder, where a run of other variants is refused and a simulation is not taken for one', async () => {
    const simulated = await resultsOf({ 'traffic.samples': 10 });
    const stored = async (source) => {
      const folder = folderWith();
      await writeResults(`${folder}/r`, { ...simulated, manifest: { ...simulated.manifest, source } });
      return folder;
    };
    const [measured, other] = [await stored('measured'), await stored('simulated')];
    expect(findSweeps([specOf({})], measured, quiet)).toMatchObject([{ use: 'fit', plotted: false, targets: [{}] }]);
    expect(() => findSweeps([specOf({ variants: { b: {} } })], measured, quiet)).toThrow('no run here measured');
    expect(() => findSweeps([specOf({})], other, quiet)).toThrow('holds no hardware file');
  });

  test('are drawn without a warning where the settings are the same', async () => {
    const notices = [];
    const { results } = runRows(run, await resultsOf({ ...settings, 'traffic.samples': 10 }), (text) =>
      notices.push(text),
    );
    expect(results.map((row) => row[LOAD])).toEqual([150, 150]);
    expect(notices).toEqual([]);
  });
});

test("a sweep that has no median RTT shows its mean's error, and says so", () => {
  const none = { throughput: null, cpu: null, core: null, rtt: null, rttMean: null };
  const sweeps = [{ rtt: 4, rttMean: 9 }, { rttMean: 9 }, {}].map((errors) => ({ ...none, ...errors }));
  const { rows } = fidelityTable({ sweeps, overall: none, notFitted: none });
  expect(rows.map((row) => row.at(-1))).toEqual(['4.0%', '9.0% (mean)', '']);
});
