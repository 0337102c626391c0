// This build beside the released one, as whole processes:
//   npm run bench -- [--rounds N] [--packets N] [--peer 'COMMAND'] [PART...]
// The parts are chapter, accuracy, rate, memory, start and builtin. The peer is run as `COMMAND N`, and must echo N packets.
import { existsSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execaSync } from 'execa';
import { median } from 'simple-statistics';
import { accuracy } from './accuracy.js';
import { builtin } from './builtin.js';
import { BIN, CHAPTER_7, runCommand, scratch, timed } from './process.js';
import { buildReleased } from './released.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    packets: { type: 'string', default: '10000000' },
    rounds: { type: 'string', default: '3' },
    peer: { type: 'string' },
  },
});
const [packets, rounds] = [Number(values.packets), Number(values.rounds)];
const BUILDS = { released: buildReleased(), current: BIN };

/** Prints the median of a figure for each build. They take turns, so that both meet the same machine. */
function sideBySide(what, measure, times = rounds) {
  const runs = Array.from({ length: times }, () => Object.values(BUILDS).map(measure));
  const [released, current] = [0, 1].map((i) => median(runs.map((round) => round[i])));
  console.log(
    `${what}: released ${released.toFixed(2)}, current ${current.toFixed(2)} (${(current / released).toFixed(2)} times)`,
  );
  return { released, current };
}

function chapter() {
  sideBySide("Chapter 7's experiments, CPU s", (bin) => timed(runCommand(bin, CHAPTER_7, '--no-charts')).cpuSeconds);
  const cold = (bin, specs) =>
    timed([process.execPath, bin, 'run', ...specs, '--out', mkdtempSync(join(scratch, 'cold-')), '--no-cache']);
  const runs = Array.from({ length: rounds }, () => [
    cold(BUILDS.released, CHAPTER_7),
    cold(BIN, CHAPTER_7),
    cold(BIN, ['chapter7']),
  ]);
  const of = (i, figure) => median(runs.map((round) => round[i][figure]));
  for (const [i, what] of ['released', 'current', 'current, as "run chapter7"'].entries()) {
    const ratio = median(runs.map((round) => round[i].cpuSeconds / round[0].cpuSeconds));
    console.log(
      `The same with charts, cold, ${what}: ${of(i, 'cpuSeconds').toFixed(1)} CPU s (${ratio.toFixed(2)} times), ${of(i, 'wallSeconds').toFixed(1)} s by the clock`,
    );
  }
  sideBySide('The same with charts, run again, CPU s', (bin, i) => {
    const own = join(scratch, `again-${i}`);
    const command = [process.execPath, bin, 'run', ...CHAPTER_7, '--out', own, '--cache-dir', join(own, 'cache')];
    if (!existsSync(own)) timed(command);
    return timed(command).cpuSeconds;
  });
}

function rate() {
  // A machine's cores can differ in speed by half, so a ratio means something only if both sides had the same one.
  const core = /(\d+)\s*$/.exec(execaSync('taskset', ['-cp', `${process.pid}`], { reject: false }).stdout ?? '')?.[1];
  const pinned = core === undefined ? [] : ['taskset', '-c', core];
  const usPerPacket = (command, count) => (1e6 * timed([...pinned, ...command]).cpuSeconds) / count;
  const spec = { traffic: { load_mbps: 900, samples: packets } };
  const own = sideBySide('900 Mb/s, CPU µs a packet', (bin) =>
    usPerPacket(runCommand(bin, spec, '--no-charts', '--jobs', '1'), packets),
  );
  if (values.peer === undefined) return;
  const peer = (count) => usPerPacket(['sh', '-c', `${values.peer} ${count}`], count);
  // A peer may build itself on first use.
  peer(1);
  const us = median(Array.from({ length: rounds }, () => peer(1e6)));
  console.log(
    `The peer: ${us.toFixed(2)} µs; released ${(us / own.released).toFixed(1)} times its rate, current ${(us / own.current).toFixed(1)}`,
  );
}

function memory() {
  const peak = (what, spec, ...flags) =>
    sideBySide(`${what}, peak MB`, (bin) => timed(runCommand(bin, spec, ...flags)).peakMb, 1);
  for (const samples of [1e6, 1e7]) peak(`${samples} samples`, { traffic: { load_mbps: 900, samples } }, '--no-charts');
  for (const budgets of [20, 200]) {
    const sweep = {
      'traffic.load_mbps': { from: 5, to: 500, step: 5 },
      'system.driver.budget_us': { from: 101, to: 100 + budgets, step: 1 },
    };
    peak(`${100 * budgets} short points with charts`, { 'traffic.samples': 100, sweep });
  }
}

function start() {
  sideBySide('--help, s', (bin) => timed([process.execPath, bin, '--help']).wallSeconds, 11);
}

for (const [name, part] of Object.entries({ chapter, accuracy, rate, memory, start, builtin }))
  if (positionals.length === 0 || positionals.includes(name)) await part();
