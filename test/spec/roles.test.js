// What is made of a Microkit file, by the rules of docs/microkit.md.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { layoutOf } from '../../dist/spec/layout.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, input } from '../support.js';
import { channel, WIRED, withPd, withXml } from '../wired-system.js';

const open = (text, spec = {}, roles = undefined) =>
  loadSpec(
    join(folderWith({ 'a.system': text, 's.yaml': { microkit: { file: 'a.system', roles }, ...spec } }), 's.yaml'),
  );

/** PDs as `name: 'image region…'`. `irq` and `vm` stand for those elements. */
function outline(pds, more = '') {
  const part = (word) =>
    ({ irq: '<irq irq="1" id="0"/>', vm: '<virtual_machine name="g"><map mr="rx_free_nic"/></virtual_machine>' })[
      word
    ] ?? `<map mr="${word}"/>`;
  const all = Object.entries(pds).flatMap(([name, text]) => {
    const [image, ...parts] = text?.split(' ') ?? [];
    return image
      ? `<protection_domain name="${name}" priority="${name === 'clock' ? 9 : 1}"><program_image path="build/${image}.elf"/>${parts.map(part).join('')}</protection_domain>`
      : [];
  });
  return `<system>\n${all.join('\n')}${more}</system>`;
}
const BASE = {
  nic: 'ETH irq rx_free_nic tx_free_nic',
  in: 'virt_rx rx_free_nic rx_free_app',
  out: 'virt_tx tx_free_nic tx_free_app',
  app: 'echo rx_free_app tx_free_app',
};
const castOf = (pds, roles) =>
  Object.fromEntries(
    [...open(outline({ ...BASE, ...pds }), {}, roles).microkit.pds].map(([path, { name }]) => [
      path.replace(/^system\.(clients\.)?/, ''),
      name,
    ]),
  );
const USUAL = { driver: 'nic', rx_mux: 'in', tx_mux: 'out', app: 'app' };

