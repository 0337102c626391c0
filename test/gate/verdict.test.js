import { describe, expect, test } from 'vitest';
import { measuredAs } from '../../dist/gate/measuring.js';
import { summariseComparison } from '../../dist/report/comparison/summary.js';
import { judgeSubjects } from '../../dist/gate/verdict.js';
import { runnerHere, specOf } from '../support.js';

// A neighbour that holds the core for under a tenth of the time delays the tail, and not the median.
const beside = (busyUs) =>
  specOf({
    'traffic.samples': 3000,
    'system.others.loop': { priority: 200, every_us: 20_000, work_us: busyUs },
    'traffic.load_mbps': 100,
    thresholds: { cpu_pct: 100, response_p99_us: 1000 },
  });

test('the gate fails a change that lengthens only the tail of the RTT', async () => {
  const subject = { file: 'a.yaml', name: 'a', base: beside(500), current: beside(1500), facts: [] };
  const { outcome, experiments } = await judgeSubjects([subject], runnerHere(), {});
  const worse = experiments[0].differences.filter(({ verdict }) => verdict === 'regression');
  expect(outcome).toBe('failed');
  expect(worse.map(({ metric }) => metric)).toEqual(['rtt_p99_us']);
});

describe("a change is held to the base's claim", () => {
  const restart = (down_ms, more = {}, claim = {}) =>
    specOf({
      platform: 'maaxboard',
      system: { protocol: 'upstream' },
      traffic: { load_mbps: 100, duration_ms: 1000, interval_ms: 10 },
      events: { r: { at_ms: 20, restart: 'A', down_ms } },
      thresholds: { loss_pct: 100, throughput_mbps: 100, cpu_pct: 100 },
      expect: [{ claim: 'Little is lost', table: 'timeline', metric: 'loss_pct', at_most: 20, ...claim }],
      ...more,
    });
  const judged = (base, changed) => {
    const subject = { file: 'a.yaml', name: 'a', base, ...measuredAs(base, changed) };
    return judgeSubjects([subject], runnerHere(), {});
  };

  test.each([
    ['a longer restart', restart(9), 'failed'],
    ['that with a coarser interval', restart(9, { 'traffic.interval_ms': 100 }), 'failed'],
    ['a coarser interval alone', restart(1, { 'traffic.interval_ms': 100 }), 'passed'],
    ['no event', restart(1, { events: {} }), 'undecided'],
    [
      "an event beyond the base's end",
      restart(1, { 'traffic.duration_ms': 2000, 'events.r.at_ms': 1500 }),
      'undecided',
    ],
  ])('with %s', async (_, changed, outcome) => {
    const judgement = await judged(restart(1), changed);
    expect(judgement.outcome).toBe(outcome);
    expect(summariseComparison(judgement).lead.join().includes('"Little is lost"')).toBe(outcome !== 'passed');
  });
});

test('two flows that have changed places are named as the cause', async () => {
  const flows = { x: { via: ['f'] }, y: { via: ['f'] } };
  const [base, current] = [flows, { y: flows.y, x: flows.x }].map((own) =>
    specOf({ 'traffic.samples': 100, system: { protocol: 'upstream', forwarders: { f: {} }, flows: own } }),
  );
  const judgement = await judgeSubjects([{ file: 'a.yaml', name: 'a', base, current, facts: [] }], runnerHere(), {});
  expect(summariseComparison(judgement).lead[0]).toContain(
    'The order of the flows, which is their order of service, went from x, y to y, x.',
  );
});
