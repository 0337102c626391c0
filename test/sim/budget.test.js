import { describe, expect, test } from 'vitest';
import { Budget } from '../../dist/sim/sel4/budget.js';

const state = (budget) => ({
  head: [budget.headStart, budget.headAmount],
  tail: budget.tailAmount > 0 ? [budget.tailStart, budget.tailAmount] : null,
});

/** The driver's budget after it has run for each [start, duration]. */
function after(...runs) {
  const budget = new Budget(100, 400, 20);
  for (const [start, duration] of runs) {
    budget.activate(start);
    budget.charge(duration);
  }
  return state(budget);
}

describe('a budget of 100 in every 400', () => {
  test('returns time one period after its use began', () => {
    expect(after([50, 30])).toEqual({ head: [80, 70], tail: [450, 30] });
  });

  test('delays the tail so that it ends where the newer refill would have', () => {
    // The second refill would run from 600 to 620, so the 50 together start at 570.
    expect(after([50, 30], [200, 20])).toEqual({ head: [220, 50], tail: [570, 50] });
  });

  test('merges a tail that starts by the time the head ends, and not one that starts later', () => {
    expect(after([50, 30], [380, 10])).toEqual({ head: [390, 90], tail: [780, 10] });
    expect(after([50, 30], [379, 10])).toEqual({ head: [389, 60], tail: [749, 40] });
  });

  test('folds a head below the minimum into the tail, which starts that much earlier', () => {
    expect(after([0, 85])).toEqual({ head: [385, 100], tail: null });
    expect(after([0, 80])).toEqual({ head: [80, 20], tail: [400, 80] });
  });

  test('sleeps for 300 when woken often, although it has used little in any one period', () => {
    const runs = Array.from({ length: 9 }, (_, i) => [200 * i, 10]);
    expect(after(...runs)).toEqual({ head: [1610 + 300, 100], tail: null });
  });

  test('takes an overrun out of the next refill', () => {
    expect(after([0, 103])).toEqual({ head: [403, 97], tail: [800, 3] });
  });
});

test('a budget that equals its period is a timeslice, and starts afresh when it is spent', () => {
  const budget = new Budget(100, 100, 20);
  budget.charge(30);
  expect(budget.headAmount).toBe(70);
  budget.charge(60);
  expect(state(budget)).toMatchObject({ head: [expect.anything(), 100], tail: null });
});
