// Which remedies are tried, and which of them is given.
import { describe, expect, test } from 'vitest';
import { chooseRemedy } from '../../dist/analysis/explain/advice.js';
import { whyTooClose } from '../../dist/analysis/trust.js';

const ERROR = { throughput: 2, cpu: 5, rtt: 10 };

describe('the remedy given', () => {
  function measured({ A = 400, B = 400, rtt = 1000, p99 = 2000, loss = 0, cpu = 50, missed = 10, cores = 1 } = {}) {
    const client = (name, throughputMbps) => ({
      name,
      throughputMbps,
      lossPct: loss,
      rtt: { medianUs: name === 'A' ? rtt : 1000, p99Us: p99 },
    });
    const idle = { name: 'C', requestedMbps: 0, throughputMbps: 0, rtt: null };
    return {
      ...{
        clients: [client('A', A), client('B', B), idle],
        total: client('total', A + B),
        cpuPct: cpu,
        cores: Array(cores),
      },
      others: [{ name: 'loop', periods: 1000, missedPeriods: 10 * missed }],
    };
  }
  const choose = (trials, client) =>
    chooseRemedy(
      measured(),
      trials.map((each, set) => ({ set, after: measured(each) })),
      ERROR,
      client,
    );

  test.each([
    [{ A: 407, B: 407 }, null],
    [{ A: 409, B: 409 }, /total throughput.* 800 .* 818 .*no client gets worse/],
    [{ A: 420, B: 391 }, /A's throughput.* 400 .* 420 .*B's throughput.* 400 .* 391 /],
    [{ A: 420, B: 393, p99: 2190, missed: 10.4 }, /no client gets worse/],
    [{ A: 500, B: 250 }, null],
    [{ rtt: 910 }, null],
    [{ rtt: 890, p99: 2210, cpu: 60, cores: 2 }, /A's median.* 1000 .* 890 .* 60%.* 2 cores.*A's p99.* 2000 .* 2210/],
    [{ rtt: 500, loss: 1 }, null],
    [{ rtt: 500, missed: 10.6 }, null],
    [{ A: 500, rtt: 1200, missed: 20 }, /A's median.* 1000 .* 1200 .*loop.* 20%.* 10%/],
    [{ missed: 9.6 }, null],
    [{ missed: 9.4, rtt: 100 }, /^loop.* 9.4%.* 10%/],
  ])('for %j has the effect %s', (after, effect) => {
    expect(choose([after])?.effect ?? null).toEqual(effect && expect.stringMatching(effect));
  });

  test.each([
    ['more throughput before a shorter RTT', [{ rtt: 100 }, { A: 420 }], 1],
    [
      "the total before one client's share",
      [
        { A: 500, B: 300 },
        { A: 410, B: 410 },
      ],
      1,
    ],
    ['the larger gain, whatever its CPU', [{ A: 500 }, { A: 530, cpu: 90 }], 1],
    ['the cheaper of two gains within 2%', [{ A: 510 }, { A: 500, cpu: 48 }], 1],
    ['the first where the CPU is within a point', [{ A: 500 }, { A: 510, cpu: 49.5 }], 0],
    ['the cheaper of two RTTs within 10%', [{ rtt: 500 }, { rtt: 540, cpu: 40 }, { rtt: 600, cpu: 10 }], 1],
    ['the fewer missed periods', [{ missed: 5, cpu: 10 }, { missed: 0 }], 1],
  ])('is %s', (_, trials, chosen) => {
    expect(choose(trials).set).toBe(chosen);
  });

  test('for one client must help that one, whatever the others lose', () => {
    const trials = [{ B: 900 }, { A: 500, B: 10 }, { missed: 0 }];
    expect(choose(trials, 'A').effect).toMatch(/^A's throughput rises from 400 to 500/);
    expect(choose([trials[0], trials[2]], 'A')).toBe(null);
  });

  test('is in doubt where the gap is within twice the error of its figure', () => {
    expect(choose([{ A: 430 }]).doubt).toContain('too small to trust');
    expect(choose([{ A: 440 }]).doubt).toBeNull();
    expect(choose([{ rtt: 850 }]).doubt).toContain('too small to trust');
    expect(choose([{ rtt: 800 }]).doubt).toBeNull();
    expect(whyTooClose('cpu_pct', 95, 105, ERROR)).toMatch(/^a gap of 10% .* off by 5%/);
    expect(whyTooClose('cpu_pct', 94, 106, ERROR)).toBe(null);
    expect(whyTooClose('loss_pct', 0, 0, ERROR)).toMatch(/^a gap of 0% /);
  });
});
