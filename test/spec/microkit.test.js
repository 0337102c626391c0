import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, input, read } from '../support.js';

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
    /nearest platform is maaxboard[^]*512 is assumed[^]*Not echo servers.*log[^]*Left out.*watcher/,
  );
  expect(spec.cases.length).toBe(10);
  expect(spec.warnings).toEqual([]);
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
    /:44: it is not clear which PD is the driver of "b"/,
  ],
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

const clientsOf = (text) => systemOf(text).clients.map(({ name, app, hasCopier }) => [name, app, hasCopier]);

test.each([
  [
    'web-and-nfs',
    [
      ['nfs', 'idle', true],
      ['web', 'echo', true],
    ],
  ],
  ['swapper', [['app', 'echo', true]]],
  ['unsided-queues', [['app', 'echo', true]]],
  [
    'tx-only',
    [
      ['server', 'echo', true],
      ['sender', 'idle', false],
    ],
  ],
])('%s.system has its clients, and the load is on the application', (name, clients) => {
  expect(clientsOf(read(input(`${name}.system`)))).toEqual(clients);
});

test("a PD that maps the driver's queues is neither a client nor a second virtualiser", () => {
  const maps = '<map mr="rx_nic_free"/><map mr="tx_nic_free"/><map mr="tx_app_free"/>';
  const spec = load(read(input('swapper.system')).replace('swapper.elf"/>', `$&${maps}`));
  expect(spec.microkit.roles.txMux.name).toBe('vtx');
  expect(spec.microkit.roles.clients.length).toBe(1);
});

test('the client that maps the cycle counters gets the load', () => {
  expect(clientsOf(SYSTEM.replace('logger.elf" />', '$&<map mr="cycle_counters0" />')).map(([, app]) => app)).toEqual([
    'idle',
    'echo',
  ]);
});

test('regions that are mapped but not declared are named', () => {
  expect(load(read(input('undeclared-region.system'))).warnings).toEqual([
    expect.stringMatching(/:68: the PD web .*old_rx_web_free, old_rx_web_active/),
    expect.stringContaining('a driver budget other than'),
  ]);
});

test('a file is held to the cores of a board that the spec names, but not of one that was guessed', () => {
  const text = read(input('six-cores.system'));
  expect(load(text).cases[0].point).toMatchObject({
    platform: { cores: 6 },
    system: { kernel: 'smp', clients: [{ core: 5 }] },
  });
  expect(() => load(text, { microkit: 'a.system', platform: 'maaxboard' })).toThrow(/beyond the board's 4 cores/);
});

test('a core_config may have comments, and what is wrong with one is said of JSON', () => {
  const withConfig = (text) =>
    systemOf(SYSTEM, { microkit: { file: 'a.system', core_config: 'c.json' } }, { 'c.json': text });
  expect(withConfig('// two: cores\n{ /* a: b */ "_note": "x // y",\n"web": 1 // here\n}').clients[0].core).toBe(1);
  expect(() => withConfig('{\n"web": 1 "log": 2}')).toThrow(/c.json:2: not valid JSON/);
});
