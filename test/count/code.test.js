// The words are an assembler's, for the text beside them.
import { expect, test } from 'vitest';
import { codeChanges, codeOf } from '../../dist/count/code.js';
import { operationOf, withoutAddresses } from '../../dist/count/log/aarch64.js';
import { sourceName } from '../../dist/count/names.js';

test.each([
  [0xd5033bbf, 'dmb ish'],
  [0xd5033dbf, 'dmb ld'],
  [0xd5033f9f, 'dsb sy'],
  [0xd5033fdf, 'isb'],
  [0xd50b7e28, 'dc civac'],
  [0xd50b7a20, 'dc cvac'],
  [0xd508751f, 'ic iallu'],
  [0xd5033f5f, undefined], // clrex
  [0xd508871f, undefined], // tlbi vmalle1
  [0xd5087800, undefined], // at s1e1r
])('%i is %s', (word, name) => {
  expect(operationOf(word)).toBe(name);
});

const RET = 0xd65f03c0;
const NOP = 0xd503201f;
const adrp = (register, pages) => (0x90000000 | (pages << 5) | register) >>> 0;
const load = (to, base, offset) => (0xf9400000 | ((offset / 8) << 10) | (base << 5) | to) >>> 0;
const call = (offset) => (0x94000000 | (offset & 0x3ffffff)) >>> 0;
const cbz = (offset) => (0xb4000000 | (offset << 5)) >>> 0;
const placeless = (words, name = 'memcpy') => withoutAddresses(Uint32Array.from(words), () => name);

test('a function whose data, callees and padding have moved is the same', () => {
  const at = (page, offset, callee) => [adrp(8, page), cbz(2), RET, load(0, 8, offset), call(callee), RET];
  expect(placeless([...at(9, 64, -700), 0xd4d4d4d4])).toEqual(placeless(at(2, 8, 50)));
});

test.each([
  ['another callee', [call(50), RET], [call(50), RET], 'memmove'],
  [
    "another field, once the page's register is used for something else",
    [adrp(8, 1), load(8, 8, 0), load(0, 8, 8), RET],
    [adrp(8, 1), load(8, 8, 0), load(0, 8, 16), RET],
  ],
  ['a branch to another place', [cbz(1), NOP, RET], [cbz(2), NOP, RET]],
])('%s is a change', (_, before, after, callee) => {
  expect(placeless(after, callee)).not.toEqual(placeless(before));
});

test('a change in a branch that was not taken did not run, though its function did', () => {
  const side = (words, ran) => {
    const symbols = [{ name: 'send', address: 0n, bytes: Buffer.from(Uint32Array.from(words).buffer) }];
    const instructions = ran.map((index) => ({ address: BigInt(4 * index) }));
    return codeOf({ pds: new Map([['app', { symbols }]]) }, [{ component: 'app', instructions }]);
  };
  const base = side([cbz(2), NOP, RET], [0, 2]);
  const longer = [cbz(3), NOP, NOP, RET];
  expect(codeChanges(base, side(longer, [0, 3]))).toEqual({ ran: [], unreached: ['send'] });
  expect(codeChanges(base, side(longer, [0, 1, 2, 3]))).toEqual({ ran: ['send'], unreached: [] });
});

test.each([
  ['rx_return.constprop.0.isra.2', 'rx_return'],
  ['tcp_input.cold', 'tcp_input'],
  ['copy.llvm.8127361', 'copy'],
  ['_ZN4echo9rx_return17h00000000aaaaaaaaE', 'echo::rx_return'],
  ['_RNvCs15kBYyAo9fc_4echo9rx_return', 'echo::rx_return'],
  ['_ZN3net5Queue4pushEi.part.1', 'net::Queue::push(int)'],
  ['_start', '_start'],
])('%s is %s in its source', (symbol, name) => {
  expect(sourceName(symbol)).toBe(name);
});
