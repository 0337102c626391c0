// Every column of a simulation's tables, against arithmetic.
import { expect, test } from 'vitest';
import { resultsOf } from '../support.js';

// 1250 bytes are 10,000 bits, so 10 Mb/s is a packet every millisecond. Each is alone on the board, whose clock is 1 GHz.
const PACKETS = 1000;
const { tables } = await resultsOf({
  platform: 'maaxboard',
  system: { protocol: 'upstream', driver: { budget_us: 400 }, clients: { A: { work_cycles: 50_000 } } },
  traffic: { load_mbps: 10, packet_bytes: 1250, generators: 1, duration_ms: PACKETS, interval_ms: 250 },
});
const rowsOf = (table, where = {}) =>
  tables[table].rows.filter((row) => Object.entries(where).every(([key, value]) => row[key] === value));
const sum = (rows, column) => rows.reduce((total, row) => total + row[column], 0);
const near = (value, share = 0.005) => ({
  asymmetricMatch: (actual) => Math.abs(actual - value) <= share * Math.abs(value),
  toString: () => `near ${value}`,
});
const [total] = rowsOf('results', { client: 'total' });

test('results.csv', () => {
  expect(total).toMatchObject({
    requested_mbps: 10,
    sent_mbps: near(10),
    throughput_mbps: near(10),
    loss_pct: 0,
    samples: near(PACKETS),
  });
  expect(total.cpu_pct).toEqual(near((100 * total.cycles_per_packet * PACKETS) / 1e9));
  // Outside the board: 49 µs of delay, 18 of moderation, and 1316 bytes on the wire each way.
  const outsideUs = 49 + 18 + (2 * 1316 * 8) / 1000;
  expect(total.rtt_median_us - total.board_median_us).toEqual(near(outsideUs, 0.01));
  expect(total.board_median_us).toEqual(near(70, 0.15));
  const rising = ['rtt_min_us', 'rtt_median_us', 'rtt_mean_us', 'rtt_max_us'].map((column) =>
    Math.round(total[column]),
  );
  expect(rising).toEqual(rising.toSorted((a, b) => a - b));
  expect(total.rtt_p99_us).toBeLessThanOrEqual(total.rtt_max_us);
  expect(total.board_p99_us).toBeLessThanOrEqual(total.board_p999_us);
  expect(total.rtt_stddev_us).toBeLessThan(2);
});

test('cores.csv and components.csv', () => {
  const [core] = rowsOf('cores');
  const components = rowsOf('components');
  expect(core).toMatchObject({
    cpu_pct: near(total.cpu_pct),
    lock_wait_pct: 0,
    kernel_pct: near(sum(components, 'kernel_cycles') / 1e7),
  });
  expect(core.user_pct + core.kernel_pct).toEqual(near(core.cpu_pct));
  expect(sum(components, 'cpu_pct')).toEqual(near(total.cpu_pct));
  expect(sum(components, 'cycles_per_packet')).toEqual(near(total.cycles_per_packet));
  // The copier wakes once for each packet: 1471 cycles, 200 for its descriptors, and 957 for each KiB of 1292 bytes.
  const [copier] = rowsOf('components', { component: 'A.copier' });
  expect(copier).toMatchObject({
    core: 0,
    wakeups: near(PACKETS),
    batch_size: 1,
    throttled_pct: 0,
    kernel_entries: near(2 * PACKETS, 0.02),
    cpu_pct: near(copier.cycles / 1e7),
  });
  expect((copier.cycles - copier.kernel_cycles) / PACKETS).toEqual(near(1471 + 200 + (957 * 1292) / 1024));
});

test('queues.csv, by Little’s law', () => {
  // A packet stays in its queue while the client works on it.
  const [queue] = rowsOf('queues', { queue: 'A.client_rx_used' });
  expect(queue).toMatchObject({ capacity: 512, occupancy_max: 1, drops: 0, occupancy_mean: near(0.056, 0.05) });
});

test('rtt.csv, percentiles.csv and distribution.csv', () => {
  expect(sum(rowsOf('rtt', { client: 'A' }), 'mean_us')).toEqual(near(total.rtt_mean_us));
  expect(rowsOf('rtt', { client: 'A', stage: 'testbed' })[0].mean_us).toEqual(near(49 + 18));
  expect([50, 99].map((percentile) => rowsOf('percentiles', { percentile })[0].rtt_us)).toEqual([
    total.rtt_median_us,
    total.rtt_p99_us,
  ]);
  expect([0, 0.5, 1].map((fraction) => rowsOf('distribution', { fraction })[0].rtt_us)).toEqual([
    total.rtt_min_us,
    total.rtt_median_us,
    total.rtt_max_us,
  ]);
});

test('timeline.csv', () => {
  const same = {
    throughput_mbps: near(10, 0.01),
    loss_pct: 0,
    rtt_median_us: near(total.rtt_median_us),
    cpu_pct: near(total.cpu_pct, 0.02),
  };
  expect(rowsOf('timeline', { client: 'total' })).toMatchObject(
    [0, 250, 500, 750].map((time_ms) => ({ time_ms, ...same })),
  );
});
