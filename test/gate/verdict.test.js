import { expect, test } from 'vitest';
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
