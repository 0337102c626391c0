import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compare } from '../../dist/index.js';
import { holm, pAbove } from '../../dist/analysis/compare/significance.js';
import { parseThresholds } from '../../dist/analysis/compare/thresholds.js';
import { comparisonJunit } from '../../dist/report/comparison/junit.js';
import { comparisonMarkdown } from '../../dist/report/comparison/markdown.js';
import { comparisonText } from '../../dist/report/comparison/terminal.js';
import { runSpec } from '../../dist/index.js';
import { resultsTable } from '../../dist/report/results-table.js';
import { emptyTable } from '../../dist/results/table.js';
import { resultsOf, specOf } from '../support.js';
import { results } from './support.js';

const series = (metric, ...values) => results(values.map((value) => ({ [metric]: value })));
const verdict = (metric, before, after, options) =>
  compare(series(metric, ...before), series(metric, ...after), options).experiments[0].differences.find(
    (each) => each.metric === metric,
  ).verdict;

describe('compare', () => {
  test.each([
    ['throughput_mbps', [100], [98.9], 'regression'],
    ['throughput_mbps', [100], [99], 'unchanged'],
    ['throughput_mbps', [100], [150], 'improvement'],
    ['cpu_pct', [50], [51.6], 'regression'],
    ['cpu_pct', [50], [10], 'improvement'],
    ['rtt_median_us', [500], [545], 'unchanged'],
    ['loss_pct', [0], [0.4], 'unchanged'],
    ['loss_pct', [0], [0.6], 'regression'],
    ['throughput_mbps', [0], [0], 'unchanged'],
    ['cpu_pct', [0], [1], 'regression'],
    ['cpu_pct', [50, 50], [53, 53, 53], 'regression'],
    ['cpu_pct', [45, 50, 55], [48, 53, 58], 'noise'],
    ['throughput_mbps', [900, 899.9, 899.8], [850, 500, 200], 'regression'],
    ['throughput_mbps', [900, 899.9, 899.8], [900, 900, 200], 'regression'],
    ['throughput_mbps', [900], [850, 500, 200], 'regression'],
    ['throughput_mbps', [900], [900, 800], 'noise'],
    ['cpu_pct', [49.9, 50, 50.1], [55], 'regression'],
  ])('%s from %j to %j is %s', (metric, before, after, expected) => {
    expect(verdict(metric, before, after)).toBe(expected);
    expect(comparisonText(compare(series(metric, ...before), series(metric, ...after)))).not.toMatch(
      /NaN|Infinity|undefined/,
    );
  });

  test('p-values and their correction match worked examples', () => {
    // t = 3/√(2/3) = 3.674 on 2 degrees of freedom, where p = (1 − t/√(2 + t²))/2.
    expect(pAbove([1, 2, 3], [4, 5, 6])).toBeCloseTo(0.03337, 4);
    expect(holm([0.04, 0.01, 0.03]).map((p) => p.toFixed(2))).toEqual(['0.06', '0.03', '0.06']);
  });

  test('making a repeat worse never turns a failure into a pass', () => {
    const repeats = fc.array(fc.integer({ min: 90, max: 110 }), { minLength: 1, maxLength: 4 });
    const points = fc.array(fc.tuple(repeats, repeats), { minLength: 1, maxLength: 3 });
    const side = (values) => results(values.flatMap((own, x) => own.map((cpu_pct) => ({ x, cpu_pct }))));
    const property = fc.property(points, fc.nat(3), fc.nat(200), fc.boolean(), (pairs, at, more, failUndecided) => {
      const [before, after] = [0, 1].map((i) => pairs.map((pair) => pair[i]));
      const worse = after.with(
        0,
        after[0].map((value, i) => (i === at ? value + more : value)),
      );
      const passed = (current) => compare(side(before), side(current), { failUndecided }).passed;
      return passed(after) || !passed(worse);
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });

  test('what is too noisy to call is undecided, and fails on request', () => {
    const sides = [series('cpu_pct', 45, 50, 55), series('cpu_pct', 48, 53, 58)];
    expect(compare(...sides)).toMatchObject({ passed: true, outcome: 'undecided' });
    expect(comparisonText(compare(...sides))).toMatch(/^Undecided: /m);
    expect(comparisonText(compare(...sides))).not.toMatch(/passed/i);
    expect(compare(...sides, { failUndecided: true }).passed).toBe(false);
  });

  test('one figure in doubt, in one experiment, is enough to leave the whole undecided', () => {
    const steady = results([{}], { name: 'steady' });
    const beside = (...sides) => compare(...sides.map((side) => [steady, side])).outcome;
    expect(beside(series('cpu_pct', 45, 50, 55), series('cpu_pct', 48, 53, 58))).toBe('undecided');
    expect(beside(results([{}]), results([{ shortfall: 'it stalled' }]))).toBe('undecided');
    expect(beside(results([{}]), results([{}]))).toBe('passed');
  });

  test("several clients' RTTs are judged and shown, and not their pool's", () => {
    const side = (A, B, total) =>
      results(Object.entries({ A, B, total }).map(([client, rtt]) => ({ client, repeat: 1, rtt_median_us: rtt })));
    const { differences } = compare(side(1000, 33_000, 32_727), side(1500, 40_000, 1720)).experiments[0];
    expect(
      differences.filter(({ metric }) => metric === 'rtt_median_us').map(({ client, verdict }) => [client, verdict]),
    ).toEqual([
      ['A', 'regression'],
      ['B', 'regression'],
    ]);
    expect(resultsTable(side(1500, 40_000, 1720).tables.results, 9).rows.flat()).not.toContain('1720');
  });

  test('a threshold that differs between the sides is named, and bad packets fail', () => {
    const side = (thresholds) => results([{}], { spec: { thresholds } });
    expect(comparisonText(compare(side(), side({ cpu_pct: 50 })))).toContain(
      'threshold for cpu_pct is 50, but 3 in the base',
    );
    expect(compare(results([{}]), results([{ bad_packets: 7 }])).passed).toBe(false);
  });

  test.each([
    ['a default', {}, 'system.driver.budget_us', [200, 100]],
    ['a setting', { 'system.clients.A.work': 5 }, 'system.clients.*.work', [0, 5]],
    ['a named setting', { 'system.tx_mux.policy': 'round-robin' }, 'system.tx_mux.policy', ['round-robin', 'simple']],
    ["a platform's cost", {}, 'costs.wait_cycles', [130, 900]],
  ])('a new axis that includes %s matches the old point', async (_, settings, path, values) => {
    const run = (sweep) => runSpec(specOf({ 'traffic.samples': 300, ...settings, sweep }), { cache: false, jobs: 1 });
    const { passed, experiments } = compare(await run({}), await run({ [path]: values }));
    expect(passed).toBe(true);
    expect(experiments[0].added.length).toBe(1);
    expect(experiments[0].differences[0].change).toBe(0);
  });

  test('a new axis matches the value that the old side had, where the new spec no longer sets it', async () => {
    const path = 'system.tx_mux.policy';
    const before = await resultsOf({ 'traffic.samples': 300, [path]: 'round-robin' });
    const after = await resultsOf({ 'traffic.samples': 300, sweep: { [path]: ['round-robin', 'simple'] } });
    expect(compare(before, after).experiments[0].added).toEqual([expect.stringContaining('simple')]);
  });

  test("an experiment's threshold beats a metric's, which beats the spec's", () => {
    const passed = (...flags) =>
      compare(
        series('cpu_pct', 50),
        results([{ cpu_pct: 54 }], { spec: { thresholds: { cpu_pct: 10 } } }),
        parseThresholds(flags),
      ).passed;
    expect(passed()).toBe(true);
    expect(passed('cpu=5')).toBe(false);
    expect(passed('cpu=5', 'e:cpu_pct=9%')).toBe(true);
  });

  test('what vanishes or fails fails the gate, what is new does not, and nothing is an error', () => {
    const [one, two] = [results([{}]), results([{}, { x: 2, repeat: 1 }])];
    expect(compare(two, one)).toMatchObject({ passed: false, experiments: [{ missing: ['v, x=2 has vanished'] }] });
    expect(compare(one, two)).toMatchObject({ passed: true, experiments: [{ added: ['v, x=2'] }] });
    expect(compare(one, results([{ throughput_mbps: null }]))).toMatchObject({
      passed: false,
      experiments: [{ missing: ['v, x=1 failed'] }],
    });
    expect(compare([one, { ...one, name: 'f' }], [one])).toMatchObject({ passed: false, missingExperiments: ['f'] });
    expect(() => compare(one, results([{ x: 9 }]))).toThrow(/nothing to compare/);
    expect(() => compare(results([]), results([]))).toThrow(/nothing to compare/);
  });

  test('a dead system is one sentence, and its CPU no improvement', () => {
    const side = (rows) => {
      const { tables } = results(rows.map((row, i) => ({ repeat: 1, 'traffic.load_mbps': 100 * (i + 1), ...row })));
      const { columns } = emptyTable('results', ['traffic.load_mbps']);
      return { name: 'e', tables: { results: { columns, rows: tables.results.rows } } };
    };
    const [alive, dead] = [
      { cpu_pct: 50, rtt_median_us: 300 },
      { cpu_pct: 10, throughput_mbps: 0 },
    ];
    const [before, after] = [side([alive, alive, alive]), side([alive, dead, dead])];
    expect(comparisonText(compare(before, after)).split('\n').slice(0, 4)).toEqual([
      'Failed: 1 failure, 1 regression.',
      'v: from 200 Mb/s nothing is delivered.',
      '',
      expect.stringMatching(/^verdict/),
    ]);
    expect(comparisonText(compare(before, after))).not.toMatch(/improvement|CPU/);
    expect(compare(before, after, { thresholds: { throughput_mbps: 200 } }).passed).toBe(false);
    expect(compare(after, before).passed).toBe(true);
  });

  test('a load that was not really sent is flagged', () => {
    expect(compare(results([{}]), results([{ requested_mbps: 900, sent_mbps: 700 }])).experiments[0].warnings).toEqual([
      expect.stringContaining('only 700 of the 900'),
    ]);
    const enough = results([{ requested_mbps: 1000, sent_mbps: 950 }]);
    expect(compare(enough, enough).experiments[0].warnings).toEqual([]);
  });

  test('Markdown fits a comment, worst first, and names stay text there and in XML', () => {
    const variant = '<script>|"é`*';
    const side = (cpu) => results(Array.from({ length: 3000 }, (_, x) => ({ variant, x, repeat: 1, cpu_pct: cpu(x) })));
    const comparison = compare(
      side(() => 10),
      side((x) => 20 + x),
    );
    const markdown = comparisonMarkdown(comparison);
    expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(65_536);
    expect(
      markdown
        .split('<details>')[1]
        .split('\n')
        .find((line) => line.startsWith('| regression')),
    ).toContain('&lt;script&gt;\\|"é\\`\\*, x=2999 |');
    expect(markdown).toMatch(/and \d+ more/);
    expect(comparisonJunit(comparison)).toContain('<testsuites name="sddf-bench" tests="3000" failures="3000">');
    expect(comparisonJunit(comparison)).not.toContain('<script>');
  });
});

test('a change that several experiments share is said once', () => {
  const side = (...seeds) =>
    seeds.map((seed, i) => results([{}], { name: 'abc'[i], spec: { variants: { v: { settings: { seed } } } } }));
  expect(
    comparisonText(compare(side(1, 1, 1), side(2, 3, 2)))
      .split('\n')
      .slice(1),
  ).toEqual(['Simulated. a, c: seed went from 1 to 2. b: seed went from 1 to 3.']);
});

test('a comment still names a failure after more changes than it has room for', () => {
  const side = (seed) =>
    Array.from({ length: 500 }, (_, i) =>
      results([{}], { name: `e${i}`, spec: { variants: { v: { settings: { seed: seed + i } } } } }),
    );
  expect(comparisonMarkdown(compare(side(1), side(2).slice(1)))).toMatch(
    /And \d+ more.\n- e0: the experiment has vanished/,
  );
});
