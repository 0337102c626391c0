import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commonest } from '../../dist/count/log/boot.js';
import { Elf } from '../../dist/count/log/elf.js';
import { LogReader } from '../../dist/count/log/reader.js';
import { findPrograms } from '../../dist/count/log/programs.js';
import { Tallier } from '../../dist/count/log/tally.js';
import { barriersFor, foldedStacks, profileOf } from '../../dist/count/profile.js';
import { trafficFor } from '../../dist/count/traffic.js';
import { folderWith } from '../support.js';

const [NOP, SVC, DMB, WFI] = ['d503201f nop', 'd4000001 svc #0', 'd5033bbf dmb ish', 'd503207f wfi'];
const program = (name, code) => ({
  wordAt: (address) => (address < 0x200100n ? parseInt(code[Number(address - 0x200000n) / 4] ?? '0', 16) : undefined),
  functionAt: () => name,
});
const CODE = { driver: [NOP, DMB, SVC], client: [NOP, NOP, SVC] };
const PROGRAMS = {
  pds: new Map([
    ['driver', program('handle_irq', CODE.driver)],
    ['client1', program('echo', CODE.client)],
    ['client0', program('echo', CODE.client)],
  ]),
};
const CLIENT = { pd: { name: 'client0' }, rxVia: [], txVia: [] };
const TRAFFIC = trafficFor({});

const trace = (pointer) => `Trace 0: 0x${pointer} [0/0/0/0] `;
const block = (pointer, address, code) => [
  'IN: ',
  ...code.map((text, i) => `0x${(address + 4 * i).toString(16)}:  ${text.replace(' ', '  ')}`),
  trace(pointer),
];
const enter = (name, esr) => [
  `Taking exception 1 [${name}] on CPU 0`,
  `...with ESR ${esr}/0x0`,
  '...with ELR 0x200004',
];
const KERNEL = block('f0', 0x8000000000, [NOP, NOP]);
const SLEEP = block('f1', 0x8000000100, [WFI]);

function read(...lines) {
  const reader = new LogReader(PROGRAMS);
  for (const line of lines.flat()) reader.read(line);
  return { reader, pieces: reader.take() };
}

test('PDs at one address are told apart by their code, and entries by their kind', () => {
  // An interrupt's class is left over from the system call before it.
  const { reader, pieces } = read(
    ...[enter('IRQ', '0x15'), KERNEL, block('a', 0x200000, CODE.driver), enter('SVC', '0x15'), trace('f0')],
    ...[block('b', 0x200000, CODE.client), enter('Undefined Instruction', '0x7'), trace('f0'), SLEEP],
  );
  const { functions, operations, pds } = new Tallier(PROGRAMS, CLIENT).tally(pieces, true);
  const plain = (amounts) => Object.fromEntries([...amounts].map(([pd, own]) => [pd, Object.fromEntries(own)]));
  expect(plain(functions)).toEqual({ kernel: { '(unnamed)': 7 }, driver: { handle_irq: 3 }, client0: { echo: 3 } });
  expect(plain(operations)).toEqual({
    driver: { 'dmb ish': 1, interrupt: 1, 'system call': 1 },
    client0: { 'FPU trap': 1 },
  });
  expect(pds.get('driver')).toEqual({ user: 3, kernel: 4, entries: 2 });
  expect(reader.instructions).toBe(13);
  expect(reader.resting).toBe(true);
});

test('an interrupt that comes before the core is asleep goes to the PD that it wakes', () => {
  const { pieces, reader } = read(
    ...[enter('IRQ', '0x0'), KERNEL, block('a', 0x200000, CODE.driver), enter('SVC', '0x15'), trace('f0')],
    ...[enter('IRQ', '0x0'), trace('f0'), trace('a'), enter('SVC', '0x15'), SLEEP],
  );
  const { user, kernel, entries } = new Tallier(PROGRAMS, CLIENT).tally(pieces, true).pds.get('driver');
  expect(entries).toBe(4);
  expect(user + kernel).toBe(reader.instructions);
});

test("of twins, the one that ran for the traffic is the loaded client, and the other's work stays its own", () => {
  const wake = (run) => [enter('IRQ', '0x0'), KERNEL, run, enter('SVC', '0x15'), SLEEP].flat();
  const { pieces } = read(
    wake(block('b', 0x200000, CODE.client)),
    wake(block('c', 0x200000, CODE.client)),
    wake([trace('b')]),
  );
  const tallier = new Tallier(PROGRAMS, CLIENT);
  expect(pieces.map((piece, i) => [...tallier.tally([piece], i === 0).pds.keys()])).toEqual([
    ['client0'],
    ['client1'],
    ['client0'],
  ]);
});

