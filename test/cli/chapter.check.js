import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSpec } from '../../dist/index.js';
import { findSpecs } from '../../dist/spec/find.js';
import { folderWith, read, ROOT, sharedCache, start } from '../support.js';

const FIGURES = '3a 3b 4 5a 5b 6a 6b 7a 7b 8 9 10 11 12 13a 13b 14a 14b 15 16 17 18a 18b 19'
  .split(' ')
  .map((end) => `7.${end}`);

test('run chapter7 draws the 24 figures alone, in order, each over its own claims', async () => {
  const folder = folderWith();
  const { code } = await start(folder, ['run', 'chapter7'], { env: { SDDF_BENCH_CACHE: sharedCache() } }).done;
  expect(code).toBe(0);
  expect(readdirSync(join(folder, 'results'))).toHaveLength(15);
  expect(readdirSync(join(folder, 'reports'))).toEqual(['chapter7']);
  expect(readdirSync(join(folder, 'reports/chapter7')).filter((name) => name.endsWith('.svg'))).toHaveLength(24);
  const sections = read(folder, 'reports/chapter7/index.html')
    .match(/<figure[ >].*?<\/figure>/gs)
    .slice(0, 24);
  const under = Object.fromEntries(sections.map((html) => [/href="figure-([^"]*)\.svg/.exec(html)[1], html]));
  expect(Object.keys(under)).toEqual(FIGURES);
  expect(under['7.3a']).toContain('earlier run');
  expect(under['7.3a']).not.toContain('RTT is below');
  expect(under['7.3b']).toContain('RTT is below');
  expect(under['7.8']).toMatch(/known miss.*212/);
  // The manual shows the tracked ones.
  for (const figure of FIGURES)
    expect(read(ROOT, 'docs/chapter7.md')).toContain(`reports/chapter7/figure-${figure}.svg`);
  for (const file of FIGURES.map((figure) => `reports/chapter7/figure-${figure}.svg`))
    expect(read(folder, file), `${file} is stale: run "npm run baseline"`).toBe(read(ROOT, file));
  const claims = findSpecs(['chapter7']).flatMap((file) => loadSpec(file).extras.expect);
  expect(sections.join().match(/<li>/g)).toHaveLength(claims.length);
  expect(existsSync(join(folder, 'reports/chapter7', /href="([^"]*results\.csv)"/.exec(under['7.4'])[1]))).toBe(true);
});