describe('roles', () => {
  test.each([
    ['the usual images', {}, {}],
    ['a driver by its IRQ alone', { nic: 'fec irq rx_free_nic tx_free_nic' }, {}],
    ['a driver by its image alone', { nic: 'net_driver rx_free_nic tx_free_nic', app: 'echo irq rx_free_app' }, {}],
    [
      'a driver by both, where each fits two',
      { app: 'vmm rx_free_app tx_free_app', b: 'echo irq rx_free_app tx_free_app' },
      { b: 'b' },
    ],
    [
      'a driver by its image, beside a copier whose image begins alike',
      { nic: 'eth rx_free_nic tx_free_nic', app: 'echo rx_used_c tx_free_app', c: 'eth_copy rx_free_app rx_used_c' },
      { 'app.copier': 'c' },
    ],
    ["a driver by its guest's mappings", { nic: 'vmm vm tx_free_nic' }, {}],
    [
      'virtualisers by their names',
      { in: null, out: null, rx_mux: 'a rx_free_nic rx_free_app', 'mux-tx': 'b tx_free_nic tx_free_app' },
      { rx_mux: 'rx_mux', tx_mux: 'mux-tx' },
    ],
    [
      "no other device's virtualiser or queue",
      { s: 'serial_virt_rx rx_free_serial', in: `${BASE.in} rx_free_serial`, t: 'term rx_free_serial' },
      {},
    ],
    ['no helper that is named after a virtualiser', { h: 'virt_rx_stats' }, {}],
    [
      'the spare virtualiser that reaches fewer',
      { in: null, spare: 'virt_rx rx_free_nic', main: BASE.in },
      { rx_mux: 'main' },
    ],
    ['a timer by its image before one by its name', { timer_user: 'a', clock: 'timer' }, { timer: 'clock' }],
    ['a timer by its name', { timer0: 'pit' }, { timer: 'timer0' }],
    ['a second driver thread', { nic: 'eth irq rx_free_nic', nic2: 'eth2 tx_free_nic' }, { tx_driver: 'nic2' }],
    ['ARP', { a: 'arp rx_free_app tx_free_app' }, { arp: 'a' }],
    [
      'a copier on each side',
      { app: 'echo rx_used_c tx_used_c', c: 'eth_copy rx_free_app rx_used_c', d: 'eth_copy tx_free_app tx_used_c' },
      { 'app.copier': 'c', 'app.tx_copier': 'd' },
    ],
    [
      'one copier for both sides',
      { app: 'echo used_c', c: 'copy rx_free_app tx_free_app used_c' },
      { 'app.copier': 'c' },
    ],
    [
      'names that would read as paths',
      { app: null, 'a.b': BASE.app, Total: BASE.app },
      { app: undefined, a_b: 'a.b', Total_pd: 'Total' },
    ],
  ])('are found: %s', (_, pds, more) => {
    expect(castOf(pds)).toEqual({ ...USUAL, ...more });
  });

  test('can each be given', () => {
    const spare = { a: 'a', b: 'b', c: 'c', d: 'd', e: 'e' };
    const roles = {
      virt_rx: 'in',
      virt_tx: 'out',
      driver: 'a',
      tx_driver: 'b',
      timer: 'c',
      arp: 'nic',
      clients: { app: { copier: 'd', tx_copier: 'e' } },
    };
    expect(castOf(spare, roles)).toEqual({
      ...USUAL,
      driver: 'a',
      tx_driver: 'b',
      timer: 'c',
      arp: 'nic',
      'app.copier': 'd',
      'app.tx_copier': 'e',
    });
    const copied = { app: 'echo rx_used_c tx_free_app', c: 'copy rx_free_app rx_used_c', b: BASE.app };
    expect(castOf(copied, { clients: ['app'] })).toEqual({ ...USUAL, 'app.copier': 'c' });
    expect(castOf(copied, { clients: { app: { copier: 'none' } } })).toEqual(USUAL);
  });

  test.each([
    [{ nic: 'fec rx_free_nic tx_free_nic' }, undefined, /a.system:3: it is not clear which PD is the driver of "in"/],
    [{ app: null }, undefined, /no client shares a queue with "in"/],
    [{ out: null }, undefined, /there is no Tx virtualiser/],
    [{}, { driver: 'nik' }, /there is no PD "nik". Did you mean "nic"/],
    [{}, { timer: 'app', clients: 'app' }, /"app" would have two roles/],
  ])('of %j, given as %j, are refused', (pds, roles, message) => {
    expect(() => castOf(pds, roles)).toThrow(message);
  });
});

