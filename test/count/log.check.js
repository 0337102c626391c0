// Counts a guest with real PDs from QEMU's log. Needs qemu-system-aarch64, clang, lld and llvm-strip.
import { copyFileSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { cli, folderWith, read, readCsv, ROOT, start } from '../support.js';
import { CACHED, GUEST_SYSTEM } from './support.js';

const COUNT = ['count', 'build/loader.img', '--system', 'guest.system', ...CACHED];

function withPds(kernel = '', virtRx = '', system = read(GUEST_SYSTEM)) {
  const folder = folderWith({ 'guest.system': system });
  execaSync(join(ROOT, 'test/count/build-pds'), [join(folder, 'build'), kernel, virtRx]);
  return folder;
}

const rowOf = (folder, file, component, name) =>
  readCsv(folder, 'results/guest', file).find(
    (row) => row.component === component && (row.function ?? row.operation) === name,
  );

test('five instructions, a barrier, an FPU trap and a faster tick are each found where they are', async () => {
  const [before, after] = [withPds(), withPds('-DIDLE_WORK', '-DPACKET=154 -DBARRIERS=1 -DFPU')];
  const TMPDIR = join(before, 't, %d é');
  mkdirSync(TMPDIR);
  expect(await start(before, COUNT, { env: { TMPDIR } }).done).toMatchObject({
    code: 0,
    stderr: '',
  });
  expect(readdirSync(TMPDIR).filter((name) => name.startsWith('sddf-count'))).toEqual([]);
  // Each function ends with a return.
  expect(rowOf(before, 'functions.csv', 'net_virt_rx', 'rx_return')).toMatchObject({
    per_burst: '0',
    per_packet: '151',
    per_byte: '0',
  });
  expect(rowOf(before, 'functions.csv', 'client0', 'notified')).toMatchObject({ per_burst: '201', per_packet: '0' });
  expect(rowOf(before, 'operations.csv', 'ethernet_driver', 'dmb ish')).toMatchObject({ per_packet: '2' });
  expect(read(before, 'results/guest/profile.folded')).toContain(`net_virt_rx;rx_return ${8 * 151}\n`);
  expect(read(before, 'reports/guest/functions.svg')).toContain('rx_return (client0)');

  await cli(after, ...COUNT, '--no-charts');
  const { code, stdout } = await cli(before, 'compare', before, after);
  expect(code).toBe(1);
  for (const text of [
    /rx_return in net_virt_rx runs 5 more instructions a packet\./,
    /net_virt_rx has 1 more dmb ish a packet/,
    /net_virt_rx has 1 more FPU trap a burst/,
    /without traffic moved.*: timer_driver \+\d/,
  ])
    expect(stdout).toMatch(text);
  expect(stdout).not.toMatch(/signals|client0|ethernet_driver/);
});

test('the NIC goes in the slot that the driver uses, and a stripped ELF file gives its total', async () => {
  const system = read(GUEST_SYSTEM).replace('<map mr="ethernet_registers" />', '$&<irq irq="79" id="0" />');
  const folder = withPds('-DSLOT=31', '', system);
  execaSync('llvm-strip', [join(folder, 'build/echo.elf')]);
  mkdirSync(join(folder, 'sdk'));
  renameSync(join(folder, 'build/sel4.elf'), join(folder, 'sdk/sel4.elf'));
  expect(await cli(folder, ...COUNT, '--no-charts', '--elf', 'sdk')).toMatchObject({ code: 0 });
  expect(rowOf(folder, 'functions.csv', 'client0', '(unnamed)')).toMatchObject({ per_burst: '204', per_packet: '704' });
  expect(rowOf(folder, 'functions.csv', 'kernel', 'trap')).toBeDefined();
});

test('a crash names its function', async () => {
  expect(await cli(withPds('', '-DCRASH'), ...COUNT)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/the PD net_virt_rx crashed in rx_return/),
  });
});

test('an ELF file of another build is named, and not used', async () => {
  const folder = withPds('-DFAULT=1');
  copyFileSync(join(withPds('', '-DPACKET=9'), 'build/network_virt_rx.elf'), join(folder, 'build/network_virt_rx.elf'));
  expect((await cli(folder, ...COUNT)).stderr).toMatch(
    /network_virt_rx.elf is of another build.*guest's own counters are used/,
  );
});

test('a QEMU without a disassembler gives the same counts, and code that never ran is named', async () => {
  const [before, after] = [withPds(), withPds('', '-DCOLD=9')];
  // Capstone then fails to open, and QEMU logs as it does when it was built without.
  execaSync('clang', ['-shared', '-fPIC', '-x', 'c', '-o', join(after, 'none.so'), '-'], {
    input: 'int cs_open(void) { return 2; }',
  });
  await cli(before, ...COUNT, '--no-charts');
  await start(after, [...COUNT, '--no-charts'], { env: { LD_PRELOAD: join(after, 'none.so') } }).done;
  const ofPds = (folder, file) =>
    readCsv(folder, 'results/guest', file).filter(({ component }) => !/kernel|timer/.test(component));
  expect(ofPds(after, 'functions.csv')).toEqual(ofPds(before, 'functions.csv'));
  expect(rowOf(after, 'operations.csv', 'ethernet_driver', 'dmb ish')).toMatchObject({ per_packet: '2' });
  // The change has moved the other functions, and the data that they use.
  expect((await cli(before, 'compare', before, after)).stdout).toMatch(
    /^Undecided[^]*no traffic reached the change in on_overflow\.\n/,
  );
});

test('a server on another port, whose reply is two frames and no echo, is counted with its request', async () => {
  const folder = withPds('-DPORT=5353');
  writeFileSync(join(folder, 'ask'), 'what time is it?');
  const [lost, found] = [
    await cli(folder, ...COUNT),
    await cli(folder, ...COUNT, '--udp-port', '5353', '--request', 'ask'),
  ];
  expect(lost.stderr).toMatch(/is up at 10.0.2.16, but nothing answered on UDP port 1235.*give --udp-port/);
  expect(found).toMatchObject({ code: 0, stdout: expect.stringContaining('UDP, 16 bytes, bursts of 32') });
  expect(rowOf(folder, 'functions.csv', 'net_virt_rx', 'rx_return')).toMatchObject({
    per_packet: '151',
    per_byte: '',
    per_tcp_message: '',
  });
});
