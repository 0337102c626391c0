// The files that carry a search's winner back.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { carryBack } from '../../dist/analysis/search/answer.js';
import { Space } from '../../dist/analysis/search/space.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { cli, folderWith, json, read, readCsv, ROOT } from '../support.js';

const SYSTEM = read(ROOT, 'examples/echo_server.system')
  .replace('<system>', '<system>\n  <!-- café: <protection_domain name="old" budget="100"> -->')
  .replace('budget="100" period="400"', "budget = '100'\n\t\tperiod='0x190'");
const asSaved = {
  'Windows-1252': (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'),
  'UTF-8 with a BOM': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
};

function answerTo(files) {
  const folder = folderWith(files);
  const spec = loadSpec(join(folder, 's.yaml'));
  const candidate = new Space(spec).all().candidates.at(-1);
  const carried = carryBack(spec, candidate, join(folder, 'out'));
  const out = join(
    folderWith({
      ...files,
      ...Object.fromEntries([...carried.files].map(([name, content]) => [`out/${name}`, content])),
    }),
    'out',
  );
  return { ...carried, candidate, again: loadSpec(join(out, 'best.yaml')).cases };
}

test.each(Object.keys(asSaved))('best.system keeps every other byte of a file in %s', (encoding) => {
  const save = asSaved[encoding];
  const { files } = answerTo({
    'a.system': save(SYSTEM),
    's.yaml': { microkit: 'a.system', 'sweep.system.driver.budget_us': [60] },
  });
  expect(files.get('best.system')).toEqual(save(SYSTEM.replace("budget = '100'", "budget = '60'")));
});

test.each([
  {
    platform: 'mine.yaml',
    system: { kernel: 'smp', clients: { '*': { work: 2 }, Z: { priority: 90 }, B: { tx_copier: {} } } },
    'search.cores': ['system.clients.*'],
  },
  { variants: { one: {}, two: { 'system.stack': 'linux' } }, 'sweep.traffic.packet_mix': ['imix', { 64: 1, 512: 2 }] },
  {
    'traffic.duration_ms': 5,
    'system.clients.A.load_mbps': 300,
    events: { e: { at_ms: 1, 'set.system.clients.A.load_mbps': null } },
  },
  { microkit: 'a.system', 'system.clients.server.copier': 'none', 'sweep.system.clients.server.queues.rx_used': [64] },
])('best.yaml gives the point of %j', (content) => {
  const { candidate, again } = answerTo({
    's.yaml': content,
    'a.system': SYSTEM,
    'mine.yaml': { extends: 'imx8mm', clock_mhz: 900 },
  });
  expect(again.map(({ point }) => point)).toEqual([candidate.point]);
});

test("a search changes a copy of the user's file, names its PDs, and says what the file cannot hold", async () => {
  const spec = {
    microkit: 'a.system',
    'system.kernel': 'smp',
    traffic: { load_mbps: 600, samples: 600 },
    sweep: { 'system.driver.period_us': [200, 400], 'system.clients.server.queues.client_rx': [256] },
    search: { cores: ['system.driver'], require: [{ metric: 'rtt_p99_us', at_most: 650 }] },
  };
  const folder = folderWith({ 'a.system': SYSTEM, 's.yaml': spec });
  const { stdout } = await cli(folder, 'search', 's.yaml', '--top', '1', '--no-charts');
  expect(stdout).toMatch(/# ethernet .* 400 → 200/);
  expect(stdout).toContain(
    'best.system cannot hold system.clients.server.queues.client_rx: 256. That is set in sdfgen',
  );
  expect(read(folder, 'a.system')).toBe(SYSTEM);
  const out = join(folder, 'reports/s-search');
  expect(Object.keys(JSON.parse(read(out, 'core_config.json')))).toContain('ethernet');
  expect(readCsv(out, 'candidates.csv').map(({ candidate }) => candidate.split(', ').at(-1))).toEqual(
    [0, 1, 0, 1].map((core) => `ethernet on core ${core}`),
  );

  const [winner] = (await json(folder, 'search', 's.yaml', '--top', '1', '--no-charts', '--jobs', '1')).winners;
  const { rows } = (await json(folder, 'run', join(out, 'best.yaml'), '--no-charts')).experiments[0];
  expect(Math.abs(rows.at(-1).cpu_pct / winner.objective - 1)).toBeLessThan(0.02);

  const best = readFileSync(join(out, 'best.system'));
  expect((await cli(folder, 'search', 's.yaml', '--set', 'microkit=reports/s-search/best.system')).stderr).toContain(
    'Copy the file elsewhere',
  );
  expect(readFileSync(join(out, 'best.system'))).toEqual(best);

  writeFileSync(join(folder, 's.yaml'), JSON.stringify({ ...spec, 'search.max_rtt_us': 1 }));
  expect((await cli(folder, 'search', 's.yaml', '--no-charts')).code).toBe(1);
  expect(existsSync(join(out, 'best.system'))).toBe(false);
});