describe('what a file suggests', () => {
  const nic = (address) => `<memory_region name="r" size="1" phys_addr="${address}"/>`;
  const notesOf = (pds, more) => open(outline({ ...BASE, ...pds }, more)).microkit.notes.join('\n');

  test.each([
    [{}, nic('0x30be0000'), 'upstream', /nearest platform is maaxboard/],
    [{}, nic('0xff3f0000'), 'upstream', /nearest platform is odroidc4/],
    [{}, nic('0x1000'), 'upstream', /No platform has its NIC, so maaxboard is assumed/],
    [
      { in: 'mux_rx rx_free_nic rx_free_app' },
      nic('0x30be0000'),
      'thesis',
      /nearest platform is imx8mm[^]*no ARP component/,
    ],
    [{ a: 'arp rx_free_app', b: BASE.app }, '', 'thesis', /app gets the load[^]*does not show the Tx policy/],
    [{ nic: 'eth irq rx_free_nic', nic2: 'eth2 tx_free_nic' }, '', 'thesis', /no timer driver/],
    [{ app: 'echo rx_free_app tx_used_c', d: 'copy tx_free_app tx_used_c' }, '', 'thesis', /no ARP component/],
    [
      { nic: 'vmm irq vm tx_free_nic', b: 'echo tx_free_app' },
      '',
      'upstream',
      /runs a virtual machine[^]*only send.*: b\./,
    ],
  ])('%j with %s is of the protocol %s, and says %s', (pds, more, protocol, note) => {
    expect(notesOf(pds, more)).toMatch(new RegExp(`protocol ${protocol} and[^]*${note.source}`));
  });

  test('nothing is remarked on that is not so', () => {
    expect(notesOf({ clock: 'timer', a: 'arp rx_free_app' }, nic('0x30be0000')).split('\n')).toHaveLength(3);
    expect(open(WIRED).microkit.notes.filter((note) => /ARP|policy|cores|assumed|echo/.test(note))).toEqual([]);
  });

  test('an unknown NIC and a driver in a VM are extrapolation, the first only until a platform is named', () => {
    const text = outline({ ...BASE, nic: 'vmm irq vm tx_free_nic' });
    const reasons = (spec) =>
      open(text, { 'system.driver': { budget_us: 100, period_us: 400 }, ...spec }).cases[0].extrapolation;
    expect(reasons()).toBe('a NIC that no platform has, a driver in a virtual machine');
    expect(reasons({ platform: 'maaxboard' })).toBe('a driver in a virtual machine');
  });

  test("a period that is left out follows the spec's budget, but a driver's, or one that is given, stays", () => {
    const text = withPd('tx', 'priority="100" budget="500" period="900"', withPd('eth', 'priority="101" budget="300"'));
    const budgets = Object.fromEntries(['driver', 'rx_mux', 'tx_mux'].map((name) => [`system.${name}.budget_us`, 200]));
    const { driver, rxMux, txMux } = open(text, budgets).cases[0].point.system;
    expect([driver, rxMux, txMux].map(({ periodUs }) => periodUs)).toEqual([300, 200, 900]);
  });

  test('a spare PD that is given work keeps its scheduling, and any other name is remarked on', () => {
    const working = (name) =>
      open(withPd('logger', 'priority="10" budget="300" cpu="1"'), {
        [`system.others.${name}`]: { work_us: 5, every_us: 100 },
      });
    expect(working('logger').cases[0].point.system).toMatchObject({
      kernel: 'smp',
      others: [{ priority: 10, budgetUs: 300, core: 1 }],
    });
    expect(working('loger').warnings[0]).toMatch(/adds a PD "loger" .* Did you mean "logger"/);
    expect(() => working('eth')).toThrow('packets pass through eth');
    expect(open(WIRED, { 'system.clients.C': { app: 'idle' } }).warnings).toEqual([
      expect.stringContaining('adds a client "C" to those of the Microkit file: client0, client1'),
    ]);
  });
});

describe('sizes', () => {
  const sized = (text, queue, size) => text.replace(new RegExp(`(${queue}/free" size=)"\\w+"`), `$1"${size}"`);
  const pooled = (text, pd, kind, buffers) =>
    withXml(
      `<memory_region name="${kind}" size="${2048 * buffers}" />`,
      text.replace(new RegExp(`name="${pd}" [^>]*>`), `$&<map mr="${kind}" />`),
    );
  const systemOf = (text) => open(text).cases[0].point.system;

  test('a queue holds the power of two that fits its region, at 16 bytes an entry after 8', () => {
    const text = sized(
      sized(sized(WIRED, 'eth/rx', 8 + 16 * 1024), 'copy0/client0', 7 + 16 * 512),
      'tx/client0',
      0x10000,
    );
    expect(systemOf(text)).toMatchObject({
      driver: { queues: { rxFree: 1024 } },
      clients: [{ queues: { rxUsed: 512, clientRx: 256, txUsed: 2048, txFree: 2048 } }, { queues: { clientRx: 512 } }],
    });
    expect(
      layoutOf(open(text))
        .queues.slice(0, 5)
        .map(({ from, to, side, size }) => `${side} ${from} ${to} ${size}`),
    ).toEqual([
      'rx driver rx_mux 1024',
      'tx tx_mux driver 2560',
      'rx rx_mux client0.copier 512',
      'rx client0.copier client0 256',
      'tx client0 tx_mux 2048',
    ]);
  });

  test('a queue of one page is as large as its pool needs or, without one, is said to be guessed', () => {
    const small = ['tx/client0', 'rx/copy0', 'copy0/client0'].reduce(
      (text, queue) => sized(text, queue, 0x1000),
      WIRED,
    );
    const spec = open(pooled(pooled(small, 'client0', 'nic/net/tx/data/c', 20), 'rx', 'nic/net/rx/data/device', 64));
    expect(spec.cases[0].point.system.clients[0].queues).toEqual({
      rxUsed: 64,
      rxFree: 64,
      clientRx: 128,
      txUsed: 32,
      txFree: 20,
    });
    expect(spec.microkit.notes.filter((note) => note.includes('or fewer'))).toEqual([
      expect.stringContaining('between copy0 and client0 holds 128'),
    ]);
  });
});