test('a log without a disassembler gives the same blocks', () => {
  const code = [...Array(8).fill(NOP), DMB, WFI];
  const bytes = Buffer.from(Uint32Array.from(code, (text) => parseInt(text, 16)).buffer).toString('hex');
  const raw = ['IN: ', '0x8000000000:  ', `OBJD-T: ${bytes.slice(0, 64)}`, `OBJD-T: ${bytes.slice(64)}`, trace('f2')];
  const [plain, bare] = [block('f2', 0x8000000000, code), raw].map(
    (lines) => read(enter('IRQ', '0x0'), KERNEL, block('a', 0x200000, CODE.driver), enter('SVC', '0x15'), lines).pieces,
  );
  expect([...bare[0].runs.keys()][2].instructions[8]).toEqual({
    address: 0x8000000020n,
    word: 0xd5033bbf,
    operation: 'dmb ish',
  });
  expect(bare).toEqual(plain);
});

test('a block that did not run, or not to its end, counts for what ran', () => {
  const first = block('a', 0x200000, CODE.driver);
  expect(read(first, 'Stopped execution of TB chain before 0xa [200000]').reader.instructions).toBe(0);
  expect(read(first, 'cpu_io_recompile: rewound execution of TB to 0000000000200008').reader.instructions).toBe(2);
});

test('a loop counts for every turn, and a profile gives each burst and packet its share', () => {
  // A wake-up of three instructions, and then a loop of two for each packet.
  const burstOf = (packets) => {
    const turns = [block('b', 0x200000, CODE.driver.slice(0, 2)), ...Array(packets - 1).fill(trace('b'))];
    const { pieces } = read(
      enter('IRQ', '0x0'),
      KERNEL,
      block('a', 0x200000, CODE.driver),
      ...turns,
      enter('SVC', '0x15'),
      SLEEP,
    );
    return new Tallier(PROGRAMS, CLIENT).tally(pieces, true);
  };
  const profile = profileOf(TRAFFIC, [TRAFFIC.map(({ burst }) => burstOf(burst))]);
  expect(profile.functions[0]).toEqual({
    component: 'driver',
    name: 'handle_irq',
    burst: 3,
    packet: 2,
    byte: 0,
    tcpMessage: 5,
    tcpSegment: 2.03,
  });
  expect(foldedStacks(profile)).toContain(`driver;handle_irq ${3 + 8 * 2}\n`);
  expect(barriersFor(profile, { transport: 'udp', payload_bytes: 64, burst: 4 })).toBe(1.25);
});

test('an ELF file is used only where its code is in the image', () => {
  // A header, one section of code, and four bytes of it.
  const elf = Buffer.alloc(132);
  elf.write('\x7fELF\x02\x01', 'latin1');
  for (const [at, value] of Object.entries({ 40: 64, 60: 1, 72: 4, 88: 128, 96: 4 })) elf[at] = value;
  elf.write('code', 128);
  const folder = folderWith();
  writeFileSync(join(folder, 'a.elf'), elf);
  const said = [];
  const find = (image) =>
    findPrograms(Buffer.from(image), [{ name: 'a', program: 'a.elf' }], [folder], (text) => said.push(text));
  expect(find('its code is here').pds.has('a')).toBe(true);
  expect(find('another build')).toBe(null);
  expect(said).toEqual([expect.stringContaining('a.elf is of another build')]);
  const two = ['a', 'b'].map((name) => ({ name, program: `${name}.elf` }));
  expect(findPrograms(Buffer.from('its code is here'), two, [folder], (text) => said.push(text))).toBe(null);
  expect(said[1]).toContain('there is no b.elf');
});

test('a fault is placed, and code that no ELF file holds is refused', () => {
  expect(read(block('a', 0x200000, CODE.driver), enter('Data Abort', '0x24')).reader.fault.address).toBe(0x200004n);
  const { pieces } = read(KERNEL, block('a', 0x200000, [SVC]), enter('SVC', '0x15'), SLEEP);
  expect(() => new Tallier(PROGRAMS, CLIENT).tally(pieces, true)).toThrow(/none of its ELF files holds/);
});

test.each([
  ['text', /not a 64-bit ELF/],
  ['\x7fELF\x02\x01 and no more', /cut short/],
])('%j is no ELF file', (text, message) => {
  expect(() => new Elf(Buffer.from(text, 'latin1'))).toThrow(message);
});

test.each([
  [[28_947, 28_638, 29_170, 28_949, 28_945], 28_947],
  [[25_444, 25_100, 25_667], 25_444],
  [[31_571, 31_347], 31_347],
])('of the bursts %j, the one of %i counts', (counts, chosen) => {
  expect(commonest(counts, Number)).toBe(chosen);
});
