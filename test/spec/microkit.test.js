import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSpec } from '../../dist/spec/spec.js';
import { cli, folderWith, input, read } from '../support.js';

const SYSTEM = read(input('echo.system'));
const load = (text, spec, files = {}) => {
  const folder = folderWith({ 'a.system': text, 's.yaml': spec ?? {}, ...files });
  return loadSpec(join(folder, spec ? 's.yaml' : 'a.system'));
};
const systemOf = (...args) => load(...args).cases[0].point.system;
const adding = (xml) => SYSTEM.replace('</system>', `${xml}\n</system>`);

test("roles, nested PDs and Microkit's defaults are read, and what is assumed is said", () => {
  const spec = load(SYSTEM);
  expect(spec.cases[0].point.system).toMatchObject({
    protocol: 'upstream',
    kernel: 'uniprocessor',
    driver: { priority: 101, budgetUs: 100, periodUs: 400 },
    rxMux: { priority: 99, budgetUs: 1000, periodUs: 1000 },
    txMux: { budgetUs: 20_000, periodUs: 20_000 },
    clients: [
      { name: 'web', app: 'echo', hasCopier: true, copier: { priority: 98, budgetUs: 20_000 } },
      { name: 'log', app: 'idle', hasCopier: false },
    ],
  });
  expect(spec.microkit.notes.join('\n')).toMatch(
    /512 is assumed|nearest platform is maaxboard[^]*Not echo servers.*log[^]*Left out.*monitor/,
  );
  expect([spec.cases.length, spec.warnings]).toEqual([10, []]);
});

test.each([
  ['CRLF and a byte-order mark', `\ufeff${SYSTEM.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${SYSTEM}`, 'utf16le')],
  ['a blank first line', `\n${SYSTEM}`],
])('a file with %s gives the same system', (_, text) => {
  expect(systemOf(text)).toEqual(systemOf(SYSTEM));
});

test('a spec, its roles and a core_config go on top', () => {
  const spec = { microkit: { file: 'a.system', core_config: 'c.json' }, 'system.clients.log.load_mbps': 5 };
  expect(systemOf(SYSTEM, spec, { 'c.json': { web: 2, elsewhere: 1 } })).toMatchObject({
    kernel: 'smp',
    clients: [{ core: 2 }, { app: 'echo', loadMbps: 5 }],
  });
  const renamed = SYSTEM.replace('network_virt_rx', 'splitter');
  expect(() => load(renamed)).toThrow(/a.system:3: there is no Rx virtualiser/);
  expect(systemOf(renamed, { microkit: { file: 'a.system', roles: { rx_mux: 'rx' } } })).toEqual(systemOf(SYSTEM));
});

test('a generated file gives its pool and queue sizes', () => {
  const regions = { 'eth/net/rx/data/device': 256 * 2048, 'eth/net/queue/tx-web': 0x2000 };
  const text = adding(
    Object.entries(regions)
      .map(([name, size]) => `<memory_region name="${name}" size="${size}" />`)
      .join(''),
  )
    .replace('<map mr="rx_free_log" />', '$&<map mr="eth/net/rx/data/device" />')
    .replaceAll('tx_free_web', 'eth/net/queue/tx-web');
  expect(systemOf(text)).toMatchObject({
    driver: { queues: { rxFree: 256 } },
    clients: [{ queues: { txUsed: 256, txFree: 256 } }, {}],
  });
});

test.each([
  [adding('<protection_domain name="web" />'), /a.system:44: duplicate name.*line 31/],
  [adding('<domains />'), /a.system:44: a domain schedule/],
  [
    adding('<protection_domain name="b"><program_image path="network_virt_rx.elf" /></protection_domain>'),
    /:44: .*two NICs/,
  ],
  [SYSTEM.replace('logger.elf', 'network_vswitch.elf'), /:36: "log" is a virtual switch/],
  [SYSTEM.replace('"95"', '"high"'), /:36: priority="high" is not a number/],
  [`<!DOCTYPE system [<!ENTITY e SYSTEM "other.txt">]>\n<system a="&e;" />`, /:2: .*Entities are not expanded/],
  [
    `<system>${'<protection_domain name="a">'.repeat(40)}${'</protection_domain>'.repeat(40)}</system>`,
    /nest beyond the limit/,
  ],
  [SYSTEM.slice(0, 700), /not valid XML/],
])('bad file %# is refused with its cause and line', (text, message) => {
  expect(() => load(text)).toThrow(message);
});

test('init --from writes a spec that follows the file, and compare names the PD setting that changed', async () => {
  const folder = folderWith({ 'build/a.system': SYSTEM });
  const quick = ['--set', 'traffic.samples=3000', '--set', 'traffic.load_mbps=900'];
  expect((await cli(folder, 'init', 'specs/a.yaml', '--from', 'build/a.system')).stderr).toMatch(
    /^guard +copier +0 +98/m,
  );
  await cli(folder, 'run', 'specs/a.yaml', '--out', 'before', ...quick);
  expect(read(folder, 'before/reports/a/system.svg')).toContain('guard (copier)');
  writeFileSync(join(folder, 'build/a.system'), SYSTEM.replace('budget="100"', 'budget="30"'));
  await cli(folder, 'run', 'build/a.system', '--no-charts', ...quick);
  expect(await cli(folder, 'compare', 'before/results', 'results')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/changed .*driver.budget_us \(PD eth\).*100.*30/),
  });
});
