// CPU time for each simulated packet, as whole processes, against a peer if one is given:
//   npm run bench -- [--packets N] [--rounds N] [--any-core] [--peer 'COMMAND']
// The peer is run as `COMMAND N`, and must echo N packets.
import { parseArgs } from 'node:util';
import { median, pinToOneCore, timed, timedRun } from './process.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    packets: { type: 'string', default: '2000000' },
    rounds: { type: 'string', default: '3' },
    'any-core': { type: 'boolean' },
    peer: { type: 'string' },
  },
});
const [packets, rounds] = [Number(values.packets), Number(values.rounds)];
const peerCommand = values.peer ?? positionals.join(' ');
const peer = (count) => timed(['sh', '-c', `${peerCommand} ${count}`]);

const CASES = {
  'sDDF, 900 Mb/s': { traffic: { load_mbps: 900, samples: packets } },
  'sDDF, 100 Mb/s': { traffic: { load_mbps: 100, samples: packets } },
  'sDDF, four clients on four cores': {
    extends: 'four-clients',
    ...Object.fromEntries(['variants', 'sweep', 'charts', 'measured', 'expect'].map((key) => [key, null])),
    traffic: { load_mbps: 150, samples: Math.round(packets / 4) },
  },
  'Linux, 500 Mb/s': { 'system.stack': 'linux', traffic: { load_mbps: 500, samples: packets } },
};

// A machine's cores can differ in speed by half, so a ratio means something only if both sides had the same one.
const core = values['any-core'] ? null : pinToOneCore();
// A peer may build itself on first use.
if (peerCommand !== '') peer(1);
const runs = Object.fromEntries(
  [...Object.keys(CASES), ...(peerCommand === '' ? [] : ['peer'])].map((name) => [name, []]),
);
for (let round = 1; round <= rounds; round++) {
  console.error(`Round ${round} of ${rounds}`);
  for (const name in runs)
    runs[name].push(name === 'peer' ? peer(packets) : timedRun(CASES[name], '--jobs', '1', '--no-charts'));
}

const usPerPacket = (name) => (1e6 * median(runs[name].map(({ cpuSeconds }) => cpuSeconds))) / packets;
const row = (name) => ({
  'CPU µs a packet': Number(usPerPacket(name).toFixed(2)),
  ...(name === 'peer' ? {} : { 'peak MB': Math.round(Math.max(...runs[name].map(({ peakMb }) => peakMb))) }),
  ...('peer' in runs ? { "times the peer's rate": Number((usPerPacket('peer') / usPerPacket(name)).toFixed(1)) } : {}),
});
console.log(
  `${packets} packets a run, not counting the warm-up; median of ${rounds}; on ${core === null ? 'any core' : `core ${core}`}`,
);
console.table(Object.fromEntries(Object.keys(runs).map((name) => [name, row(name)])));
