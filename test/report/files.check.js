// What a later run or plot keeps of a report's files, and what it replaces.
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drawnBefore } from '../../dist/report/chart-files.js';
import { chartsOf } from '../../dist/report/charts/index.js';
import { readResults } from '../../dist/results/store.js';
import { cli, folderWith, read } from '../support.js';
import { BARS, LOAD } from './support.js';

test('PDFs that are only kept up to date stay in the paper style, until another is asked for', async () => {
  const folder = folderWith({ 'a.yaml': { traffic: { samples: 300 }, charts: [] } });
  const widthAfter = async (...command) => {
    await cli(folder, ...command);
    return Number(/MediaBox \[0 0 ([\d.]+)/.exec(read(folder, 'reports/a/cycles.pdf'))[1]) * (25.4 / 72);
  };
  await cli(folder, 'run', 'a.yaml', '--format', 'pdf', '--style', 'paper');
  expect(await widthAfter('run', 'a.yaml', '--set', 'traffic.load_mbps=200')).toBeCloseTo(85, 1);
  expect(await widthAfter('plot', 'results/a', '--style', 'screen')).toBeGreaterThan(100);
});

test('plot --spec changes the figures of stored results, keeps PDFs up to date, and leaves the user’s files', async () => {
  const figures = {
    title: 'Später 日',
    charts: [{ type: 'custom', name: 'mine', vega_lite: BARS }],
    tables: [{ name: 'new', columns: ['cpu_pct'] }],
  };
  const first = {
    traffic: { samples: 300 },
    sweep: { [LOAD]: [100, 200] },
    charts: [],
    tables: [{ name: 'old', columns: ['cpu_pct'] }],
  };
  const folder = folderWith({ 'a.yaml': first, 'figures.yaml': figures });
  await cli(folder, 'run', 'a.yaml', '--format', 'pdf');
  writeFileSync(join(folder, 'reports/a/notes.md'), 'mine');
  expect(await cli(folder, 'plot', 'results/a', '--spec', 'figures.yaml')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('font has no 日'),
  });
  const has = (name) => existsSync(join(folder, 'reports/a', name));
  expect(has('mine.pdf')).toBe(true);
  expect(has('cycles.pdf')).toBe(true);
  expect(has('new.tex')).toBe(true);
  expect(has('notes.md')).toBe(true);
  expect(has('old.tex')).toBe(false);
  // The page shows a custom chart as a picture, and never runs its spec.
  expect(read(folder, 'reports/a/index.html')).toMatch(/<h1>Später[^]*<\/svg><\/div><figcaption><a href="mine.svg"/);
});

test('keeps a chart that has not changed, draws a damaged one again, and reports what was broken on purpose', async () => {
  const spec = {
    on_purpose: ['buildable', 'extrapolation'],
    system: { driver: { budget_us: 19 } },
    traffic: { samples: 100, load_mbps: 5 },
  };
  const folder = folderWith({ 's.yaml': spec });
  const { stderr } = await cli(folder, 'run', 's.yaml', '--format', 'pdf');
  expect(stderr).not.toContain('warning');
  expect(read(folder, 'reports/s/index.html')).toContain('On purpose: system.driver.budget_us cannot be built');
  const png = join(folder, 'reports/s/rtt.png');
  const { size } = statSync(png);
  writeFileSync(png, 'cut short');
  await cli(folder, 'plot', 'results');
  expect(statSync(png).size).toEqual(size);
  expect(readdirSync(join(folder, 'reports/s')).filter((name) => name.endsWith('.pdf')).length).toBe(7);
  const [first] = chartsOf(readResults(join(folder, 'results/s')));
  expect(drawnBefore(join(folder, 'reports/s'), first, true).svg).toContain('<svg');
  expect(drawnBefore(join(folder, 'reports/s'), { ...first, spec: { ...first.spec, padding: 1 } }, true)).toBe(
    undefined,
  );
});
