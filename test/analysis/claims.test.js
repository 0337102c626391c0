import { expect, test } from 'vitest';
import { checkClaims } from '../../dist/analysis/expect.js';
import { results } from './support.js';

test('a claim holds, fails, is a known miss or is not checked', () => {
  const claim = (more) => ({ claim: 'c', metric: 'throughput_mbps', ...more });
  const expectations = [
    claim({ where: { x: 1 }, about: 104, tolerance_pct: 5 }),
    claim({ at_least: 150 }),
    claim({ at_least: 150, known_miss: 'why' }),
    claim({ where: { x: 2 }, relative_to: { x: 1 }, at_least: 2 }),
    claim({ where: { x: 3 }, at_least: 0 }),
    claim({ metric: 'cpu_pct', at_most: 100 }),
  ];
  const outcomes = checkClaims(
    results([{}, { x: 2, repeat: 1, throughput_mbps: 200 }], { spec: { expect: expectations } }),
  );
  expect(outcomes.map(({ status, simulated }) => `${status}: ${simulated}`)).toEqual([
    'holds: 100',
    'fails: 100 to 200',
    'known miss: 100 to 200',
    'holds: 2.000×',
    'not checked: ',
    'fails: not measured',
  ]);
});

const check = (rows, claim) =>
  checkClaims(
    results(
      rows.map((row) => ({ repeat: 1, ...row })),
      { spec: { expect: [{ claim: 'c', ...claim }] } },
    ),
  )[0];

test.each([
  [{ about: 125, tolerance_pct: 20 }, 'holds', 'throughput_mbps 125 ± 20%'],
  [{ about: 125, tolerance_pct: 19 }, 'fails', 'throughput_mbps 125 ± 19%'],
  [{ about: 100.5 }, 'fails', 'throughput_mbps 100.5 ± 0%'],
  [{ at_least: 100, at_most: 100 }, 'holds', 'throughput_mbps ≥ 100, ≤ 100'],
  [{ at_most: 99 }, 'fails', 'throughput_mbps ≤ 99'],
])('that 100 is %j %s', (bounds, status, expected) => {
  expect(check([{}], { metric: 'throughput_mbps', ...bounds })).toMatchObject({ status, expected });
});

test("a claim on latency is about each busy client, one on a neighbour's figure about each neighbour, and others about the total", () => {
  const rows = [
    { client: 'A', rtt_median_us: 10, throughput_mbps: 30 },
    { client: 'B', rtt_median_us: 90, throughput_mbps: 70 },
    { client: 'C', requested_mbps: 0, throughput_mbps: 0 },
    { client: 'loop', requested_mbps: 0, missed_periods: 7 },
    { client: 'total', rtt_median_us: 50 },
  ];
  const claims = [
    { metric: 'rtt_median_us' },
    { metric: 'rtt_median_us', where: { client: 'total' } },
    { metric: 'missed_periods' },
    { metric: 'missed_periods', where: { x: 2 } },
    { metric: 'rtt_median_us', where: { x: 2 } },
    { metric: 'throughput_mbps' },
    { metric: 'throughput_mbps', where: { client: 'A' }, relative_to: { client: 'B' } },
    { metric: 'throughput_mbps', where: { client: 'A' }, relative_to: { client: 'C' } },
    { metric: 'throughput_mbps', relative_to: { x: 2 } },
    { metric: 'cpu_pct', table: 'cores' },
  ];
  expect(claims.map((claim) => check(rows, claim).simulated)).toEqual([
    '10 to 90',
    '50',
    '7',
    '',
    '',
    '100',
    '0.429×',
    'not measured',
    '',
    '',
  ]);
});
