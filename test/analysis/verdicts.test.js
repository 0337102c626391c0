// What a comparison says besides its verdict, and when it holds one back.
import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { compare } from '../../dist/index.js';
import { loadSides } from '../../dist/analysis/compare/sides.js';
import { describeChange, parseThresholds } from '../../dist/analysis/compare/thresholds.js';
import { describeCauses } from '../../dist/report/comparison/causes.js';
import { TableBuilder } from '../../dist/results/builder.js';
import { toCsv } from '../../dist/results/csv.js';
import { folderWith, repository, ROOT } from '../support.js';
import { results } from './support.js';

const compared = (before, after, options) => compare(results(before), results(after), options).experiments[0];
const verdicts = (...args) =>
  Object.fromEntries(
    compared(...args).differences.map(({ metric, verdict, moot }) => [metric, moot ? 'moot' : verdict]),
  );

test.each([
  [{ throughput_mbps: 120, cpu_pct: 59 }, { cpu_pct: 'moot' }],
  [{ throughput_mbps: 120, cpu_pct: 61 }, { cpu_pct: 'regression' }],
  [
    { throughput_mbps: 120, cpu_pct: 40, rtt_median_us: 115 },
    { cpu_pct: 'improvement', rtt_median_us: 'regression' },
  ],
  [
    { throughput_mbps: 80, cpu_pct: 40, rtt_median_us: 50, loss_pct: 0 },
    { cpu_pct: 'moot', rtt_median_us: 'moot', loss_pct: 'improvement' },
  ],
  [{ throughput_mbps: 99.5, cpu_pct: 40 }, { cpu_pct: 'improvement' }],
  [{ throughput_mbps: 80, cpu_pct: 50 }, { cpu_pct: 'unchanged' }],
])('from 100 Mb/s on 50%% of a core, %j is %j', (after, expected) => {
  const before = { cpu_pct: 50, rtt_median_us: 100, loss_pct: 5 };
  expect(verdicts([before], [{ ...before, ...after }])).toMatchObject(expected);
});

test('a neighbour is judged on its p99 and its missed periods alone, and must not vanish', () => {
  const loop = (response_p99_us, missed_pct) => [
    {},
    { client: 'loop', requested_mbps: 0, missed_periods: 0, response_p99_us, missed_pct },
  ];
  const own = (after) =>
    compared(loop(100, 1), after)
      .differences.filter(({ client }) => client === 'loop')
      .map(({ verdict }) => verdict);
  expect(own(loop(110, 1.5))).toEqual(Array(2).fill('unchanged'));
  expect(own(loop(111, 1.6))).toEqual(Array(2).fill('regression'));
  expect(compared(loop(100, 1), [{}]).missing).toEqual(['v, x=1, client loop has vanished']);
});

test('differences come worst first: regressions by their size in thresholds, the undecided, and then improvements', () => {
  const side = (...points) => points.flatMap((repeats, x) => repeats.map((row) => ({ x, ...row })));
  const cpu = (...values) => values.map((cpu_pct) => ({ cpu_pct }));
  const { differences } = compared(
    side(cpu(50), cpu(40, 50, 60), cpu(40, 50, 60), [{ rtt_median_us: 100 }], cpu(50), cpu(0)),
    side(cpu(10), cpu(45), cpu(55), [{ rtt_median_us: 120 }], cpu(55), cpu(1)),
  );
  expect(
    differences
      .slice(0, 7)
      .map(({ point, verdict }) => `${point.at(-1)} ${verdict}`)
      .join(),
  ).toMatch(/^5 regression,4 regression,3 regression,2 noise,0 improvement,1 noise,. unchanged$/);
});

test('a shift that repeats show at 5% is called, in either direction, and one that they do not is noise', () => {
  const cpu = (middle) => [-2, -1, 0, 1, 2].map((by) => ({ cpu_pct: middle + by }));
  // The error is 1, and t(0.975, 4) = 2.78, as the throughput is tested too.
  expect([52.7, 52.9, 47.1, 47.3].map((middle) => verdicts(cpu(50), cpu(middle)).cpu_pct)).toEqual([
    'noise',
    'regression',
    'improvement',
    'noise',
  ]);
});

test('a figure that is gone fails, and a point at which the generators fell short is not judged', () => {
  expect(compared([{ cpu_pct: 5 }], [{}]).missing).toEqual(['v, x=1 no longer has cpu_pct']);
  const short = { throughput_mbps: 50, shortfall: 'slow' };
  expect(compared([{}], [short])).toMatchObject({
    differences: [],
    notJudged: [expect.stringContaining('shows the generators')],
  });
  expect(compared([{}], [{}, short])).toMatchObject({ differences: [{ current: 100 }], notJudged: [] });
});

