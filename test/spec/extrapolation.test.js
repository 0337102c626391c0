import { expect, test } from 'vitest';
import { whyTooClose } from '../../dist/analysis/trust.js';
import { extrapolationsOf } from '../../dist/results/caveats.js';
import { cli, folderWith, input, json, read, resultsOf, specOf } from '../support.js';

const two = { A: {}, B: {} };
const upstream = (system, more) => ({ platform: 'maaxboard', system: { protocol: 'upstream', ...system }, ...more });

test.each([
  [{}, null],
  [{ system: { clients: two } }, null],
  [upstream({ clients: { A: {}, B: { app: 'idle' } } }), null],
  [{ traffic: { arrivals: 'poisson' } }, 'arrivals that are not paced'],
  [upstream({ clients: two }), "several busy clients under today's sDDF"],
  [
    upstream({ clients: two }, { traffic: { transport: 'tcp' } }),
    "several busy clients under today's sDDF, several busy clients under TCP",
  ],
  [{ system: { clients: { A: { fault: 7 } } } }, 'a client that misbehaves'],
  [{ system: { driver: { budget_us: 200 } } }, 'a driver budget other than 100 µs in 400'],
  [{ system: { driver: { period_us: 800 } } }, 'a driver budget other than 100 µs in 400'],
])('%j is extrapolation for this reason: %s', (spec, reason) => {
  expect(specOf(spec).cases[0].extrapolation).toBe(reason);
});

test('a platform that was fitted on a feature covers it', () => {
  const folder = folderWith({ 'mine.yaml': { extends: 'imx8mm', fitted_on: { features: ['unpaced-arrivals'] } } });
  expect(specOf({ platform: `${folder}/mine.yaml`, traffic: { arrivals: 'bursts' } }).cases[0].extrapolation).toBe(
    null,
  );
});

test('what a platform was fitted on is given from its least to its greatest, or as its one value', () => {
  const reason = (packet_bytes) => {
    const folder = folderWith({ 'mine.yaml': { extends: 'imx8mm', fitted_on: { packet_bytes } } });
    return specOf({ platform: `${folder}/mine.yaml`, 'traffic.packet_bytes': 64 }).cases[0].extrapolation;
  };
  expect(reason([1472, 512])).toContain('(fitted on 512 to 1472)');
  expect(reason([512])).toContain('(fitted on 512)');
});

test('a reason that several points share is said once', async () => {
  const results = await resultsOf({
    'traffic.samples': 100,
    'traffic.arrivals': 'poisson',
    variants: { slow: { 'hardware.clock_mhz': 600 }, dear: { 'costs.copier_cycles': 22_000 } },
  });
  const [sentence] = extrapolationsOf(results);
  expect(['not paced', 'clock of 600', 'copier_cycles'].map((reason) => sentence.split(reason).length - 1)).toEqual([
    1, 1, 1,
  ]);
  const [withoutManifest] = extrapolationsOf({ ...results, manifest: undefined });
  expect(withoutManifest).toMatch(/clock of 600.*copier_cycles/);
});

test('a gap is trusted beyond twice the error of its own metric', () => {
  const error = { throughput: 1, cpu: 3, rtt: 8 };
  const close = (metric, to) => whyTooClose(metric, 100, to, error) !== null;
  expect(close('throughput_mbps', 101.9)).toBe(true);
  expect(close('throughput_mbps', 102.1)).toBe(false);
  expect(close('cpu_pct', 106)).toBe(true);
  expect(close('cpu_pct', 106.3)).toBe(false);
  expect(close('rtt_p99_us', 117)).toBe(true);
  expect(close('rtt_p99_us', 118)).toBe(false);
});

test('a run says what error to expect, from runs that were not fitted', async () => {
  const folder = folderWith({
    'p.yaml': {
      extends: 'imx8mm',
      error_pct: { throughput: 1, cpu: 2, rtt: 9 },
      unfitted_error_pct: { throughput: 3, cpu: 4, rtt: 5 },
    },
    's.yaml': { platform: 'p.yaml', traffic: { samples: 500 } },
  });
  expect((await cli(folder, 'run', 's.yaml', '--no-charts')).stdout).toMatch(
    /3% on throughput, 4% on CPU and 9% on the median RTT/,
  );
});

test('a livelock is said to be unconfirmed, at the points where it is predicted', async () => {
  const folder = folderWith({ 's.yaml': read(input('small-packets.yaml')) });
  const { experiments } = await json(
    folder,
    'run',
    's.yaml',
    '--no-charts',
    '--set',
    'traffic.load_mbps=[300, 700]',
    '--set',
    'traffic.samples=2000',
  );
  expect(experiments[0].rows.filter(({ client }) => client === 'total').map(({ doubt }) => doubt)).toEqual([
    null,
    expect.stringMatching(/livelock.*nobody has seen.*examples\/livelock.yaml/),
  ]);
});
