import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { cli, folderWith, json, read, readCsv } from '../support.js';

test('calibrate recovers known costs from simulated data, reproducibly, and fidelity then finds little error', async () => {
  const spec = {
    'traffic.samples': 10_000,
    'sweep.traffic.load_mbps': [100, 300, 500, 700, 900],
    measured: { default: 'sweep.csv' },
  };
  const truth = { client_tx_cycles: 2000, driver_irq_cycles: 900, delay_us: 200 };
  const folder = folderWith({
    's.yaml': spec,
    'truth.yaml': 'extends: imx8mm\ncosts: {client_tx_cycles: 2000, driver_irq_cycles: 900}\ntestbed: {delay_us: 200}',
  });
  await cli(folder, 'run', 's.yaml', '--no-charts', '--set', 'platform=truth.yaml', '--set', 'seed=9');
  const rows = readCsv(folder, 'results/s/results.csv').filter(({ client }) => client === 'total');
  const lines = rows.map((row) => [
    row.requested_mbps,
    row.throughput_mbps,
    row.rtt_median_us,
    row.rtt_mean_us,
    row.cpu_pct,
  ]);
  writeFileSync(join(folder, 'sweep.csv'), [['requested', 'received', 'median', 'mean', 'CPU %'], ...lines].join('\n'));

  const args = ['calibrate', 's.yaml', '--measured', '.', '--fit', Object.keys(truth).join(',')];
  const { fitted } = await json(folder, ...args, '--out', 'a.yaml');
  expect(fitted).toHaveLength(3);
  for (const { name, to } of fitted) expect(Math.abs(to / truth[name.split('.')[1]] - 1), name).toBeLessThan(0.15);
  await cli(folder, ...args, '--out', 'b.yaml', '--no-cache', '--jobs', '1');
  expect(read(folder, 'b.yaml')).toBe(read(folder, 'a.yaml'));
  expect(parse(read(folder, 'a.yaml')).fitted_to[0]).toBe('sweep (s, default; 5 points)');

  const errorOf = async (platform) =>
    (await json(folder, 'fidelity', 's.yaml', '--measured', '.', '--platform', platform)).platforms[0].overall.cpu;
  expect(await errorOf('a.yaml')).toBeLessThan(1);
  expect(await errorOf('imx8mm')).toBeGreaterThan(5);
  const { warnings } = await json(
    folder,
    'calibrate',
    's.yaml',
    '--measured',
    '.',
    '--fit',
    'client_rx_cycles,client_tx_cycles',
    '--rounds',
    '2',
  );
  expect(warnings).toContainEqual(
    expect.stringMatching(/cannot tell costs.client_rx_cycles apart from costs.client_tx_cycles/),
  );
});
