import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findShifts, findTrends } from '../../dist/analysis/history/trends.js';

describe('a series', () => {
  const shifts = (...values) =>
    findShifts(
      values,
      values.map((_, i) => `c${i}`),
      'cpu_pct',
      3,
    ).map(({ kind, commit, worse }) => [kind, commit, worse]);

  test('marks the commit of a step, even the last', () => {
    expect(shifts(50, 50.2, 49.9, 50.1, 55, 55.1, 54.9)).toEqual([['step', 'c4', true]]);
    expect(shifts(50, 50, 50, 45)).toEqual([['step', 'c3', false]]);
  });

  test('catches a drift of 1% a commit', () => {
    expect(shifts(...Array.from({ length: 10 }, (_, i) => 50 * 1.01 ** i))).toEqual([['drift', 'c1', true]]);
  });

  test('one small step is no drift, and a drift is dated from its first move', () => {
    expect(shifts(50, 50, 50, 50.95, 50.95, 50.95)).toEqual([]);
    expect(shifts(50, 50, 50, 50, 51, 52, 53, 54)).toEqual([['drift', 'c4', true]]);
  });

  test('never reports more than the data moved, or a commit before they did', () => {
    const moves = fc.array(fc.integer({ min: -10, max: 30 }), { minLength: 1, maxLength: 12 });
    const property = fc.property(fc.integer({ min: 1, max: 5 }), moves, (flat, steps) => {
      let level = 1000;
      const values = [...Array(flat).fill(level), ...steps.map((step) => (level += step))];
      for (const { commit, from, to } of findShifts(values, [...values.keys()], 'cpu_pct', 1)) {
        expect(Math.abs(to - from)).toBeLessThanOrEqual(Math.max(...values) - Math.min(...values));
        expect(commit).toBeGreaterThanOrEqual(values.findIndex((value) => value !== 1000));
      }
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });

  test('takes neither scatter nor one odd run for a change', () => {
    expect(shifts(50, 52, 49, 51.5, 48.8, 51, 49.4, 52.1, 50)).toEqual([]);
    expect(shifts(50, 50, 50, 60, 50, 50, 50)).toEqual([]);
  });

  test('a step is measured between the medians of three runs on each side, and must stand clear of the scatter', () => {
    const of = (...values) =>
      findShifts(values, [...values.keys()], 'cpu_pct', 3).map(({ commit, from, to }) => [commit, from, to]);
    expect(of(50, 50, 49.5, 50.5, 50.2, 60, 61, 60.4, 60.4)).toEqual([[5, 50.2, 60.4]]);
    expect(of(50, 50, 50, 60, 50)).toEqual([]);
    expect(of(50, 50, 60, 60, 60, 70)).toEqual([
      [2, 50, 60],
      [5, 60, 70],
    ]);
    // Moves of ±1 mean a scatter of 1.05, and four times that is 4.2.
    const noisy = (level) => of(50, 51, 50, 51, 50, 51, 51, 50, 51, 50, level);
    expect(noisy(54)).toEqual([]);
    expect(noisy(54.5)).toEqual([[10, 50, 54.5]]);
  });

  test('a drift is measured along its line, which one odd run does not bend, and takes three runs', () => {
    const of = (...values) =>
      findShifts(values, [...values.keys()], 'cpu_pct', 3).map(({ kind, from, to }) => [kind, from, to]);
    expect(of(100, 101, 102, 103, 105.5, 105, 106, 107)).toEqual([['drift', 100, 107]]);
    expect(of(101, 100, 102, 104, 106)).toEqual([['drift', 100, 106]]);
    expect(of(100, 102, 104)).toEqual([['drift', 100, 104]]);
    expect(of(100, 102, 104, 150)).toEqual([
      ['drift', 100, 104],
      ['step', 102, 150],
    ]);
  });
});

describe('trends', () => {
  const record = (commit, rows, thresholds) => ({
    ...{ experiment: 'e', commit, thresholds },
    rows: Object.entries(rows).map(([client, means]) => ({ point: 'p', client, means })),
  });
  const regressed = (values, thresholds) =>
    findTrends(
      values.map((cpu_pct, i) => record(i, { total: { cpu_pct } }, i === values.length - 1 ? thresholds : {})),
      {},
    )[0].regressed;

  test('have regressed where they got worse and did not come back, by the thresholds of the last run', () => {
    expect(regressed([50, 50, 60, 60, 60])).toBe(true);
    expect(regressed([50, 50, 60, 60, 60, 51, 51])).toBe(false);
    expect(regressed([50, 50, 40])).toBe(false);
    expect(regressed([50, 50, 70, 70, 70, 60, 60, 60])).toBe(true);
    expect(regressed([50, 50, 60], { cpu_pct: 25 })).toBe(false);
  });

  test("leave out the total's latency where clients have their own, and what was never measured", () => {
    const means = { rtt_median_us: 5, loss_pct: 0 };
    const of = (rows) => findTrends([record('c', rows)], {}).map(({ client, metric }) => `${client} ${metric}`);
    expect(of({ total: means })).toEqual(['total loss_pct', 'total rtt_median_us']);
    expect(of({ A: means, total: means })).toEqual(['A loss_pct', 'A rtt_median_us', 'total loss_pct']);
  });
});