test('a failed repeat fails a simulation, but not an import that has others; a new experiment must be sound', () => {
  const cut = [{}, { throughput_mbps: null }];
  const as = (source, failed = []) => ({ ...results(cut), manifest: { source, failed, spec: {} } });
  const outcome = (side) => compare(results([{}]), side).outcome;
  expect(outcome(as('simulated'))).toBe('failed');
  expect(outcome(as('measured'))).toBe('passed');
  expect(outcome(as('measured', ['why']))).toBe('failed');
  const added = (rows) => compare([results([{}])], [results([{}]), results(rows, { name: 'new' })]);
  expect(added([{}])).toMatchObject({ passed: true, addedExperiments: ['new'] });
  expect(added(cut)).toMatchObject({ passed: false, addedExperiments: ['new (with failed points)'] });
  expect(added([{ bad_packets: 1 }])).toMatchObject({ passed: false });
});

const withManifest = (more) => ({ ...results([{}]), manifest: { source: 'simulated', failed: [], spec: {}, ...more } });

test.each([
  [{ time: '1' }, { time: '2' }, []],
  [{ time: '1' }, { time: '1' }, [/the same run/]],
  [
    { board: { lab: { name: 'a', drop_s: null } } },
    { board: { lab: { name: 'a', drop_s: 2 } } },
    [/labs \(drop_s not set → 2\)/],
  ],
  [{ board: { lab: { name: 'a' } } }, { board: { lab: { name: 'a' } } }, []],
  [{ board: { lab: { name: 'a' } } }, {}, []],
  [{}, { spec: { error_pct: { cpu: 50 } } }, [/its platform is off by 50% on CPU/]],
  [{}, { source: 'measured', spec: { error_pct: { cpu: 50 } } }, []],
  [{}, { spec: { inventory: { pds: [], items: [] } } }, [/results of the base do not hold/]],
])('%j against %j warns %s', (before, after, warnings) => {
  expect(compare(withManifest(before), withManifest(after)).experiments[0].warnings).toEqual(
    warnings.map((text) => expect.stringMatching(text)),
  );
});

test('results without a manifest among ones that have it look left behind', () => {
  const warnings = (other) =>
    compare([results([{}])], [results([{}]), { ...other, name: 'f' }]).experiments[0].warnings;
  expect(warnings(withManifest())).toEqual([expect.stringContaining('left behind')]);
  expect(warnings(results([{}]))).toEqual([]);
});

test('changes to settings, sweeps and the platform are listed, with their PD and the variants that have them', () => {
  const side = (budget, size, clock, more, platform) =>
    withManifest({
      spec: {
        variants: {
          a: { settings: { 'system.driver.budget_us': budget, ...more }, sweep: { 'traffic.packet_bytes': [size] } },
          b: { settings: { 'system.driver.budget_us': budget, 'system.rx_mux': more && {} } },
        },
        platforms: { [clock]: { clock_mhz: clock, ...platform } },
        layout: { pds: [{ path: 'system.driver', pd: 'eth' }] },
      },
    });
  const [before, after] = [side(100, 64, 800), side(50, 128, 900, { 'system.tx_driver': {} }, { newer: 1 })];
  expect(compare(before, after).experiments[0].configurationChanges).toEqual([
    'system.driver.budget_us (PD eth): 100 → 50',
    'sweep traffic.packet_bytes: [64] → [128] (in a)',
    'system.tx_driver: not set → present (in a)',
    'platform clock_mhz: 800 → 900',
  ]);
});

test('a PD that a spec comes to name, or no longer does, has no value to go from', () => {
  const change = { path: 'system.vswitch', variants: ['a'] };
  expect(
    describeCauses([
      { ...change, from: null, to: 'present' },
      { ...change, from: 'present', to: null },
    ]),
  ).toEqual([expect.stringMatching(/vswitch was added.*in a/), expect.stringMatching(/vswitch was taken out/)]);
});

