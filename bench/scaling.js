// How time and memory grow with workers, samples and points, and how long the CLI takes to start.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { BIN, median, scratch, timed, timedRun } from './process.js';

function compare(what, a, b) {
  const show = ({ wallSeconds, peakMb }) => `${wallSeconds.toFixed(1)} s, ${peakMb.toFixed(0)} MB`;
  console.log(`${what}: ${show(a)} against ${show(b)}: ${(a.wallSeconds / b.wallSeconds).toFixed(2)} times`);
}

const commands = { 'node -e 0': ['-e', '0'], '--help': [BIN, '--help'], check: [BIN, 'check', 'multicore'] };
const starts = Array.from({ length: 21 }, () =>
  Object.values(commands).map((args) => timed([process.execPath, ...args]).wallSeconds),
);
const seconds = Object.keys(commands).map((_, i) => median(starts.map((round) => round[i])));
Object.keys(commands).forEach((name, i) =>
  console.log(`${name}: ${(1000 * seconds[i]).toFixed(0)} ms, ${(seconds[i] / seconds[0]).toFixed(1)} times`),
);

const chapter = (jobs) => timedRun('experiments', '--no-charts', '--jobs', jobs);
compare('Chapter 7, one worker against two', chapter('1'), chapter('2'));

const samples = (count) => timedRun({ traffic: { load_mbps: 900, samples: count } }, '--no-charts', '--jobs', '1');
compare('20,000,000 samples against 2,000,000', samples(2e7), samples(2e6));

const points = (budgets) =>
  timedRun({
    'traffic.samples': 100,
    sweep: {
      'traffic.load_mbps': { from: 5, to: 500, step: 5 },
      'system.driver.budget_us': { from: 101, to: 100 + budgets, step: 1 },
    },
  });
const few = points(20);
compare('20,000 short points against 2,000, with charts', points(200), few);
console.log(`Its report: ${(statSync(join(scratch, 'reports/bench/index.html')).size / 1e6).toFixed(1)} MB`);