describe('defects', () => {
  const warningsOf = (text) => open(text).warnings.filter((each) => !each.includes('extrapolation'));
  const spare = (count) =>
    Array.from(
      { length: count },
      (_, i) => `<protection_domain name="p${i}"><program_image path="p.elf"/></protection_domain>`,
    ).join('');
  const call = '<channel><end pd="logger" id="9" pp="true"/><end pd="p0" id="9"/></channel>';

  test.each([
    ['63 PDs', withXml(spare(54)), null],
    ['64 PDs', withXml(spare(55)), /it has 64 PDs/],
    ['the id 61', withXml(channel('logger', 'rx', 61)), null],
    ['the id 62', withXml(channel('logger', 'rx', 62).replace('62', '0')), /has "62" for id. Use 0 to 61/],
    ["an IRQ's id on a channel", withXml(channel('logger', 'eth', 0)), /eth uses the id 0 twice/],
    [
      'a call to a lower PD',
      withXml(spare(1) + call),
      /logger calls p0, so its priority \(10\) must be below that one's \(0\)/,
    ],
    ['a call to a higher PD', withXml(spare(1).replace('"p0"', '$& priority="11"') + call), null],
    ['no channel for sending', WIRED.replace(channel('tx', 'client1', 8), ''), /client1 passes packets to tx/],
    ['no channel to the driver', WIRED.replace(channel('eth', 'tx', 2), ''), /tx passes packets to eth/],
    [
      'a high client without a channel to the timer',
      withPd('client1', 'priority="102"').replace(channel('client1', 'timer', 21, ' pp="true"'), ''),
      null,
    ],
    [
      'a high client in an outline',
      withPd('client1', 'priority="102"').replace(/<channel>.*/g, ''),
      /client1 calls timer/,
    ],
    ['no IRQ, where another PD has one', WIRED.replace(/<channel>.*|<irq irq="152"[^>]*>/g, ''), /eth has no IRQ/],
    ['a budget of 20 µs', withPd('logger', 'budget="20"'), /restarts its system calls for ever/],
    ['a budget of 21 µs', withPd('logger', 'budget="0b10101" period="0o25"'), null],
  ])('%s', (_, text, warning) => {
    expect(warningsOf(text)).toEqual(warning === null ? [] : [expect.stringMatching(warning)]);
  });

  test.each([
    [withPd('logger', 'priority="255"'), /priority="255" is out of range. Use 0 to 254/],
    [withPd('logger', 'cpu="64"'), /cpu="64" is out of range. Use 0 to 63/],
    [withPd('logger', 'budget="0"'), /budget="0" is out of range. Use 1 to/],
    [withPd('logger', 'budget="101" period="100"'), /its budget of 101 is above its period of 100/],
    [withXml('<protection_domain />'), /has no name/],
    [withXml('<domain_schedule />'), /a domain schedule/],
    [withXml(spare(992)), /over 1000 PDs/],
    ['<html />', /the root is <html>, not <system>/],
  ])('bad file %# is refused', (text, message) => {
    expect(() => open(text)).toThrow(message);
  });
});

describe('a real shape of system', () => {
  const systemIn = (name) => loadSpec(input(`${name}.system`)).cases[0].point.system;

  test("in which a serial PD's queues are named like the network's reads as it does without that PD", () => {
    expect(systemIn('serial-queues')).toEqual(systemIn('buildable'));
  });

  test('with a client beside the switch has one on it, and one off it', () => {
    expect(systemIn('beside-the-switch').clients.map(({ name, besideVswitch }) => [name, besideVswitch])).toEqual([
      ['inside', undefined],
      ['outside', true],
    ]);
  });

  test('with a stage between a filter and the router goes through that stage', () => {
    const { flows, forwarders } = systemIn('firewall-extra-stage');
    expect(flows.filter(({ loadMbps }) => loadMbps > 0).map(({ via }) => via)).toEqual(
      [0, 1].map((n) => [`udp_filter${n}`, `rewrite${n}`, 'router']),
    );
    expect(new Set(forwarders.map(({ signals }) => signals))).toEqual(new Set(['always']));
  });
});
