import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSpec } from '../../dist/index.js';
import { Cache } from '../../dist/run/cache.js';
import { runSpecs } from '../../dist/run/experiment.js';
import { filesBelow } from '../../dist/io/files.js';
import { cli, folderWith, json, read, readCsv, runnerHere } from '../support.js';

const TABLES = ['results', 'cores', 'components', 'queues', 'rtt', 'percentiles', 'distribution', 'summary'].map(
  (name) => `${name}.csv`,
);
const SMALL = {
  traffic: { samples: 2000 },
  repeats: 2,
  variants: { sddf: {}, linux: { 'system.stack': 'linux' } },
  sweep: { 'traffic.load_mbps': [100, 900] },
};
const counts = ({ stderr }) => /(\d+) points? simulated and (\d+) from/.exec(stderr).slice(1).map(Number);

test('run writes the tables, the manifest, the charts and a page, and plot writes the same charts', async () => {
  const folder = folderWith({ 'small.yaml': SMALL });
  const { code, stdout } = await cli(folder, 'run', 'small.yaml');
  expect(code).toBe(0);
  expect(stdout).toContain('Report:  reports/small/index.html');
  expect(readdirSync(join(folder, 'results/small')).sort()).toEqual([...TABLES, 'manifest.json'].sort());
  expect(read(folder, 'results/small/results.csv').split('\n')[0]).toBe(
    'experiment,variant,traffic.load_mbps,repeat,seed,client,requested_mbps,sent_mbps,throughput_mbps,loss_pct,' +
      'rtt_min_us,rtt_mean_us,rtt_median_us,rtt_p99_us,rtt_max_us,rtt_stddev_us,cpu_pct,cycles_per_packet,board_median_us,board_p99_us,board_p999_us,samples,bad_packets,converged,extrapolation,shortfall,doubt,buffer_kib',
  );
  const rows = readCsv(folder, 'results/small/results.csv');
  expect(rows.map(({ client, cpu_pct }) => [client, cpu_pct !== ''])).toEqual(
    Array(8)
      .fill([
        ['A', false],
        ['total', true],
      ])
      .flat(),
  );
  expect(JSON.parse(read(folder, 'results/small/manifest.json'))).toMatchObject({
    format_version: 1,
    source: 'simulated',
    spec: { variants: { linux: { settings: { 'system.stack': 'linux' } } } },
  });

  const charts = ['throughput', 'rtt', 'cores', 'percentiles', 'rtt-parts', 'cycles', 'system'].flatMap((name) =>
    ['vl.json', 'svg', 'png'].map((ending) => `${name}.${ending}`),
  );
  expect(readdirSync(join(folder, 'reports/small')).sort()).toEqual([...charts, '.stamps.json', 'index.html'].sort());
  const page = read(folder, 'reports/small/index.html');
  expect(page).toMatch(/aria-label="linux, 900 Mb\/s: \d+ Mb\/s"/);
  expect(page).not.toMatch(/(src|href)="(https?:)?\/\//);
  rmSync(join(folder, 'reports'), { recursive: true });
  expect((await cli(folder, 'plot', 'results/small')).code).toBe(0);
  expect(read(folder, 'reports/small/index.html')).toBe(page);
});

test('only what is new is simulated', async () => {
  const folder = folderWith({ 'board.yaml': 'extends: imx8mm' });
  let spec = {
    platform: 'board.yaml',
    traffic: { samples: 500 },
    repeats: 3,
    variants: { a: {} },
    sweep: { 'traffic.load_mbps': [100] },
  };
  const after = async (change) => {
    writeFileSync(join(folder, 's.yaml'), JSON.stringify((spec = { ...spec, ...change })));
    const runner = runnerHere(new Cache(join(folder, '.cache')));
    await runSpecs([loadSpec(join(folder, 's.yaml'))], runner);
    return [runner.simulated, runner.cached];
  };
  expect(await after({})).toEqual([3, 0]);
  expect(await after({ title: 't', charts: [{ type: 'rtt' }], variants: { b: {} }, repeats: 5 })).toEqual([2, 3]);
  expect(await after({ sweep: { 'traffic.load_mbps': [50, 100], 'system.driver.budget_us': [100, 200] } })).toEqual([
    15, 5,
  ]);
  const [first, second] = filesBelow(join(folder, '.cache'), 2);
  writeFileSync(first, read(first).replace(/"cpuPct":\d/, '"cpuPct":99'));
  writeFileSync(second, '');
  expect(await after({})).toEqual([2, 18]);
  writeFileSync(join(folder, 'board.yaml'), 'extends: imx8mm\ncosts: {wait_cycles: 1}');
  expect(await after({})).toEqual([20, 0]);
  expect((await json(folder, 'cache')).current.points).toBe(40);
  await cli(folder, 'cache', 'clear');
  expect(readdirSync(join(folder, '.cache'))).toEqual([]);
});

test('an untrue claim exits 1, and bad input 2 with no stack trace', async () => {
  const folder = folderWith({
    'a.yaml': { 'traffic.samples': 500, expect: [{ claim: 'fast', metric: 'throughput_mbps', at_least: 200 }] },
  });
  expect(await cli(folder, 'run', 'a.yaml', '--no-charts')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('fails: fast'),
  });
  expect(await cli(folder, 'run', 'multicor')).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/^error: .*Did you mean "multicore"\?\n$/),
  });
});

test('the same spec gives the same bytes for any --jobs, and from the cache', async () => {
  const folder = folderWith({ 'small.yaml': SMALL });
  const runs = { one: ['--jobs', '1', '--no-cache'], three: ['--jobs', '3'], cached: [] };
  for (const [out, flags] of Object.entries(runs)) {
    expect(counts(await cli(folder, 'run', 'small.yaml', '--no-charts', '--out', out, ...flags))).toEqual(
      out === 'cached' ? [0, 8] : [8, 0],
    );
    for (const table of TABLES)
      expect(read(folder, out, 'results/small', table)).toBe(read(folder, 'one/results/small', table));
  }
});
