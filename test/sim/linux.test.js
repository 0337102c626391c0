import { expect, test } from 'vitest';
import { simulate } from '../../dist/sim/simulate.js';
import { pointOf } from '../support.js';

/** Only a send costs anything: 12,000 cycles, which is 10 µs at the lowest clock. */
const FREE = ['irq', 'rx', 'tx_done', 'wakeup', 'switch', 'resume', 'receive', 'remote', 'remote_wake'];
const costs = {
  ...Object.fromEntries(FREE.map((name) => [`linux_${name}_cycles`, 0])),
  copy_kib_cycles: 0,
  linux_send_cycles: 12_000,
};
/** The load at which so many packets come each second. */
const loadOf = (packets) => (packets * 1472 * 8) / 1e6;
const run = (linux, packets, more = {}) =>
  simulate(
    pointOf({
      system: { stack: 'linux', linux, cores: more.cores },
      costs: { ...costs, ...more.costs },
      traffic: { load_mbps: loadOf(packets), samples: more.samples ?? 20_000 },
    }),
  );

test.each([
  // 50% of 1.2 GHz leaves more than a fifth free.
  ['schedutil', 12_000, 50],
  // 1,080 MHz of work needs 1,350, so it gets 1,600.
  ['schedutil', 21_600, 67.5],
  // 1,440 MHz would need 1,800.
  ['schedutil', 28_800, 80],
  ['fixed', 12_000, 37.5],
  ['performance', 12_000, 33.3],
])('under %s, 50,000 sends a second of %d cycles take %d%% of a core', (governor, linux_send_cycles, pct) => {
  const { cpuPct } = run({ preset: 'stock', governor }, 50_000, { costs: { linux_send_cycles }, cores: 2 });
  expect(Math.abs(cpuPct - pct)).toBeLessThan(0.5);
});

test.each([100, 30_000])('a real-time echo in overload gets 95%% of each second, with %d samples too', (samples) => {
  // 25 µs a packet at 1.8 GHz: 40,000 a second.
  const overloaded = (echo) =>
    run({ preset: 'stock', governor: 'performance', echo }, 60_000, {
      costs: { linux_send_cycles: 45_000 },
      cores: 2,
      samples,
    });
  const { total, windowUs } = overloaded('real-time');
  expect(total.throughputMbps / loadOf(38_000)).toBeCloseTo(1, 2);
  expect(Math.round(windowUs) % 1e6).toBe(0);
  expect(total.rtt.maxUs).toBeGreaterThan(50_000);
  expect(overloaded('normal').total.rtt.maxUs).toBeLessThan(6000);
});

test('the softirq preempts the process, so what it spends on dropped packets is lost to the echo', () => {
  // At 1.8 GHz, 5 µs to receive and 20 to echo. 60,000 receives leave 0.7 s, for 35,000 echoes.
  const echoes = (packets) =>
    run({ preset: 'stock', governor: 'performance' }, packets, {
      costs: { linux_rx_cycles: 9000, linux_send_cycles: 36_000 },
    }).total.throughputMbps / loadOf(1);
  expect(echoes(60_000) / 35_000).toBeCloseTo(1, 2);
  expect(echoes(80_000) / 30_000).toBeCloseTo(1, 2);
});

test('only the meter pays for resuming, once for each wake-up', () => {
  // 100 packets a second wake it 100 times, for 250 µs each at 1.6 GHz.
  const cpu = (meter) =>
    run({ meter }, 100, { costs: { linux_resume_cycles: 400_000, linux_send_cycles: 0 }, samples: 300 }).cpuPct;
  expect(cpu('none')).toBeLessThan(0.01);
  expect(cpu('cache-walking') / (0.96 * 2.5)).toBeGreaterThan(0.8);
  expect(cpu('cache-walking') / (0.96 * 2.5)).toBeLessThan(1.01);
});

test.each([
  ['none', 1, 200],
  // The interrupt wakes one core, and the packet then another.
  ['none', 2, 400],
  ['cache-walking', 2, 0],
])(
  'with the meter %s and %d cores, 200 µs to leave idle add %d to a lone packet, and no CPU',
  (meter, cores, addedUs) => {
    const [prompt, slow] = [0, 200].map((idle_exit_us) =>
      simulate(
        pointOf({
          system: { stack: 'linux', linux: { preset: 'stock', meter }, cores },
          hardware: { linux: { idle_exit_us } },
          traffic: { load_mbps: loadOf(100), generators: 1, samples: 100 },
        }),
      ),
    );
    expect(slow.total.rtt.meanUs - prompt.total.rtt.meanUs).toBeCloseTo(addedUs, 0);
    expect(slow.cpuPct).toBeCloseTo(prompt.cpuPct, 2);
  },
);

test('a single setting changes the named set that is in force', () => {
  expect(pointOf({ system: { stack: 'linux', linux: 'stock' } }, 'system.linux.echo=real-time').system.linux).toEqual({
    governor: 'schedutil',
    echo: 'real-time',
    meter: 'none',
  });
});

test('under a precision, a throttled echo is measured until one more second changes nothing', () => {
  const { converged, windowUs } = simulate(
    pointOf({ system: { stack: 'linux', cores: 2 }, traffic: { load_mbps: 950, precision_pct: 1 } }),
  );
  expect(converged).toBe(true);
  expect(Math.round(windowUs)).toBe(2e6);
});
