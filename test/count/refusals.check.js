import { expect, test } from 'vitest';
import { folderWith, read, start } from '../support.js';
import { GUEST_SYSTEM } from './support.js';

test.concurrent.each([
  ['no QEMU', {}, /qemu-system-aarch64 is not on the PATH.*qemu-system-arm/],
  ['an ELF file', { 'a.img': '\x7fELF' }, /a.img: this is an ELF file.*loader.img/],
  ["QEMU's RISC-V", { 'a.system': read(GUEST_SYSTEM).replace('0xa00_0000', '0x10008000') }, /for RISC-V. Only AArch64/],
  ['an image of other code', { 'a.img': '\x67\x00'.repeat(2 ** 19) }, /no AArch64 code. Only AArch64/],
  [
    'an ELF file for x86',
    { 'a.img': '\x7fELF'.padEnd(18, '\0') + '\x3e'.padEnd(46, '\0') },
    /no AArch64 code. Only AArch64/,
  ],
  [
    'too long a request',
    { request: 'x'.repeat(1473) },
    /--request request: it has 1473 bytes, and a UDP request must have 1 to 1472/,
  ],
  [
    'several cores',
    { 'a.system': read(GUEST_SYSTEM).replace('priority="97"', '$& cpu="1"') },
    /a.system:\d+: client0 is on core 1/,
  ],
  ["a board's file", { 'a.system': read(GUEST_SYSTEM).replace('0xa00_0000', '0x30be0000') }, /of another build/],
])('%s gets its message', async (_, files, message) => {
  const folder = folderWith({ 'a.img': 'image', 'a.system': read(GUEST_SYSTEM), ...files });
  const run = start(
    folder,
    ['count', 'a.img', '--system', 'a.system', ...(files.request ? ['--request', 'request'] : [])],
    { env: { PATH: folder } },
  );
  expect(await run.done).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
