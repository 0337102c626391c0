import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkCounters } from '../../dist/board/counters.js';
import { withoutHosts } from '../../dist/board/lab/record.js';
import { Tally } from '../../dist/board/load/tally.js';
import { BoardConsole } from '../../dist/board/target/console.js';
import { logTo } from '../../dist/io/log.js';
import { readSerialLog } from '../../dist/results/hardware/serial-log.js';
import { hardwareRows } from '../../dist/results/hardware/tables.js';
import { folderWith } from '../support.js';

const counters = (kernel, total) =>
  `{\nKernelUtilisation: ${kernel}\nKernelEntries: 7\nNumberSchedules: 5\nTotalUtilisation: ${total}\n}`;
// Busy: 2,000 + 1,500 of the PDs' own, and 1,500 in the kernel, of which 500 left to the idle thread. That is half.
const TEXT = [
  'Total utilisation details: ',
  counters(1500, 10_000),
  'Utilisation details for PD: eth (0)',
  counters(500, 2500),
  'Utilisation details for PD: web (1)',
  counters(500, 2000),
].join('\n');
const check = (text, idle = 50, printed = new Set()) =>
  checkCounters({ idle, total: 100 }, readSerialLog(text, 'f')[0], printed, true);
const rowsOf = ({ block }) =>
  hardwareRows({ clients: [{ client: 'A', row: { rttUs: {}, cpuPct: null, busyShare: null } }], block, cores: 1 });

test("a sound block gives the simulation's components, and does not call schedules wake-ups", () => {
  const found = check(TEXT);
  expect(found.doubts).toEqual([]);
  expect(found.busyShare).toBe(0.5);
  expect(rowsOf(found).cores[0]).toEqual({ core: 0, cpu_pct: 50, user_pct: 35, kernel_pct: 15 });
  expect(
    rowsOf(found).components.map(({ component, cpu_pct, wakeups, schedules }) => [
      component,
      cpu_pct,
      wakeups,
      schedules,
    ]),
  ).toEqual([
    ['eth', 25, undefined, 5],
    ['web', 20, undefined, 5],
    ['switch_to_idle', 5, undefined, undefined],
  ]);
});

test.each([
  ['a stray digit', ['2500', '25000'], [null, 20], /cycles for eth cannot be right/],
  ['digits that only overfill the core together', ['2500', '9500'], [null, null], /eth, web cannot be right/],
  ['a stray letter', ['2500', '25a0'], [null, 20], /counters for eth are incomplete/],
  ['a message inside a number', ['2500', '25 tcp_echo: closing\n00'], [null, 20], /counters for eth are incomplete/],
  ['a console that ends early', [/TotalUtilisation: 2000[^]*/, ''], [25, null], /counters for web are incomplete/],
])('%s costs only what it touched, and is remarked on', (_, edit, pcts, doubt) => {
  const found = check(TEXT.replace(...edit));
  expect(found.doubts).toEqual([expect.stringMatching(doubt)]);
  expect(found.busyShare).toBe(0.5);
  expect(
    rowsOf(found)
      .components.slice(0, 2)
      .map(({ cpu_pct }) => cpu_pct),
  ).toEqual(pcts);
  expect(rowsOf(found).cores[0].cpu_pct).toBe(null);
});

test('a PD or a block that earlier points had is missed, and figures that disagree are both left out', () => {
  const printed = new Set();
  check(TEXT, 50, printed);
  expect(check(TEXT.split('Utilisation details for PD: web')[0], 50, printed).doubts).toEqual([
    "the console's counters lack web",
  ]);
  expect(check('', 50, printed).doubts).toEqual(['the console showed no counters']);
  expect(check(TEXT, 70)).toMatchObject({ busyShare: expect.closeTo(0.3), doubts: [] });
  expect(check(TEXT, 85)).toEqual({
    busyShare: null,
    cores: 1,
    doubts: [expect.stringContaining('says 15% busy, and the console 50%')],
  });
});

const hearing = (text, marker) => {
  const board = new BoardConsole(marker);
  board.hear(Buffer.from(text));
  return board;
};
const lease = (host) => `DHCP request finished, IP address for netif client0 is: 10.0.0.${host}\r\n`;

test.each([
  ['web: tcp.c:9:status: DHCP request finished, IP address for web is: 10.0.0.1\n', 'web'],
  ['LWIP|NOTICE: DHCP request for mac 52:54:01:00:00:05 returned ip address: 10.0.0.1\n', '52:54:01:00:00:05'],
  ['LWIP|NOTICE: DHCP request for client1 returned IP address: 10.0.0.1\r', 'client1'],
])('%j is a lease', (line, name) => {
  expect(hearing(line).leases).toEqual([{ name, address: '10.0.0.1' }]);
});

test.each([
  ['a marker', `U-Boot 1\n${lease(1)}Faulting PD old\nrun µ7\n${lease(2)}`, 'run µ7'],
  ['a boot loader', `${lease(1)}U-Boot 1\n${lease(2)}`],
  ['a measurement', `U-Boot 1\n${lease(1)}client0 measurement finished \n${lease(2)}`],
])('what comes before %s is of the last boot', (_, text, marker) => {
  const { leases, signal } = hearing(text, marker);
  expect(leases.map(({ address }) => address)).toEqual(['10.0.0.2']);
  expect(signal.aborted).toBe(false);
});

test("the monitor's report is a crash", () => {
  expect(hearing('MON|ERROR: faulting PD: net_virt_rx\n').signal.reason.message).toBe('the PD net_virt_rx crashed');
});

test("a reply with one wrong bit, or with another packet's payload, is bad and no throughput", () => {
  const tally = new Tally({ packetBytes: 125, samples: 3, seed: 1 }, 0, 0);
  const [flipped, mixed, sound] = [0, 0, 0].map((at) => tally.send(at, at));
  flipped[124] ^= 1;
  sound.copy(mixed, 8, 8);
  for (const message of [flipped, mixed, sound]) tally.receive(message, 1);
  expect(tally.result(3, false)).toMatchObject({ badPackets: 2, throughputMbps: 1, sentMbps: 3 });
});

test('a stored failure names no host', () => {
  const lab = { address: new Map([['A', { host: 'board.lab' }]]), forward: new Map(), generators: [{ host: '::1' }] };
  expect(withoutHosts('no board.lab:1235, [::1]:8036 or 10.1.2.3.', lab)).toBe('no (address), (address) or (address).');
});

test('a log stops at its cap, and says so', () => {
  const [file, said] = [join(folderWith(), 'a.log'), []];
  const log = logTo(file, (message) => said.push(message));
  for (let i = 0; i < 3; i++) log(Buffer.alloc(7 * 2 ** 20));
  expect(statSync(file).size).toEqual(16 * 2 ** 20);
  expect(said).toEqual([expect.stringContaining('has reached 16 MiB')]);
});

test('the cores are counted only where the console has named them', () => {
  const core = (i) => `{CORE ${i}: \n}\n${TEXT.replace('eth', `eth${i}`).replace('web', `web${i}`)}`;
  expect(check(`${core(0)}\n${core(1)}`).cores).toBe(2);
  expect(checkCounters(null, undefined, new Set(), false)).toEqual({ busyShare: null, cores: undefined, doubts: [] });
});

test.each([0, 255])('a reply whose payload has become all %is is bad', (byte) => {
  const tally = new Tally({ packetBytes: 125, samples: 1, seed: 1 }, 0, 0);
  tally.receive(tally.send(0, 0).fill(byte, 8), 1);
  expect(tally.result(1, false)).toMatchObject({ badPackets: 1, throughputMbps: 0 });
});
