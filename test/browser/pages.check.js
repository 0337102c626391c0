// The pages, in Chromium. CHROMIUM names its executable where that is not Debian's.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cli, folderWith, input } from '../support.js';

const HOSTILE = '</script><img src=x onerror=alert(1)>';
const traffic = { samples: 1000 };
const sweep = { 'traffic.load_mbps': [100, 500, 900] };
const folder = folderWith({
  'a.yaml': { title: HOSTILE, traffic, sweep, variants: { one: {}, [HOSTILE]: { 'system.stack': 'linux' } } },
  'b.yaml': { microkit: input('echo.system'), traffic, 'sweep.system.clients.web.fault': ['none', 'rx-used-tail'] },
  'c.yaml': {
    traffic,
    sweep,
    search: { require: [{ metric: 'throughput_mbps', at_least: 400 }], minimise: 'cpu_pct' },
  },
});
const PAGES = ['.', 'a', 'b', 'c-search', 'compare', 'history', 'a-trace'];
let browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  await cli(folder, 'run', 'a.yaml', 'b.yaml');
  await cli(folder, 'run', 'a.yaml', '--out', 'slow', '--no-charts', '--set', 'costs.client_tx_cycles=6000');
  await cli(folder, 'compare', 'results/a', 'slow/results/a', '--out', '.');
  await cli(folder, 'history', 'record', 'results', '--commit', 'one');
  await cli(folder, 'history', 'show', '--out', '.');
  await cli(folder, 'search', 'c.yaml');
  await cli(folder, 'trace', 'a.yaml');
});
afterAll(() => browser.close());

/** Opens a page and waits for its charts. `trouble` gathers errors, dialogs and requests for anything else. */
async function open(name, options = {}) {
  const page = await browser.newPage(options);
  const url = pathToFileURL(join(folder, 'reports', name, 'index.html')).href;
  const trouble = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && trouble.push(message.text()));
  for (const event of ['pageerror', 'dialog']) page.on(event, (what) => trouble.push(String(what)));
  page.on('request', (request) => request.url() === url || trouble.push(request.url()));
  await page.goto(url);
  if (options.javaScriptEnabled !== false)
    await page.waitForFunction(() => !document.querySelector('figure:has(script):not(.live)'));
  return { page, trouble };
}

describe.each([
  ['a desk', { viewport: { width: 1280, height: 900 } }, 'rgb(255, 255, 255)'],
  ['a phone, in the dark', { viewport: { width: 375, height: 700 }, colorScheme: 'dark' }, 'rgb(20, 20, 20)'],
])('on %s', (_, options, background) => {
  test.each(PAGES)('%s has charts, and no error, request or overflow', async (name) => {
    const { page, trouble } = await open(name, options);
    const seen = await page.evaluate(() => ({
      overflow: document.documentElement.scrollWidth > innerWidth,
      background: getComputedStyle(document.body).backgroundColor,
    }));
    expect(trouble).toEqual([]);
    expect(seen).toEqual({ overflow: false, background });
    expect(await page.locator('.chart svg').first().isVisible()).toBe(true);
    await page.close();
  });
});

test('a mark has a tooltip, the legend isolates a series, and the wheel zooms only with Ctrl', async () => {
  const { page, trouble } = await open('a');
  const figure = page.locator('figure').first();
  const mark = figure.locator('[aria-label^="one, 900 Mb/s"][aria-label$="Mb/s"]');
  await mark.hover();
  expect(await page.locator('#vg-tooltip-element').innerText()).toMatch(/^one, 900 Mb\/s: \d+ Mb\/s$/);

  await figure.locator('.role-legend-label text', { hasText: 'onerror' }).click({ force: true });
  await expect.poll(async () => Number(await mark.getAttribute('opacity'))).toBeLessThan(0.2);

  const place = await mark.getAttribute('transform');
  await figure.locator('.chart svg').hover();
  const top = await page.evaluate(() => scrollY);
  await page.mouse.wheel(0, 40);
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(top);
  expect(await mark.getAttribute('transform')).toBe(place);
  await page.keyboard.down('Control');
  await page.mouse.wheel(0, -300);
  await expect.poll(() => mark.getAttribute('transform')).not.toBe(place);
  expect(trouble).toEqual([]);
  expect(await page.locator('h1').innerText()).toEqual(HOSTILE);
});

test('without scripts the SVG shows, and links lead to the data and back', async () => {
  const { page } = await open('.', { javaScriptEnabled: false });
  await page.getByRole('heading').getByRole('link', { name: 'b', exact: true }).click();
  expect(await page.locator('figure svg').first().isVisible()).toBe(true);
  expect(await page.getByRole('link', { name: 'results.csv' }).getAttribute('href')).toBe(
    '../../results/b/results.csv',
  );
  await page.getByRole('link', { name: 'All experiments' }).click();
  expect(await page.locator('.card').count()).toBe(2);
});

test('compare names both sides and colours its verdicts, and search names the constraint that is broken', async () => {
  const { page } = await open('compare');
  expect(await page.locator('h1').innerText()).toBe('slow/results/a against results/a');
  expect(await page.locator('tr.bad').first().textContent()).toContain('regression');
  const search = (await open('c-search')).page;
  expect(await search.locator('table:has(th:text("candidate")) td:last-child').allTextContents()).toEqual([
    expect.stringMatching(/^throughput is [\d.]+ Mb\/s, below 400$/),
    'none: winner 1',
    'none: winner 2',
  ]);
});

test("a paper's PDF has its words, in fonts that it embeds", async () => {
  await cli(folder, 'plot', 'results/a', '--style', 'paper', '--format', 'pdf', '--out', 'paper');
  const file = join(folder, 'paper/reports/a/throughput.pdf');
  expect((await execa('pdftotext', [file, '-'])).stdout).toContain('Simulated throughput (Mb/s)');
  expect((await execa('pdffonts', [file])).stdout.split('\n').slice(2)).toEqual([
    expect.stringMatching(/Arimo-Regular .* yes +yes +yes/),
  ]);
});