test('the component that moved most is named, by its mean over the points that both sides delivered', () => {
  const side = (column, ...points) => {
    const builder = new TableBuilder(['x']);
    points.forEach((costs, x) =>
      builder.add(
        { variant: 'v', x, repeat: 1 },
        {
          results: [{ client: 'total', throughput_mbps: 1 }],
          components: Object.entries(costs).map(([component, cost]) => ({ component, [column]: cost })),
        },
      ),
    );
    return { ...withManifest(), tables: builder.build() };
  };
  const mover = (column, ...after) =>
    compare(side(column, { driver: 100, A: 500 }, { driver: 300, A: 500 }), side(column, ...after)).experiments[0]
      .biggestMover;
  expect(mover('cycles_per_packet', { driver: 100, A: 490 }, { driver: 200, A: 490 })).toBe(
    'the driver, from 200 to 150 cycles per packet on average',
  );
  expect(mover('cycles_per_packet', { driver: 150, A: 500 }, { driver: null, A: null })).toBe(
    'the driver, from 100 to 150 cycles per packet on average',
  );
  expect(mover('cpu_pct', { driver: 100, A: 500, 'A.tx_copier': 8 }, { driver: 300, A: 500 })).toBe(
    "A's Tx copier, from 0 to 4 percent of a core on average",
  );
  expect(mover('cpu_pct', { driver: 100, A: 505 }, { driver: 300, A: 505 })).toBe(null);
});

test('no component is blamed where throughput has more than halved', () => {
  const side = (throughput_mbps, cpu_pct, cycles_per_packet) => {
    const builder = new TableBuilder(['x']);
    builder.add(
      { variant: 'v', x: 1, repeat: 1 },
      {
        results: [{ client: 'total', throughput_mbps, cpu_pct }],
        components: [{ component: 'driver', cycles_per_packet }],
      },
    );
    return { ...withManifest(), tables: builder.build() };
  };
  const blamed = (mbps) => compare(side(100, 50, 1000), side(mbps, 20, 2000)).experiments[0].biggestMover;
  expect(blamed(50)).toContain('the driver');
  expect(blamed(49)).toBe(null);
});

test('thresholds take short names, and a change is in percent or in points', () => {
  expect(parseThresholds(['P99=1', 'missed=0', 'e:rtt=2', 'e:loss=3%'])).toEqual({
    thresholds: { rtt_p99_us: 1, missed_pct: 0 },
    experiments: { e: { rtt_median_us: 2, loss_pct: 3 } },
  });
  for (const flag of ['cpu', 'cpu=-1', 'cpu=much']) expect(() => parseThresholds([flag])).toThrow('METRIC=NUMBER');
  expect(() => parseThresholds(['sent_mbps=1'])).toThrow('no metric "sent_mbps"');
  expect(() => compared([{}], [{}], parseThresholds(['f:cpu=1']))).toThrow('no such experiment');
  expect(describeChange('cpu_pct', 0.5)).toBe('+0.5%');
  expect(describeChange('loss_pct', -2)).toBe('-2.0 points');
  expect(describeChange('cpu_pct', null)).toBe('from 0');
});

describe('the sides', () => {
  afterEach(() => process.chdir(ROOT));
  const tree = (folder, mbps, ...names) =>
    Object.fromEntries(
      names.map((name) => [
        `${folder}/${name}/results.csv`,
        toCsv(results([{ throughput_mbps: mbps }]).tables.results),
      ]),
    );
  const show = (side) =>
    Array.isArray(side) ? side.map(show) : `${side.name} ${side.tables.results.rows[0].throughput_mbps}`;
  const sides = async (base, current, warn) => Object.values(await loadSides(base, current, warn)).map(show);

  test('of one experiment against a tree are it and its namesake, or the only one', async () => {
    process.chdir(folderWith({ ...tree('old', 1, 'a', 'b'), ...tree('new/results', 2, 'b') }));
    expect(await sides('old', 'new')).toEqual([['a 1', 'b 1'], ['b 2']]);
    expect(await sides('old', 'new/results/b/results.csv')).toEqual(['b 1', 'b 2']);
    expect(await sides('old/a', 'new')).toEqual(['a 1', 'b 2']);
    const warnings = [];
    await sides('old', './old', (text) => warnings.push(text));
    expect(warnings).toEqual([expect.stringContaining('compared with itself')]);
  });

  test('take a revision at the same place, at the usual one, or at the one given', async () => {
    const { folder, commit, git } = repository({
      ...tree('results', 1, 'a'),
      ...tree('deep/er', 2, 'a', 'b'),
      'deep/note': '',
    });
    commit({ add: ['.'] });
    git('tag', 'v1');
    const outside = join(folderWith(tree('r', 3, 'a')), 'r');
    process.chdir(folder);
    expect(await sides('v1', 'deep/er')).toEqual(Array(2).fill(['a 2', 'b 2']));
    expect(await sides('v1', outside)).toEqual([['a 1'], ['a 3']]);
    expect(await sides('v1', join(outside, 'a'))).toEqual(['a 1', 'a 3']);
    expect(await sides('v1:deep/er/', join(outside, 'a'))).toEqual(['a 2', 'a 3']);
    await expect(sides('v2', outside)).rejects.toThrow('neither a folder nor a git revision');
    await expect(sides('v1:deep', outside)).rejects.toThrow('has no results in deep');
  });
});
