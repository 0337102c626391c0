// A change cannot pass by editing what its spec promises.
import { expect, test } from 'vitest';
import { compare } from '../../dist/index.js';
import { resultsOf } from '../support.js';
import { results } from './support.js';

const side = (cpu_pct, spec = {}) => results([{ cpu_pct }], { spec });
const atMost = (at_most) => ({ expect: [{ claim: 'It is cheap', metric: 'cpu_pct', at_most }] });
const looser = { thresholds: { cpu_pct: 50 } };

test.each([
  ['a claim that no longer holds', side(50, atMost(50.5)), side(51, atMost(50.5)), 'failed'],
  ['a claim that is loosened to fit', side(50, atMost(50.5)), side(51, atMost(60)), 'undecided'],
  ['a claim that is dropped', side(50, atMost(50.5)), side(51), 'undecided'],
  ['a claim that never held', side(50, atMost(40)), side(51, atMost(40)), 'passed'],
  ['a threshold that is loosened to fit', side(50), side(60, looser), 'undecided'],
  ['a threshold that is loosened for later', side(50), side(51, looser), 'passed'],
  ['a threshold that was loose already', side(50, looser), side(60, looser), 'passed'],
  ['a new variant', side(50), results([{ cpu_pct: 50 }, { variant: 'w', repeat: 1 }]), 'undecided'],
])('%s', (_, base, current, outcome) => {
  expect(compare(base, current).outcome).toBe(outcome);
});

test('a new variant that delivers nothing says so', () => {
  const current = results([{}, { variant: 'w', repeat: 1, throughput_mbps: 0 }]);
  expect(compare(results([{}]), current).experiments[0].notJudged).toEqual([
    expect.stringContaining('Nothing is delivered'),
  ]);
});

test('a spec that can no longer be built fails, and one that never could does not', async () => {
  const [sound, broken] = await Promise.all(
    [1000, 10].map((us) => resultsOf({ 'traffic.samples': 100, 'system.timer.budget_us': us })),
  );
  expect(compare(sound, broken).experiments[0].defects).toEqual([
    expect.stringContaining('timer.budget_us cannot be built'),
  ]);
  expect(compare(broken, broken).outcome).toBe('passed');
});

test.each([
  [{ metric: 'cpu_pct' }, 'passed'],
  [{ metric: 'cpu_pct', experiment: 'e' }, 'passed'],
  [{ metric: 'rtt_median_us' }, 'failed'],
])('more CPU, with %j accepted, has %s', (accepted, outcome) => {
  expect(compare(side(50), side(60), { accept: [accepted] }).outcome).toBe(outcome);
});
